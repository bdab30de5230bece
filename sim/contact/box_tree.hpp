// An 8-wide tree of moving boxes over points, edges or triangles, whoever owns them. Its shape is fixed by the order
// of the primitives and only refitted, which suits surfaces that barely stretch. Boxes are kept for both ends of the
// move, so that primitives travelling together do not seem to overlap.
#pragma once

#include "sim/device/device.hpp"
#include "sim/device/lanes.hpp"
#include "sim/model/model.hpp"

namespace toile::sim::inline TOILE_BACKEND {

inline constexpr int kTreeWidth = 8, kDeepestTree = 9;

/// A vertex at the start and the end of the move.
struct Trajectory {
  Float4 from, to;
};

/// x, y and z at the start, then at the end.
struct MovingBox {
  float low[6], high[6];
};

struct BoxPack {
  Float8 low[6], high[6];

  TOILE_HD MovingBox box(int lane, float margin) const {
    MovingBox result;
    for (int k = 0; k < 6; ++k) {
      result.low[k] = low[k][lane] - margin;
      result.high[k] = high[k][lane] + margin;
    }
    return result;
  }

  /// The lanes that do not stay on one side of `other` throughout.
  TOILE_HD unsigned meeting(const MovingBox& other) const {
    Int8 apart{};
    for (int k = 0; k < 3; ++k) {
      apart = apart | ((low[k] > other.high[k]) & (low[k + 3] > other.high[k + 3])) |
              ((high[k] < other.low[k]) & (high[k + 3] < other.low[k + 3]));
    }
    return ~bits_of(apart) & 0xFFU;
  }
};

/// For eight primitives, their corners' ids. Vertices to be sewn together share one, and so count as neighbours.
struct CornerIdPack {
  Int8 corner[3];
};

struct BoxTreeView {
  int count, corners, levels;
  int level_start[kDeepestTree + 1];  ///< level 0 holds the primitives' own boxes; the top one is a single pack
  const Primitive* primitive;
  const CornerIdPack* names;
  const BoxPack* packs;

  TOILE_HD int leaves() const { return level_start[1]; }

  /// Calls `visit(leaf)` for each pack on level 0, from `first_leaf` on, whose box meets `box`.
  template <class Visit>
  TOILE_HD void for_leaves(const MovingBox& box, int first_leaf, const Visit& visit) const {
    unsigned pending[kDeepestTree];
    int level = levels - 1;
    int node = 0;
    pending[level] = packs[level_start[level]].meeting(box);
    while (level < levels) {
      if (pending[level] == 0) {
        ++level;
        node /= kTreeWidth;
        continue;
      }
      const int child = node * kTreeWidth + pop_bit(pending[level]);
      if (child < first_leaf >> (3 * (level - 1))) continue;
      if (level == 1) {
        visit(child);
      } else {
        node = child;
        --level;
        pending[level] = packs[level_start[level] + node].meeting(box);
      }
    }
  }

  TOILE_HD MovingBox leaf_box(int leaf, float margin) const {
    return packs[level_start[1] + leaf / kTreeWidth].box(leaf % kTreeWidth, margin);
  }
};

class BoxTree {
 public:
  BoxTree(const std::vector<Primitive>& primitives, int corners, const std::vector<int>& id_of_vertex);

  const BoxTreeView& view() const { return view_; }
  /// `cores`, if there are any, widen the boxes.
  void refit(const Trajectory* trajectories, const Core* cores = nullptr);

 private:
  Buffer<Primitive> primitives_;
  Buffer<CornerIdPack> ids_;
  Buffer<BoxPack> packs_;
  BoxTreeView view_;
};

}  // namespace toile::sim::inline TOILE_BACKEND
