// Connectivity of a triangle mesh, shared by the repair, the landmarks and the rig.
#pragma once

#include <numeric>
#include <vector>

#include "core/mesh.hpp"

namespace toile {

class VertexSets {
 public:
  explicit VertexSets(std::size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), 0); }

  /// The lowest index in the set.
  int root(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }
  void join(int a, int b) {
    a = root(a);
    b = root(b);
    parent_[greater(a, b)] = lesser(a, b);
  }

 private:
  std::vector<int> parent_;
};

using VertexRings = std::vector<std::vector<int>>;

/// The vertices of each connected piece, in rising order. Vertices that no face uses are in none.
std::vector<std::vector<int>> pieces_of(const Mesh& mesh);

/// Pairs of vertices where two pieces come nearest, if that is within `reach`.
std::vector<Edge> links_between(const Mesh& mesh, const std::vector<int>& piece, const std::vector<int>& other,
                                double reach);

/// How near pieces of one body come to each other, at the least.
inline double touching_distance(const Bounds<Vec3d>& body) { return 0.008 * norm(body.size()); }

/// Each vertex's neighbours along edges, and across to another piece where the two touch.
VertexRings rings_of(const Mesh& mesh);

/// Whether the segment passes through the triangle.
bool segment_pierces(Vec3d from, Vec3d to, Vec3d a, Vec3d b, Vec3d c);

}  // namespace toile
