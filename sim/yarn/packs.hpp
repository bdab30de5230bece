// Eight of a thing at once, for the yarn solvers.
#pragma once

#include "sim/device/lanes.hpp"

namespace toile::sim::yarn {

using Pack3 = Vec3<Float8>;

inline Float8 eight(float value) { return value - Float8{}; }
inline Float8 least(Float8 a, Float8 b) { return a < b ? a : b; }
inline Float8 most(Float8 a, Float8 b) { return a > b ? a : b; }
inline Float8 within_unit(Float8 value) { return least(most(value, Float8{}), eight(1)); }
inline void put_eight(float* to, Float8 value) { __builtin_memcpy(to, &value, sizeof value); }

template <class Join>
[[gnu::always_inline]] inline Float8 across_lanes(Float8 value, const Join& join) {
  value = join(value, __builtin_shufflevector(value, value, 4, 5, 6, 7, 0, 1, 2, 3));
  value = join(value, __builtin_shufflevector(value, value, 2, 3, 0, 1, 6, 7, 4, 5));
  return join(value, __builtin_shufflevector(value, value, 1, 0, 3, 2, 5, 4, 7, 6));
}
inline float sum_of(Float8 value) {
  return across_lanes(value, [](Float8 a, Float8 b) { return a + b; })[0];
}
inline float least_of(Float8 value) { return across_lanes(value, least)[0]; }
inline float most_of(Float8 value) { return across_lanes(value, most)[0]; }

inline Float8 root_of(Float8 value) {
#ifdef __AVX__
  return _mm256_sqrt_ps(value);
#else
  return square_root(value);
#endif
}

inline Float8 inverse_root(Float8 value) { return 1 / root_of(value); }

inline Float8 lanes_of(Float8 value, Int8 lanes) {
#ifdef __AVX2__
  return _mm256_permutevar8x32_ps(value, reinterpret_cast<__m256i>(lanes));
#else
  Float8 chosen{};
  for (int i = 0; i < 8; ++i) chosen[i] = value[lanes[i]];
  return chosen;
#endif
}

inline Pack3 lanes_of(const Pack3& v, Int8 lanes) {
  return {lanes_of(v.x, lanes), lanes_of(v.y, lanes), lanes_of(v.z, lanes)};
}
inline Pack3 eight(Vec3f v) { return {eight(v.x), eight(v.y), eight(v.z)}; }
inline Vec3f lane_of(const Pack3& v, int lane) { return {v.x[lane], v.y[lane], v.z[lane]}; }

/// Lane i is the sum of the lanes of `rows[i]`.
[[gnu::always_inline]] inline Float8 sums_across(const Float8* rows) {
  const auto pairs = [](Float8 a, Float8 b) {
    return __builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14) +
           __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
  };
  const Float8 low = pairs(pairs(rows[0], rows[1]), pairs(rows[2], rows[3]));
  const Float8 high = pairs(pairs(rows[4], rows[5]), pairs(rows[6], rows[7]));
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
         __builtin_shufflevector(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

struct NearestPlaces {
  Float8 s, t;
  Pack3 offset;
};

/// Of the segments that start `apart` from each other and run along `u` and `v` (Ericson 2005, §5.1.9).
[[gnu::always_inline]] inline NearestPlaces nearest_places(const Pack3& apart, const Pack3& u, const Pack3& v) {
  const Float8 uu = dot(u, u) + 1e-20F, vv = dot(v, v) + 1e-20F, uv = dot(u, v), ur = dot(u, apart), vr = dot(v, apart);
  const Float8 first = within_unit((uv * vr - ur * vv) / most(uu * vv - uv * uv, 1e-6F * uu * vv + 1e-30F));
  const Float8 t = within_unit((uv * first + vr) / vv), s = within_unit((uv * t - ur) / uu);
  return {s, t, apart + u * s - v * t};
}

}  // namespace toile::sim::yarn
