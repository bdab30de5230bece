// The CPU's form of the search for pairs. It goes down two trees at once, meets eight boxes with eight, and measures
// eight pairs at a time, since what costs a CPU most here is a branch that it cannot predict.
#pragma once

#include <bit>
#include <cstdint>

#include "sim/contact/near_pairs.hpp"

namespace toile::sim::inline cpu {

/// Bit 8a + b stands for lane a of one pack and lane b of another.
using LanePairs = std::uint64_t;

inline constexpr LanePairs kLaterOrSameLane = 0x80C0E0F0F8FCFEFF;

inline LanePairs lanes_meeting(const BoxPack& own, const BoxPack& others, float margin) {
  LanePairs apart = 0;
  BoxPack wide;
  for (int k = 0; k < 6; ++k) {
    wide.low[k] = others.low[k] - margin;
    wide.high[k] = others.high[k] + margin;
  }
  for (int lane = 0; lane < kTreeWidth; ++lane) {
    Int8 held{};
    for (int k = 0; k < 3; ++k) {
      held |= ((wide.low[k] > own.high[k][lane]) & (wide.low[k + 3] > own.high[k + 3][lane])) |
              ((wide.high[k] < own.low[k][lane]) & (wide.high[k + 3] < own.low[k + 3][lane]));
    }
    apart |= LanePairs{bits_of(held)} << (kTreeWidth * lane);
  }
  return ~apart;
}

/// Pairs the primitives under one pack on level 1 of `from`, which have kCorners corners, with all of `in`.
template <int kCorners>
class PackSearch {
 public:
  PackSearch(const BoxTreeView& from, const BoxTreeView& in, const PairSearch& search, Emit<Pair>& emit)
      : from_(from), in_(in), search_(search), emit_(emit), margin_(search.widest_gap + kRoundingMargin) {}

  void run(int group) {
    const bool same_tree = from_.packs == in_.packs;
    if (in_.levels == 2) {
      meet_groups(group, 0);
    } else {
      // Seen without its lowest level, the tree has the groups for its leaves.
      BoxTreeView groups = in_;
      --groups.levels;
      for (int level = 0; level <= groups.levels; ++level) groups.level_start[level] = in_.level_start[level + 1];
      groups.for_leaves(box_of_group(group), same_tree ? group : 0, [&](int other) { meet_groups(group, other); });
    }
    measure();
  }

 private:
  static constexpr int kBatch = 256, kMostAtOnce = kTreeWidth * kTreeWidth;

  MovingBox box_of_group(int group) const {
    const BoxPack& pack = from_.packs[from_.level_start[1] + group];
    MovingBox box = pack.box(0, margin_);
    for (int k = 0; k < 6; ++k) {
      for (int lane = 1; lane < kTreeWidth; ++lane) {
        box.low[k] = lesser(box.low[k], pack.low[k][lane] - margin_);
        box.high[k] = greater(box.high[k], pack.high[k][lane] + margin_);
      }
    }
    return box;
  }

  LanePairs meeting(int own, int other) const {
    const BoxPack &a = from_.packs[own], &b = in_.packs[other];
    return lanes_meeting(a, b, margin_) & (&a == &b ? kLaterOrSameLane : ~LanePairs{});
  }

  void meet_groups(int own, int other) {
    LanePairs leaves = meeting(from_.level_start[1] + own, in_.level_start[1] + other);
    for (; leaves != 0; leaves &= leaves - 1) {
      const int bit = std::countr_zero(leaves);
      meet_leaves(own * kTreeWidth + bit / kTreeWidth, other * kTreeWidth + bit % kTreeWidth);
    }
  }

  void meet_leaves(int own, int other) {
    LanePairs near = meeting(own, other);
    if (!search_.against_colliders) {
      for (int lane = 0; lane < kTreeWidth; ++lane)
        near &=
            ~(LanePairs{sharing_a_corner<kCorners>(from_.names[own], lane, in_.names[other])} << (kTreeWidth * lane));
    }
    // Four at a time, whether there are so many or not.
    const int end = count_ + std::popcount(near);
    for (int at = count_; at < end; at += 4) {
      for (int k = 0; k < 4; ++k, near &= near - 1) {
        const int bit = std::countr_zero(near);
        own_[at + k] = own * kTreeWidth + bit / kTreeWidth;
        other_[at + k] = other * kTreeWidth + bit % kTreeWidth;
      }
    }
    count_ = end;
    if (count_ >= kBatch) measure();
  }

  Pair pair_at(int i) const { return pair_of<kCorners>(from_.primitive[own_[i]], in_.primitive[other_[i]]); }

  [[gnu::flatten]] void measure() {
    const float near = search_.cores != nullptr ? 1e30F : margin_;
    for (int first = 0; first < count_; first += kTreeWidth) {
      Float8 rows[3][kTreeWidth];
      for (int lane = 0; lane < kTreeWidth; ++lane) {
        const Pair pair = pair_at(lesser(first + lane, count_ - 1));
        const Float8 origin = eight_floats(search_.trajectories + pair.vertex[0]);
        for (int k = 0; k < 3; ++k) rows[k][lane] = eight_floats(search_.trajectories + pair.vertex[k + 1]) - origin;
      }
      PairPath<Float8> path;
      for (int k = 0; k < 3; ++k) {
        transpose(rows[k]);
        path.at[0][k] = {rows[k][0], rows[k][1], rows[k][2]};
        path.at[1][k] = {rows[k][4], rows[k][5], rows[k][6]};
      }
      const Float8 separation = least_separation<(kCorners == 2 ? 2 : 1)>(path);
      for (unsigned lanes = ~bits_of(separation > near) & ((1U << lesser(count_ - first, kTreeWidth)) - 1);
           lanes != 0;) {
        const int lane = pop_bit(lanes);
        emit_if_near(pair_at(first + lane), separation[lane], search_, emit_);
      }
    }
    count_ = 0;
  }

  const BoxTreeView &from_, &in_;
  const PairSearch& search_;
  Emit<Pair>& emit_;
  float margin_;
  int own_[kBatch + kMostAtOnce + 4], other_[kBatch + kMostAtOnce + 4];
  int count_ = 0;
};

inline int search_tasks(const BoxTreeView& from) { return from.level_start[2] - from.level_start[1]; }

template <int kCorners>
void search_tree(const BoxTreeView& from, int group, const BoxTreeView& in, const PairSearch& search,
                 Emit<Pair>& emit) {
  PackSearch<kCorners>(from, in, search, emit).run(group);
}

}  // namespace toile::sim::inline cpu
