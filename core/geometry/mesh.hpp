#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

using Triangle = std::array<int, 3>;
using Edge = std::array<int, 2>;

/// Metres. Attributes are per face corner, because they jump at seams; each is empty or as long as `faces`.
struct Mesh {
  std::vector<Vec3d> points;
  std::vector<Triangle> faces;
  std::vector<std::array<Vec2d, 3>> flat;
  std::vector<std::array<Vec3f, 3>> normals;
};

/// Faces are wound face side out. `mesh.flat` is each panel as seen from its face side, with the warp along +y.
struct Garment {
  std::string name;
  Mesh mesh;
  std::vector<std::string> panel_names;
  std::vector<int> panel_of_face;
};

/// An edge with the faces on it. Further faces of a non-manifold edge are left out.
struct EdgeFaces {
  Edge ends;                   ///< lower index first
  std::array<int, 2> faces;    ///< the second is -1 on a boundary
  std::array<int, 2> corners;  ///< in each face, the corner opposite the edge
};

/// Sorted by their ends.
std::vector<EdgeFaces> edges_of(const std::vector<Triangle>& faces);

/// Along the normal, as long as the face's area.
Vec3d area_vector(const Mesh& mesh, int face);
double area_of(const Mesh& mesh);
/// Positive if it is counter-clockwise.
inline double flat_area(const std::array<Vec2d, 3>& corners) {
  return cross(corners[1] - corners[0], corners[2] - corners[0]) / 2;
}
std::vector<Vec3d> vertex_normals(const Mesh& mesh);

/// An attribute survives only if both meshes have it.
void append(Mesh& to, const Mesh& more);

}  // namespace toile
