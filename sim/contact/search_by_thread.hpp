// The common form of the search for pairs: each primitive goes down the other tree by itself, as a GPU's threads need.
#pragma once

#include "sim/contact/near_pairs.hpp"

namespace toile::sim::inline TOILE_BACKEND {

TOILE_HD inline int search_tasks(const BoxTreeView& from) { return from.count; }

/// Pairs one primitive of `from`, which has kCorners corners, with all of `in`.
template <int kCorners>
TOILE_HD void search_tree(const BoxTreeView& from, int index, const BoxTreeView& in, const PairSearch& search,
                          Emit<Pair>& emit) {
  const bool same_tree = from.packs == in.packs;
  const int leaf = index / kTreeWidth, lane = index % kTreeWidth;
  const MovingBox box = from.packs[leaf].box(lane, search.widest_gap + kRoundingMargin);
  in.for_leaves(box, same_tree ? leaf : 0, [&](int other) {
    unsigned near = in.packs[other].meeting(box);
    if (same_tree && other == leaf) near &= ~0U << lane;
    if (!search.against_colliders) near &= ~sharing_a_corner<kCorners>(from.names[leaf], lane, in.names[other]);
    while (near != 0) {
      const Pair pair = pair_of<kCorners>(from.primitive[index], in.primitive[other * kTreeWidth + pop_bit(near)]);
      const Trajectory& origin = search.trajectories[pair.vertex[0]];
      PairPath<float> path;
      for (int k = 0; k < 3; ++k) {
        path.at[0][k] = unpacked(search.trajectories[pair.vertex[k + 1]].from - origin.from);
        path.at[1][k] = unpacked(search.trajectories[pair.vertex[k + 1]].to - origin.to);
      }
      emit_if_near(pair, least_separation<(kCorners == 2 ? 2 : 1)>(path), search, emit);
    }
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
