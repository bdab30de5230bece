// Closest points of a point and a triangle, or of two edges. Every boundary case is measured rather than chosen by
// sign, and parameters come from cross products, which keep their digits for thin triangles and near-parallel edges.
#pragma once

#include <type_traits>

#include "core/geometry/vec.hpp"

namespace toile {

/// Four vertices: a point and then a triangle, or two edges.
enum class PairKind : int { point_triangle, edge_edge };

/// How many of the four belong to the first primitive.
TOILE_HD inline int first_side(PairKind kind) { return kind == PairKind::point_triangle ? 1 : 2; }

/// `offset` is Σ weight·vertex, from the second primitive to the first.
template <class T>
struct ClosestOf {
  T weight[4];
  Vec3<T> offset;
};
using Closest = ClosestOf<double>;

template <class T = double>
TOILE_HD inline T foot_on_segment(const Vec3<T>& from_start, const Vec3<T>& along) {
  const T length2 = norm2(along);
  return length2 > 0 ? clamped(dot(from_start, along) / length2, T{0}, T{1}) : 0;
}

// Static, or the linker may give the solver the copy from a unit that is barely optimized.
template <class T = double>
TOILE_HD static inline ClosestOf<T> closest_point_triangle(const Vec3<T>* x) {
  const Vec3<T> p = x[0] - x[1];
  const Vec3<T> u = x[2] - x[1];
  const Vec3<T> v = x[3] - x[1];
  const auto at = [&](T s, T t) { return ClosestOf<T>{{1, s + t - 1, -s, -t}, p - u * s - v * t}; };
  const Vec3<T> normal = cross(u, v);
  const T scale = norm2(normal);
  const T s = dot(cross(p, v), normal);
  const T t = dot(cross(u, p), normal);
  if (s > 0 && t > 0 && s + t < scale) return at(s / scale, t / scale);

  const T across = foot_on_segment(p - u, v - u);
  ClosestOf<T> best = at(1 - across, across);
  const auto consider = [&](const ClosestOf<T>& other) {
    best = norm2(other.offset) < norm2(best.offset) ? other : best;
  };
  consider(at(foot_on_segment(p, u), 0));
  consider(at(0, foot_on_segment(p, v)));
  return best;
}

template <class T = double>
TOILE_HD inline ClosestOf<T> edge_points(const Vec3<T>* x, std::type_identity_t<T> s, std::type_identity_t<T> t) {
  return {{1 - s, s, t - 1, -t}, x[0] - x[2] + (x[1] - x[0]) * s - (x[3] - x[2]) * t};
}

/// False unless the closest points lie strictly inside both edges.
template <class T = double>
TOILE_HD inline bool closest_inside_edges(const Vec3<T>* x, ClosestOf<T>& closest) {
  const Vec3<T> u = x[1] - x[0];
  const Vec3<T> v = x[3] - x[2];
  const Vec3<T> between = x[2] - x[0];
  const Vec3<T> normal = cross(u, v);
  const T scale = norm2(normal);
  const T s = dot(cross(between, v), normal);
  const T t = dot(cross(between, u), normal);
  if (!(s > 0 && s < scale && t > 0 && t < scale)) return false;
  closest = edge_points(x, s / scale, t / scale);
  return true;
}

template <class T = double>
TOILE_HD inline ClosestOf<T> closest_edge_edge(const Vec3<T>* x) {
  ClosestOf<T> best;
  if (closest_inside_edges(x, best)) return best;
  best = edge_points(x, 0, foot_on_segment(x[0] - x[2], x[3] - x[2]));
  const auto consider = [&](const ClosestOf<T>& other) {
    best = norm2(other.offset) < norm2(best.offset) ? other : best;
  };
  consider(edge_points(x, 1, foot_on_segment(x[1] - x[2], x[3] - x[2])));
  consider(edge_points(x, foot_on_segment(x[2] - x[0], x[1] - x[0]), 0));
  consider(edge_points(x, foot_on_segment(x[3] - x[0], x[1] - x[0]), 1));
  return best;
}

template <class T = double>
TOILE_HD inline ClosestOf<T> closest_points(PairKind kind, const Vec3<T>* x) {
  return kind == PairKind::point_triangle ? closest_point_triangle(x) : closest_edge_edge(x);
}

}  // namespace toile
