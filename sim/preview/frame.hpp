#pragma once

#include "sim/linear/block.hpp"

namespace toile::sim::preview {

inline float length(Float4 a) { return std::sqrt(dot3(a, a)); }
inline Float4 unit(Float4 a) { return a * (1 / std::sqrt(dot3(a, a) + 1e-30F)); }
inline Float4 cross3(Float4 a, Float4 b) {
  const auto next = [](Float4 v) { return __builtin_shufflevector(v, v, 1, 2, 0, 3); };
  return next(a * next(b) - next(a) * b);
}

inline Block3x3 product(const Block3x3& a, const Block3x3& b) { return {a * b.x, a * b.y, a * b.z}; }

/// A rigid motion.
struct Frame {
  Block3x3 turn = identity_times(1);
  Float4 origin{};

  Float4 operator()(Float4 local) const { return origin + turn * local; }
  Float4 turned_back(Float4 way) const { return sums_of(turn.x * way, turn.y * way, turn.z * way); }
  Float4 local(Float4 point) const { return turned_back(point - origin); }
};

/// The rotation of the polar decomposition, by Higham's scaled Newton iteration (1986). The cofactors stand for the
/// inverse, so that the matrix may have rank 2, as a flat patch's has.
inline Block3x3 rotation_of(Block3x3 m) {
  const auto scaled = [](const Block3x3& a) {
    return a * std::sqrt(0.75F / (sum3(a.x * a.x + a.y * a.y + a.z * a.z) + 1e-36F));
  };
  for (int step = 0; step < 6; ++step) m = scaled(m) + scaled({cross3(m.y, m.z), cross3(m.z, m.x), cross3(m.x, m.y)});
  return m;
}

}  // namespace toile::sim::preview
