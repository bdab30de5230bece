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

/// Each vertex's neighbours along edges.
VertexRings rings_of(const Mesh& mesh);

/// Whether the segment passes through the triangle.
bool segment_pierces(Vec3d from, Vec3d to, Vec3d a, Vec3d b, Vec3d c);

/// Positive for a closed mesh that is wound outward.
double enclosed_volume(const Mesh& mesh);

}  // namespace toile
