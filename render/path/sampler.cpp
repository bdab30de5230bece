#include "render/path/sampler.hpp"

namespace toile {
namespace {

/// Each digit is flipped or not by a hash of the digits above it.
std::uint32_t owen_scrambled(std::uint32_t value, std::uint64_t key) {
  std::uint32_t flips = 0;
  for (int digit = 0; digit < 32; ++digit) {
    const std::uint64_t above = (std::uint64_t{value} | 1ULL << 32) >> (digit + 1);
    flips |= static_cast<std::uint32_t>(mixed_bits(key + above) & 1) << digit;
  }
  return value ^ flips;
}

}  // namespace

SampleTable::SampleTable(int samples, int seed) : seed_(mixed_bits(seed + 0x51ULL)) {
  for (int sample = 0; sample < samples; ++sample) {
    for (int pair = 0; pair < kPairs; ++pair) {
      const auto key = [&](int use) { return mixed_bits(~seed_ + 3 * pair + use); };
      std::uint32_t x = 0, y = 0, x_step = 1U << 31, y_step = 1U << 31;
      for (std::uint32_t index = owen_scrambled(sample, key(0)); index != 0; index >>= 1) {
        x ^= (index & 1) * x_step;
        y ^= (index & 1) * y_step;
        x_step >>= 1;
        y_step ^= y_step >> 1;
      }
      pairs_.push_back(std::uint64_t{owen_scrambled(x, key(1))} << 32 | owen_scrambled(y, key(2)));
    }
  }
}

}  // namespace toile
