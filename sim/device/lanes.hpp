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
