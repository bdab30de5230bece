// Finds the pairs that may come within ĝ anywhere along a move. One search serves the line search and, since the
// next iterate lies on that move, the next iteration's contacts too. Colliders are not tested against each other.
#pragma once

#include "core/geometry/distance.hpp"
#include "sim/contact/box_tree.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct Pair {
  int vertex[4];
  PairKind kind;
  float reach;       ///< ĝ
  float offset = 0;  ///< the distance at which the gap is zero: the radii, if there is a rod in the pair
  int is_clear = 0;  ///< it stays beyond the minimum separation all the way
};

struct SurfaceTrees {
  SurfaceTrees(const CollisionSurface& surface, const std::vector<int>& id_of_vertex);
  void refit(const Trajectory* trajectories, const Core* cores = nullptr);

  BoxTree points, edges, faces;
};

struct BroadPhase {
  explicit BroadPhase(const Model& model);

  int cloth_vertices;
  float widest_reach;
  Buffer<float> reach;
  Buffer<Trajectory> strokes;
  SurfaceTrees cloth, colliders;
  bool colliders_fitted = false;  ///< to where they stand still
  Buffer<Pair> pairs;
  Buffer<Core> cores;
};

/// Fills `broad.pairs` for x + t·move, 0 ≤ t ≤ `longest`. A kernel may have left a further bound on t.
void find_pairs(BroadPhase& broad, const Buffer<Vec3d>& x, const Buffer<Float4>& move, float longest,
                bool colliders_move, float collider_max_gap, const float* bound_on_device = nullptr);

}  // namespace toile::sim::inline TOILE_BACKEND
