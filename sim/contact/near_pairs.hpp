// What every form of the broad phase does with two primitives whose boxes meet.
#pragma once

#include "sim/contact/broad_phase.hpp"
#include "sim/contact/ccd.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// Covers the rounding of positions to float, up to 10 m from the origin.
inline constexpr float kRoundingMargin = 5e-6F;

struct PairSearch {
  const Trajectory* trajectories;
  const float* max_gap;  ///< for each vertex that is not a collider's
  const Core* cores;     ///< or null
  float widest_gap;
  bool against_colliders;
};

/// A pair's last three vertices less its first, at the start of the move and at its end. T is float or a pack of them.
template <class T>
struct PairPath {
  Vec3<T> at[2][3];
};

/// How far apart the primitives stay along `axis`, at both ends of the move and so throughout.
template <int kSplit, class T>
TOILE_HD inline T separation_along(const PairPath<T>& path, const Vec3<T>& axis) {
  T room[2];
  for (int end = 0; end < 2; ++end) {
    const T a = dot(path.at[end][0], axis), b = dot(path.at[end][1], axis), c = dot(path.at[end][2], axis);
    room[end] = kSplit == 1 ? -greater(a, greater(b, c)) : lesser(a, T{}) - greater(b, c);
  }
  return lesser(room[0], room[1]) / square_root(norm2(axis) + 1e-36F);
}

/// A lower bound on the distance, from the two axes that part most pairs: between the centres, for neighbours in one
/// sheet, and the common normal. The first primitive has kSplit vertices.
template <int kSplit, class T>
TOILE_HD inline T least_separation(const PairPath<T>& path) {
  const Vec3<T>&a = path.at[0][0], &b = path.at[0][1], &c = path.at[0][2];
  const Vec3<T> normal = kSplit == 1 ? cross(b - a, c - a) : cross(a, c - b);
  const T side = dot(normal, b) > 0 ? T{} - 1 : T{} + 1;
  return greater(separation_along<kSplit>(path, kSplit == 1 ? -a - b - c : a - b - c),
                 separation_along<kSplit>(path, normal * side));
}

/// `own` has kCorners corners, and `other` the rest of the four.
template <int kCorners>
TOILE_HD Pair pair_of(const Primitive& own, const Primitive& other) {
  const int *p = own.vertex, *q = other.vertex;
  return kCorners == 1   ? Pair{{p[0], q[0], q[1], q[2]}, PairKind::point_triangle, 0}
         : kCorners == 2 ? Pair{{p[0], p[1], q[0], q[1]}, PairKind::edge_edge, 0}
                         : Pair{{q[0], p[0], p[1], p[2]}, PairKind::point_triangle, 0};
}

/// Edges of one rod that would touch only if it were bent tighter than its own radius, or even when it is straight.
TOILE_HD inline bool are_neighbours_in_a_rod(const Pair& pair, const Core* cores) {
  const Core& first = cores[pair.vertex[0]];
  if (first.rod < 0 || first.rod != cores[pair.vertex[2]].rod) return false;
  float nearest = 1e30F;
  for (int k = 0; k < 4; ++k) {
    const float along = std::abs(cores[pair.vertex[k / 2]].arc - cores[pair.vertex[2 + k % 2]].arc);
    nearest = lesser(nearest, first.loop > 0 ? lesser(along, first.loop - along) : along);
  }
  return nearest < static_cast<float>(kPi) * first.radius;
}

template <class Emitter>
TOILE_HD void emit_if_near(Pair pair, float separation, const PairSearch& search, Emitter& emit) {
  pair.reach = search.widest_gap;
  for (int k = 0; k < 4 && !search.against_colliders; ++k)
    pair.reach = lesser(pair.reach, search.max_gap[pair.vertex[k]]);
  if (search.cores != nullptr) {
    const Core &first = search.cores[pair.vertex[0]], &second = search.cores[pair.vertex[2]];
    if (first.rod >= 0 || second.rod >= 0) pair.offset = first.radius + second.radius;
    if (first.rod >= 0) pair.reach = lesser(pair.reach, search.max_gap[pair.vertex[0]]);
    if (are_neighbours_in_a_rod(pair, search.cores)) return;
  }
  const float gap = separation - pair.offset - kRoundingMargin;
  pair.is_clear = gap > static_cast<float>(kMostSeparation) * pair.reach ? 1 : 0;
  if (!(gap > pair.reach)) emit(pair);
}

/// The lanes of `others` that have a corner in common with one lane of `own`.
template <int kCorners>
TOILE_HD unsigned sharing_a_corner(const CornerIdPack& own, int lane, const CornerIdPack& others) {
  Int8 shared{};
  for (int a = 0; a < kCorners; ++a) {
    for (int b = 0; b < 4 - kCorners; ++b) shared = shared | (others.corner[b] == own.corner[a][lane]);
  }
  return bits_of(shared);
}

}  // namespace toile::sim::inline TOILE_BACKEND
