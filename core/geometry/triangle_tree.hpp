// Crossings and nearness between meshes, in double precision. Triangles that overlap in one plane do not cross.
#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

/// A box tree over a mesh, which must outlive it.
class TriangleTree {
 public:
  explicit TriangleTree(const Mesh& mesh);

  /// The pairs (a face of `other`, a face of this mesh) that cross, up to `most` of them. Given its own mesh, it gives
  /// each pair once and passes over edges that share a vertex with the triangle.
  std::vector<Edge> crossings(const Mesh& other, std::size_t most = 1 << 20) const;

  /// Whether `other` crosses this mesh, or has a vertex within `clearance` of it or the reverse.
  bool touches(const Mesh& other, double clearance) const;

  /// The faces whose boxes come within `margin` of this one.
  std::vector<int> faces_near(const Bounds<Vec3d>& box, double margin) const;

  struct Nearest {
    int face = -1;
    Vec3d point;
  };
  /// No face if there is none within `radius`.
  Nearest nearest(const Vec3d& to, double radius) const;

 private:
  struct Node {
    Bounds<Vec3d> box;
    int first, end, second_child;  ///< the first child follows its parent; a leaf has no second one
  };

  int build(int first, int end);
  void add_own_crossings(int leaf, int node, std::size_t most, std::vector<Edge>& found) const;
  template <class Visit>
  bool any_face_near(const Bounds<Vec3d>& box, const double& margin, const Visit& visit, int node = 0) const;

  const Mesh& mesh_;
  std::vector<int> order_;
  std::vector<Bounds<Vec3d>> boxes_;  ///< of the faces, in that order
  std::vector<Node> nodes_;
};

/// For a message.
std::string place_of_point(const Vec3d& at);

/// For a message: up to five places, well apart, of the first faces of `crossings`.
std::string places_of(const Mesh& mesh, const std::vector<Edge>& crossings);

}  // namespace toile
