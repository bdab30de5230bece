// Packs of numbers: SIMD registers on the CPU, plain arrays in the common form that a GPU thread runs.
#pragma once

#include "sim/device/backend.hpp"

#if defined(TOILE_SIMD) && defined(__AVX__)
#include <immintrin.h>
#endif

namespace toile::sim::inline TOILE_BACKEND {

#ifdef TOILE_SIMD

using Float4 = float __attribute__((vector_size(16)));
using Float8 = float __attribute__((vector_size(32)));
using Int8 = int __attribute__((vector_size(32)));

#else

template <class T, int N>
struct alignas(16) Lanes {
  T lane[N];

  TOILE_HD T operator[](int i) const { return lane[i]; }
  TOILE_HD T& operator[](int i) { return lane[i]; }

#define TOILE_LANEWISE(Result, op, sign)                                \
  TOILE_HD Lanes<Result, N> operator op(const Lanes& b) const {         \
    Lanes<Result, N> result;                                            \
    for (int i = 0; i < N; ++i) result[i] = (sign) * (lane[i] op b[i]); \
    return result;                                                      \
  }                                                                     \
  TOILE_HD Lanes<Result, N> operator op(T b) const {                    \
    Lanes<Result, N> result;                                            \
    for (int i = 0; i < N; ++i) result[i] = (sign) * (lane[i] op b);    \
    return result;                                                      \
  }
  TOILE_LANEWISE(T, +, 1)
  TOILE_LANEWISE(T, -, 1)
  TOILE_LANEWISE(T, *, 1)
  TOILE_LANEWISE(int, &, 1)
  TOILE_LANEWISE(int, |, 1)
  TOILE_LANEWISE(int, <, -1)
  TOILE_LANEWISE(int, >, -1)
  TOILE_LANEWISE(int, ==, -1)
#undef TOILE_LANEWISE

  TOILE_HD Lanes& operator+=(const Lanes& b) { return *this = *this + b; }
  TOILE_HD Lanes& operator-=(const Lanes& b) { return *this = *this - b; }
};

using Float4 = Lanes<float, 4>;
using Float8 = Lanes<float, 8>;
using Int8 = Lanes<int, 8>;

#endif

/// Bit i is set where a comparison held in lane i.
TOILE_HD inline unsigned bits_of(const Int8& held) {
#if defined(TOILE_SIMD) && defined(__AVX__)
  return _mm256_movemask_ps(reinterpret_cast<__m256>(held));
#else
  unsigned bits = 0;
  for (int i = 0; i < 8; ++i) bits |= (held[i] & 1U) << i;
  return bits;
#endif
}

/// Clears the lowest set bit and gives its index.
TOILE_HD inline int pop_bit(unsigned& bits) {
#ifdef __CUDA_ARCH__
  const int index = __ffs(bits) - 1;
#else
  const int index = __builtin_ctz(bits);
#endif
  bits &= bits - 1;
  return index;
}

// A Float4 stands for a 3-vector, with a last lane of zero.
TOILE_HD inline Float4 packed(Vec3f a) { return Float4{a.x, a.y, a.z, 0}; }
TOILE_HD inline Vec3f unpacked(Float4 a) { return {a[0], a[1], a[2]}; }
TOILE_HD inline float sum3(Float4 a) { return a[0] + a[1] + a[2]; }
TOILE_HD inline float dot3(Float4 a, Float4 b) { return sum3(a * b); }

TOILE_HD inline Float4 unaligned(const float* four) {
#if defined(TOILE_SIMD) && defined(__AVX__)
  return _mm_loadu_ps(four);
#else
  return Float4{four[0], four[1], four[2], four[3]};
#endif
}

/// The sums of three 3-vectors, as one.
TOILE_HD inline Float4 sums_of(Float4 a, Float4 b, Float4 c) {
#if defined(TOILE_SIMD) && defined(__AVX__)
  return _mm_hadd_ps(_mm_hadd_ps(a, b), _mm_hadd_ps(c, Float4{}));
#else
  return Float4{sum3(a), sum3(b), sum3(c), 0};
#endif
}

#ifdef TOILE_SIMD
/// Of an 8 by 8 matrix.
[[gnu::always_inline]] inline void transpose(Float8* rows) {
  Float8 pairs[8];
  Float8 fours[8];
  for (int i = 0; i < 8; i += 2) {
    pairs[i] = __builtin_shufflevector(rows[i], rows[i + 1], 0, 8, 1, 9, 4, 12, 5, 13);
    pairs[i + 1] = __builtin_shufflevector(rows[i], rows[i + 1], 2, 10, 3, 11, 6, 14, 7, 15);
  }
  for (int i = 0; i < 4; ++i) {
    const int first = i / 2 * 4, from = first + i % 2, to = first + i % 2 * 2;
    fours[to] = __builtin_shufflevector(pairs[from], pairs[from + 2], 0, 1, 8, 9, 4, 5, 12, 13);
    fours[to + 1] = __builtin_shufflevector(pairs[from], pairs[from + 2], 2, 3, 10, 11, 6, 7, 14, 15);
  }
  for (int i = 0; i < 4; ++i) {
    rows[i] = __builtin_shufflevector(fours[i], fours[i + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    rows[i + 4] = __builtin_shufflevector(fours[i], fours[i + 4], 4, 5, 6, 7, 12, 13, 14, 15);
  }
}

inline Float8 eight_floats(const void* from) {
  Float8 eight;
  __builtin_memcpy(&eight, from, sizeof eight);
  return eight;
}

/// Eight 3-vectors, as a pack of each coordinate.
template <class Vector>
[[gnu::always_inline]] inline Vec3<Float8> side_by_side(const Vector& vector_in_lane) {
  Float8 two[4];
  for (int i = 0; i < 4; ++i) {
#ifdef __AVX__
    two[i] = _mm256_set_m128(vector_in_lane(i + 4), vector_in_lane(i));
#else
    two[i] = __builtin_shufflevector(vector_in_lane(i), vector_in_lane(i + 4), 0, 1, 2, 3, 4, 5, 6, 7);
#endif
  }
  const Float8 xy[2] = {__builtin_shufflevector(two[0], two[1], 0, 8, 1, 9, 4, 12, 5, 13),
                        __builtin_shufflevector(two[2], two[3], 0, 8, 1, 9, 4, 12, 5, 13)};
  const Float8 z[2] = {__builtin_shufflevector(two[0], two[1], 2, 10, 3, 11, 6, 14, 7, 15),
                       __builtin_shufflevector(two[2], two[3], 2, 10, 3, 11, 6, 14, 7, 15)};
  return {__builtin_shufflevector(xy[0], xy[1], 0, 1, 8, 9, 4, 5, 12, 13),
          __builtin_shufflevector(xy[0], xy[1], 2, 3, 10, 11, 6, 7, 14, 15),
          __builtin_shufflevector(z[0], z[1], 0, 1, 8, 9, 4, 5, 12, 13)};
}

/// The reverse.
inline void one_by_one(const Vec3<Float8>& pack, Float4* eight) {
  const Float8 xy[2] = {__builtin_shufflevector(pack.x, pack.y, 0, 8, 1, 9, 4, 12, 5, 13),
                        __builtin_shufflevector(pack.x, pack.y, 2, 10, 3, 11, 6, 14, 7, 15)};
  const Float8 z[2] = {__builtin_shufflevector(pack.z, Float8{}, 0, 8, 1, 9, 4, 12, 5, 13),
                       __builtin_shufflevector(pack.z, Float8{}, 2, 10, 3, 11, 6, 14, 7, 15)};
  for (int i = 0; i < 4; i += 2) {
    const Float8 even = __builtin_shufflevector(xy[i / 2], z[i / 2], 0, 1, 8, 9, 4, 5, 12, 13);
    const Float8 odd = __builtin_shufflevector(xy[i / 2], z[i / 2], 2, 3, 10, 11, 6, 7, 14, 15);
    eight[i] = __builtin_shufflevector(even, even, 0, 1, 2, 3);
    eight[i + 1] = __builtin_shufflevector(odd, odd, 0, 1, 2, 3);
    eight[i + 4] = __builtin_shufflevector(even, even, 4, 5, 6, 7);
    eight[i + 5] = __builtin_shufflevector(odd, odd, 4, 5, 6, 7);
  }
}

/// The sum of eight 3-vectors.
inline Float4 total_of(const Vec3<Float8>& pack) {
  const Float8 xy = __builtin_shufflevector(pack.x, pack.y, 0, 8, 1, 9, 4, 12, 5, 13) +
                    __builtin_shufflevector(pack.x, pack.y, 2, 10, 3, 11, 6, 14, 7, 15);
  const Float8 z = __builtin_shufflevector(pack.z, Float8{}, 0, 8, 1, 9, 4, 12, 5, 13) +
                   __builtin_shufflevector(pack.z, Float8{}, 2, 10, 3, 11, 6, 14, 7, 15);
  const Float8 two = __builtin_shufflevector(xy, z, 0, 1, 8, 9, 4, 5, 12, 13) +
                     __builtin_shufflevector(xy, z, 2, 3, 10, 11, 6, 7, 14, 15);
  return __builtin_shufflevector(two, two, 0, 1, 2, 3) + __builtin_shufflevector(two, two, 4, 5, 6, 7);
}

inline Float8 square_root(Float8 value) {
  for (int i = 0; i < 8; ++i) value[i] = std::sqrt(value[i]);
  return value;
}
#endif

TOILE_HD inline float square_root(float value) { return std::sqrt(value); }

/// For a long stream, since a CPU's own prefetching stops at the end of each page.
TOILE_HD inline void read_ahead([[maybe_unused]] const void* now) {
#ifdef TOILE_SIMD
  __builtin_prefetch(static_cast<const char*>(now) + 2048);
#endif
}

TOILE_HD inline Float4 lowest(Float4 a, Float4 b) {
#ifdef TOILE_SIMD
  return a < b ? a : b;
#else
  return packed(lesser(unpacked(a), unpacked(b)));
#endif
}

TOILE_HD inline Float4 highest(Float4 a, Float4 b) {
#ifdef TOILE_SIMD
  return a > b ? a : b;
#else
  return packed(greater(unpacked(a), unpacked(b)));
#endif
}

}  // namespace toile::sim::inline TOILE_BACKEND
