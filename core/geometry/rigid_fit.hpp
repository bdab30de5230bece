#pragma once

#include <array>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

struct RigidMotion2d {
  double angle;
  Vec2d from, to;

  Vec2d operator()(Vec2d point) const { return to + rotated(point - from, angle); }
};

/// The least-squares motion of the first points onto the second.
inline RigidMotion2d rigid_fit(const std::vector<std::array<Vec2d, 2>>& pairs) {
  RigidMotion2d fit{};
  for (const auto& [from, to] : pairs) {
    fit.from += from / static_cast<double>(pairs.size());
    fit.to += to / static_cast<double>(pairs.size());
  }
  Vec2d turn;
  for (const auto& [from, to] : pairs)
    turn += Vec2d{dot(from - fit.from, to - fit.to), cross(from - fit.from, to - fit.to)};
  fit.angle = std::atan2(turn.y, turn.x);
  return fit;
}

}  // namespace toile
