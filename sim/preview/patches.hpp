// Divides a surface into patches of about one size, by distance along it, so that things which only lie near each other
// stay apart. The weights are those of Sumner, Schmid and Pauly 2007, "Embedded Deformation for Shape Manipulation",
// Eq. 4.
#pragma once

#include <span>

#include "core/geometry/mesh.hpp"

namespace toile::sim::preview {

struct Arc {
  int to;
  float length;
};

class Graph {
 public:
  Graph(std::span<const Vec3d> points, std::span<const Edge> edges);

  int size() const { return static_cast<int>(arcs_.size()); }
  const std::vector<Arc>& operator[](int vertex) const { return arcs_[vertex]; }

  /// Nearest first, and so beginning with `from`.
  std::vector<Arc> within(int from, float radius) const;

 private:
  std::vector<std::vector<Arc>> arcs_;
};

std::vector<Edge> sides_of(const std::vector<Triangle>& faces);

inline constexpr int kBlended = 4;

/// The heaviest first; the weights add up to 1.
struct Blend {
  int index[kBlended];
  float weight[kBlended];
};

struct Patches {
  std::vector<int> centres;
  std::vector<Blend> blends;  ///< for each vertex; the first patch is its own
  std::vector<Edge> borders;  ///< the pairs of patches that meet

  int of(int vertex) const { return blends[vertex].index[0]; }
};

/// No vertex is further than `radius` from its patch's centre.
Patches divide(const Graph& graph, float radius);

}  // namespace toile::sim::preview
