// Connectivity of a triangle mesh, shared by the repair, the landmarks and the rig.
#pragma once

#include <vector>

#include "core/geometry/mesh.hpp"

namespace toile {

using VertexRings = std::vector<std::vector<int>>;

/// The vertices of each connected piece, in rising order. Vertices that no face uses are in none.
std::vector<std::vector<int>> connected_components(const Mesh& mesh);

struct MeshComponent {
  std::vector<int> vertices, faces;
  double area = 0, volume = 0;
  Bounds<Vec3d> box;
};

std::vector<MeshComponent> measured_components(const Mesh& mesh);

/// Pairs of vertices where two pieces come nearest, if that is within `max_distance`.
std::vector<Edge> links_between(const Mesh& mesh, const std::vector<int>& piece, const std::vector<int>& other,
                                double max_distance);

/// How near pieces of one body come to each other, at the least.
inline double touching_distance(const Bounds<Vec3d>& body) { return 0.008 * norm(body.size()); }

/// Each vertex's neighbours along edges, and across to another piece where the two touch.
VertexRings one_rings(const Mesh& mesh);

}  // namespace toile
