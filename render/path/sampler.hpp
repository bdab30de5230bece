// Pairs of Owen-scrambled Sobol numbers, shuffled against each other. One table serves all pixels, and each pixel
// flips its own random digits, which keeps the strata and costs one hash. Best at powers of two.
// Source: Burley 2020, "Practical Hash-based Owen Scrambling".
#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

/// The finalizer of SplitMix64 (Steele, Lea and Flood 2014).
inline std::uint64_t mixed_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31);
}

class SampleTable {
 public:
  /// Later pairs of a path are plain random numbers.
  static constexpr int kPairs = 16;

  SampleTable(int samples, int seed);
  const std::uint64_t* row(int sample) const { return &pairs_[sample * kPairs]; }
  std::uint64_t key(int pixel) const { return mixed_bits(seed_ + pixel); }

 private:
  std::uint64_t seed_;
  std::vector<std::uint64_t> pairs_;
};

/// The numbers of one path.
class Sampler {
 public:
  Sampler(const SampleTable& table, int pixel, int sample) : row_(table.row(sample)), key_(table.key(pixel)) {}

  float strata = 1;     ///< how many paths the pixel has, each with its own stratum of every number
  bool splits = false;  ///< into a bundle of shadow rays and two bounces, at the surface that the camera sees

  /// In [0, 1). The same `pair` must serve the same purpose in all of a pixel's paths.
  Vec2f operator()(int pair) const {
    const std::uint64_t key = key_ + pair * 0x9e3779b97f4a7c15ULL;
    const std::uint64_t bits = pair < SampleTable::kPairs ? row_[pair] ^ mixed_bits(key) : mixed_bits(key ^ row_[0]);
    return {static_cast<int>(bits >> 40) * 0x1p-24F, static_cast<int>((bits >> 8) & 0xffffff) * 0x1p-24F};
  }

 private:
  const std::uint64_t* row_;
  std::uint64_t key_;
};

}  // namespace toile
