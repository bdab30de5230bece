// The contact between two runs of yarn, exact and linearized: §3.2 and §4 of Kaldor, James and Marschner 2010.
//
// Two things differ from the paper. A set lies within one tile of S × S, of five segments by five, so sets never need
// merging and each run's control points are one SIMD pack. And the stiffness matrix is kept as a few springs, one for
// each segment in touch, whose forces add up to the exact ones at the reference shape: a dense matrix takes longer to
// read from memory than the exact force takes to compute.
#pragma once

#include "sim/yarn/rods.hpp"

namespace toile::sim::yarn {

inline constexpr int kRunSegments = 5;

/// The control points of two runs; each run's first is the one before its first segment.
using RunPair = std::array<Pack3, 2>;

struct ContactLaw {
  float diameter;
  float stiffness;  ///< κ ℓ ℓ′, for two segments
  float tolerance;  ///< τ; 0 for exact contact
};

/// Bit 8a + b is set where segment a of the first run may touch segment b of the second.
using SegmentPairs = std::uint64_t;

/// Each gives the least distance between the runs, or less than it where they are over `kKeptWithin` diameters apart.
inline constexpr float kKeptWithin = 1.05F;
float distance_between(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law);
float exact_contact(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law, RunPair& forces);

class alignas(64) LinearContact {
 public:
  /// Makes the model at this shape, and gives the least distance.
  float rebuild(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law);
  /// Turns the model to fit the runs (Eq. 5). False if it must be rebuilt even so (Eq. 6).
  bool turn_to(const RunPair& runs);

  /// Adds the forces to the runs whose control points begin at `controls`. False, with nothing added, if they are too
  /// far from the model as it was last turned.
  [[gnu::always_inline]] bool add_forces(const Field& places, std::array<int, 2> controls, Field& forces) const {
    Pack3 first = places.pack(controls[0]) - shape_[0], second = places.pack(controls[1]) - shape_[1];
    const Pack3 shift = lanes_of(first, key_ - Int8{}) - eight(key_move_);
    first -= shift;
    second -= shift;
    if (bits_of((dot(first, first) > allowed2_[0]) | (dot(second, second) > allowed2_[1])) != 0) return false;
    Pack3 on_first = eight(Vec3f()), on_second = on_first;
    for (int i = 0; i < count_; ++i) {
      const Pack3 way_first = ways_[i].of_run(0), way_second = ways_[i].of_run(1);
      const Float8 parted =
          across_lanes(dot(way_first, first) + dot(way_second, second), [](Float8 a, Float8 b) { return a + b; });
      const Float8 push = most(pushes_[i] - stiffnesses_[i] * parted, Float8{});
      on_first += way_first * push;
      on_second += way_second * push;
    }
    forces.put(controls[0], forces.pack(controls[0]) + on_first);
    forces.put(controls[1], forces.pack(controls[1]) + on_second);
    return true;
  }

  void prefetch(int springs) const {
    const char* first = reinterpret_cast<const char*>(this);
    for (const char* at = first; at < reinterpret_cast<const char*>(&ways_[0] + springs); at += 64)
      __builtin_prefetch(at);
  }
  int springs() const { return count_; }

 private:
  static constexpr int kMostSprings = kRunSegments;

  /// How a spring's length follows the control points. In 16 bits, since reading the models is most of a step.
  struct Way {
    using Short8 = short __attribute__((vector_size(16)));
    static constexpr float kOne = 30000;

    Way() = default;
    explicit Way(const RunPair& way) {
      for (int i = 0; i < 6; ++i) {
        const Float8 value = way[i / 3][i % 3];
        parts[i] = __builtin_convertvector(
            __builtin_convertvector(value + (value < 0 ? eight(-0.5F) : eight(0.5F)), Int8), Short8);
      }
    }
    [[gnu::always_inline]] Pack3 of_run(int run) const {
      const auto part = [&](int i) {
#ifdef __AVX2__
        return Float8(_mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(reinterpret_cast<__m128i>(parts[i]))));
#else
        return __builtin_convertvector(parts[i], Float8);
#endif
      };
      return {part(3 * run), part(3 * run + 1), part(3 * run + 2)};
    }

    Short8 parts[6] = {};
  };

  int count_ = 0, key_ = 0;  ///< `key_` is the control point by which the set's shift is judged between turns
  Vec3f key_move_;
  float pushes_[kMostSprings]{}, stiffnesses_[kMostSprings]{};
  RunPair shape_{};
  std::array<Float8, 2> allowed2_{};
  Way ways_[kMostSprings];
};

}  // namespace toile::sim::yarn
