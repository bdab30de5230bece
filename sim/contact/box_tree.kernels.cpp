#include "sim/contact/box_tree.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

constexpr float kFar = 1e30F;

int packs_for(int count) { return greater(1, (count + kTreeWidth - 1) / kTreeWidth); }

TOILE_HD void set_lane(BoxPack& pack, int lane, const Trajectory& low, const Trajectory& high) {
  for (int k = 0; k < 3; ++k) {
    pack.low[k][lane] = low.from[k];
    pack.low[k + 3][lane] = low.to[k];
    pack.high[k][lane] = high.from[k];
    pack.high[k + 3][lane] = high.to[k];
  }
}

// A lane past the last primitive gets a box that meets nothing.
#ifdef TOILE_SIMD

constexpr int kFirstLevelLeft = 2;

/// Fits the lowest two levels: a leaf at a time, with both ends of a move in one register.
void fit_lowest(const BoxTreeView& tree, const Trajectory* trajectories, const Core* cores, BoxPack* packs) {
  for_each(kTreeWidth * (tree.level_start[2] - tree.leaves()), [=](int leaf) {
    Float8 low[kTreeWidth];
    Float8 high[kTreeWidth];
    Float8 all_low = Float8{} + kFar;
    Float8 all_high = -all_low;
    for (int lane = 0; lane < kTreeWidth; ++lane) {
      low[lane] = Float8{} + kFar;
      high[lane] = -low[lane];
      if (leaf * kTreeWidth + lane >= tree.count) continue;
      const int* vertex = tree.primitive[leaf * kTreeWidth + lane].vertex;
      for (int corner = 0; corner < tree.corners; ++corner) {
        const Float8 path = eight_floats(trajectories + vertex[corner]);
        const float radius = cores != nullptr ? cores[vertex[corner]].radius : 0;
        low[lane] = lesser(low[lane], path - radius);
        high[lane] = greater(high[lane], path + radius);
      }
      all_low = lesser(all_low, low[lane]);
      all_high = greater(all_high, high[lane]);
    }
    set_lane(packs[tree.leaves() + leaf / kTreeWidth], leaf % kTreeWidth, __builtin_bit_cast(Trajectory, all_low),
             __builtin_bit_cast(Trajectory, all_high));
    if (leaf >= tree.leaves()) return;
    transpose(low);
    transpose(high);
    for (int k = 0; k < 6; ++k) {
      packs[leaf].low[k] = low[k + k / 3];
      packs[leaf].high[k] = high[k + k / 3];
    }
  });
}

#else

constexpr int kFirstLevelLeft = 1;

void fit_lowest(const BoxTreeView& tree, const Trajectory* trajectories, const Core* cores, BoxPack* packs) {
  for_each(kTreeWidth * tree.leaves(), [=] TOILE_KERNEL(int index) {
    const Float4 far{kFar, kFar, kFar, 0};
    Trajectory low{far, far};
    Trajectory high{far * -1, far * -1};
    for (int corner = 0; index < tree.count && corner < tree.corners; ++corner) {
      const int vertex = tree.primitive[index].vertex[corner];
      const Trajectory& path = trajectories[vertex];
      const float radius = cores != nullptr ? cores[vertex].radius : 0;
      low = {lowest(low.from, path.from - radius), lowest(low.to, path.to - radius)};
      high = {highest(high.from, path.from + radius), highest(high.to, path.to + radius)};
    }
    set_lane(packs[index / kTreeWidth], index % kTreeWidth, low, high);
  });
}

#endif

/// Sets a lane of `parent` to the box round `child`, or to an empty one.
TOILE_HD void fit_lane(const BoxPack* child, BoxPack& parent, int lane) {
  for (int k = 0; k < 6; ++k) {
    float low = kFar;
    float high = -kFar;
    if (child != nullptr) {
      for (int i = 0; i < kTreeWidth; ++i) {
        low = lesser(low, child->low[k][i]);
        high = greater(high, child->high[k][i]);
      }
    }
    parent.low[k][lane] = low;
    parent.high[k][lane] = high;
  }
}

}  // namespace

BoxTree::BoxTree(const std::vector<Primitive>& primitives, int corners, const std::vector<int>& id_of_vertex)
    : primitives_(primitives) {
  view_ = {primitives_.size(), corners, 0, {}, primitives_.data(), nullptr, nullptr};
  for (int size = view_.count; size > 1 || view_.levels < 2; ++view_.levels) {
    size = packs_for(size);
    view_.level_start[view_.levels + 1] = view_.level_start[view_.levels] + size;
  }
  std::vector<CornerIdPack> ids(view_.leaves());
  for (int i = 0; i < view_.count; ++i) {
    for (int corner = 0; corner < 3; ++corner) {
      ids[i / kTreeWidth].corner[corner][i % kTreeWidth] =
          id_of_vertex[primitives[i].vertex[lesser(corner, corners - 1)]];
    }
  }
  ids_.upload(ids);
  packs_.resize(view_.level_start[view_.levels]);
  view_.names = ids_.data();
  view_.packs = packs_.data();
}

void BoxTree::refit(const Trajectory* trajectories, const Core* cores) {
  const BoxTreeView tree = view_;
  BoxPack* packs = packs_.data();
  fit_lowest(tree, trajectories, cores, packs);
  for (int level = kFirstLevelLeft; level < tree.levels; ++level) {
    const int below = tree.level_start[level - 1];
    const int first = tree.level_start[level];
    for_each(kTreeWidth * (tree.level_start[level + 1] - first), [=] TOILE_KERNEL(int child) {
      const BoxPack* pack = below + child < first ? packs + below + child : nullptr;
      fit_lane(pack, packs[first + child / kTreeWidth], child % kTreeWidth);
    });
  }
}

}  // namespace toile::sim::inline TOILE_BACKEND
