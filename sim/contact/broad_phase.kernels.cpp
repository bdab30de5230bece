#include "sim/contact/broad_phase.hpp"

#include <algorithm>

namespace toile::sim::inline TOILE_BACKEND {
namespace {

/// Covers the rounding of positions to float, up to 10 m from the origin.
constexpr float kRoundingMargin = 5e-6F;

/// Whether the two primitives stay more than `max_gap` apart along `axis`, at both ends of the move and so throughout.
template <int kSplit>
TOILE_HD bool apart_along(const Trajectory* s, Vec3f axis, float max_gap) {
  float least = 1e30F;
  for (int end = 0; end < 2; ++end) {
    float low = 0;
    float high = -1e30F;
    for (int i = 1; i < 4; ++i) {
      const float height = dot(unpacked(end == 0 ? s[i].from : s[i].to), axis);
      low = i < kSplit ? lesser(low, height) : low;
      high = i < kSplit ? high : greater(high, height);
    }
    least = lesser(least, low - high);
  }
  return least > 0 && square(least) > square(max_gap) * norm2(axis);
}

/// Tries the two axes that part most pairs: between the centres, for neighbours in one sheet, and the common normal.
template <int kSplit>
TOILE_HD bool may_touch(const Trajectory* trajectories, const int* vertex, float max_gap) {
  Trajectory s[4] = {};
  for (int i = 1; i < 4; ++i) {
    s[i] = {trajectories[vertex[i]].from - trajectories[vertex[0]].from,
            trajectories[vertex[i]].to - trajectories[vertex[0]].to};
  }
  const Vec3f a = unpacked(s[1].from);
  const Vec3f b = unpacked(s[2].from);
  const Vec3f c = unpacked(s[3].from);
  const Vec3f between = kSplit == 1 ? -a - b - c : a - b - c;
  if (apart_along<kSplit>(s, between, max_gap)) return false;
  const Vec3f normal = kSplit == 1 ? cross(b - a, c - a) : cross(a, c - b);
  return !apart_along<kSplit>(s, dot(normal, b) > 0 ? -normal : normal, max_gap);
}

struct Search {
  const Trajectory* trajectories;
  const float* max_gap;  ///< for each vertex; null where a collider's ĝ applies
  float margin;
};

/// Pairs one leaf of `from`, whose primitives have kCorners corners, with all of `in`.
template <int kCorners>
TOILE_HD void search_leaf(const BoxTreeView& from, int leaf, const BoxTreeView& in, const Search& search,
                          Emit<Pair>& emit) {
  const bool same_tree = from.packs == in.packs;
  const float margin = search.margin + kRoundingMargin;
  in.for_leaves(from.leaf_box(leaf, margin), same_tree ? leaf : 0, [&](int other) {
    for (unsigned lanes = from.packs[leaf].meeting(in.leaf_box(other, margin)); lanes != 0;) {
      const int lane = pop_bit(lanes);
      unsigned near = in.packs[other].meeting(from.packs[leaf].box(lane, margin));
      if (same_tree && other == leaf) near &= ~0U << lane;
      if (search.max_gap != nullptr) {
        Int8 shared{};
        for (int a = 0; a < kCorners; ++a) {
          for (int b = 0; b < 4 - kCorners; ++b)
            shared = shared | (in.names[other].corner[b] == from.names[leaf].corner[a][lane]);
        }
        near &= ~bits_of(shared);
      }
      while (near != 0) {
        const int* p = from.primitive[leaf * kTreeWidth + lane].vertex;
        const int* q = in.primitive[other * kTreeWidth + pop_bit(near)].vertex;
        Pair pair = kCorners == 1   ? Pair{{p[0], q[0], q[1], q[2]}, PairKind::point_triangle, search.margin}
                    : kCorners == 2 ? Pair{{p[0], p[1], q[0], q[1]}, PairKind::edge_edge, search.margin}
                                    : Pair{{q[0], p[0], p[1], p[2]}, PairKind::point_triangle, search.margin};
        if (!may_touch < kCorners == 2 ? 2 : 1 > (search.trajectories, pair.vertex, margin)) continue;
        for (int i = 0; search.max_gap != nullptr && i < 4; ++i)
          pair.reach = lesser(pair.reach, search.max_gap[pair.vertex[i]]);
        emit(pair);
      }
    }
  });
}

struct Trees {
  BoxTreeView points, edges, faces;
};

}  // namespace

SurfaceTrees::SurfaceTrees(const CollisionSurface& surface, const std::vector<int>& id_of_vertex)
    : points(surface.points, 1, id_of_vertex),
      edges(surface.edges, 2, id_of_vertex),
      faces(surface.faces, 3, id_of_vertex) {}

void SurfaceTrees::refit(const Trajectory* trajectories) {
  for (BoxTree* tree : {&points, &edges, &faces}) tree->refit(trajectories);
}

BroadPhase::BroadPhase(const Model& model)
    : cloth_vertices(model.cloth_vertices),
      widest_reach(*std::max_element(model.reach.begin(), model.reach.end())),
      reach(model.reach),
      strokes(static_cast<int>(model.points.size())),
      cloth(model.cloth, model.mate),
      colliders(model.colliders, model.mate) {}

void find_pairs(BroadPhase& broad, const Buffer<Vec3d>& x, const Buffer<Float4>& move, float longest,
                bool colliders_move, float collider_max_gap, const float* longest_on_device) {
  const bool refit_colliders = colliders_move || !broad.colliders_fitted;
  Trajectory* trajectories = broad.strokes.data();
  for_each(refit_colliders ? x.size() : broad.cloth_vertices, [=, at = x.data(), by = move.data()] TOILE_KERNEL(int i) {
    const Float4 from = packed(at[i].as<float>());
    trajectories[i] = {from, from + by[i] * (longest_on_device != nullptr ? *longest_on_device : longest)};
  });
  broad.cloth.refit(trajectories);
  if (refit_colliders) broad.colliders.refit(trajectories);
  broad.colliders_fitted = !colliders_move;

  const Trees cloth{broad.cloth.points.view(), broad.cloth.edges.view(), broad.cloth.faces.view()};
  const Trees fixed{broad.colliders.points.view(), broad.colliders.edges.view(), broad.colliders.faces.view()};
  const Search self{trajectories, broad.reach.data(), broad.widest_reach};
  const Search against{trajectories, nullptr, collider_max_gap};
  const int first_edges = cloth.points.leaves();
  const int first_faces = first_edges + cloth.edges.leaves();
  expand(first_faces + cloth.faces.leaves(), broad.pairs, [=] TOILE_KERNEL(int i, Emit<Pair>& emit) {
    if (i < first_edges) {
      search_leaf<1>(cloth.points, i, cloth.faces, self, emit);
      search_leaf<1>(cloth.points, i, fixed.faces, against, emit);
    } else if (i < first_faces) {
      search_leaf<2>(cloth.edges, i - first_edges, cloth.edges, self, emit);
      search_leaf<2>(cloth.edges, i - first_edges, fixed.edges, against, emit);
    } else {
      search_leaf<3>(cloth.faces, i - first_faces, fixed.points, against, emit);
    }
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
