// Continuous collision detection by conservative advancement (Mirtich 1996, "Impulse-based Dynamic Simulation of Rigid
// Body Systems") between separating planes. Any direction gives a true lower bound on the distance, so an inexact
// closest point costs time but cannot miss a collision. A pair that only grazes is reported as a hit.
#pragma once

#include "core/geometry/distance.hpp"

namespace toile::sim {

inline constexpr double kMostSeparation = 0.1;  ///< of ĝ

/// Where a pair that starts `clearance` apart is stopped. It follows the barrier's ĝ, and only below a hundredth
/// of that a fraction of the gap, or loaded contacts would shrink without end.
template <class T>
TOILE_HD T stopping_gap(T clearance, T max_gap) {
  return clamped(clearance / 2, lesser(T(0.95) * clearance, T(0.01) * max_gap), T(kMostSeparation) * max_gap);
}

TOILE_HD inline double minimum_separation(double clearance, double max_gap) { return stopping_gap(clearance, max_gap); }

/// The time up to which x + t·move is sure to stay over `offset` apart: `longest` if it never comes near. Both are
/// measured from the first vertex's, so that single precision serves wherever the gap is not very small.
template <class T>
TOILE_HD T conservative_advancement(PairKind kind, const Vec3<T>* x, const Vec3<T>* move, T max_gap, T longest,
                                    T offset) {
  constexpr bool kIsSingle = sizeof(T) == sizeof(float);
  constexpr int kMostProbes = kIsSingle ? 16 : 256;
  constexpr T kRounding = kIsSingle ? 4e-6 : 1e-14;
  const int split = first_side(kind);
  T extent2 = 0;
  for (int i = 1; i < 4; ++i) extent2 = greater(extent2, greater(norm2(x[i]), norm2(move[i])));
  const T allowance = kRounding * std::sqrt(extent2);

  T t = 0;
  T separation = 0;
  for (int probe = 0; probe < kMostProbes; ++probe) {
    Vec3<T> at[4];
    for (int i = 0; i < 4; ++i) at[i] = x[i] + move[i] * t;
    const Vec3<T> between = closest_points(kind, at).offset;
    const T distance = norm(between);
    if (probe == 0) separation = stopping_gap(distance - offset, max_gap);
    if (!(distance - offset > separation)) return t;

    T height[4];
    T rate[4];
    for (int i = 0; i < 4; ++i) {
      height[i] = dot(at[i], between) / distance;
      rate[i] = dot(move[i], between) / distance;
    }
    T advance = longest;
    for (int a = 0; a < 2; ++a) {
      for (int b = 1; b < 4; ++b) {
        if (a >= split || b < split) continue;
        const T room = height[a] - height[b] - offset - T(0.8) * separation - allowance;
        const T closing = rate[b] - rate[a];
        if (room <= 0) return t;
        if (closing * advance > room) advance = room / closing;
      }
    }
    t += advance;
    if (t >= longest) return longest;
  }
  return t;
}

/// Single precision clears nearly every pair. Double precision, which most cards run 32 to 64 times as slowly, is left
/// with those that do collide.
TOILE_HD inline double time_of_impact(PairKind kind, const Vec3d* x, const Vec3d* move, double max_gap, double longest,
                                      double offset = 0) {
  Vec3d from[4];
  Vec3d by[4];
  Vec3f rough_from[4];
  Vec3f rough_by[4];
  for (int i = 1; i < 4; ++i) {
    from[i] = x[i] - x[0];
    by[i] = move[i] - move[0];
    rough_from[i] = from[i].as<float>();
    rough_by[i] = by[i].as<float>();
  }
  const auto rough_longest = static_cast<float>(longest);
  if (conservative_advancement(kind, rough_from, rough_by, static_cast<float>(max_gap), rough_longest,
                               static_cast<float>(offset)) >= rough_longest)
    return longest;
  return conservative_advancement(kind, from, by, max_gap, longest, offset);
}

}  // namespace toile::sim
