// Round rods that are straight at rest, after Bergou et al. 2008, "Discrete Elastic Rods", sections 4 to 7. Their twist
// spreads evenly at once, so it needs no unknowns of its own: the centre line carries it by its holonomy. Curvature is
// 2 sin(φ/2), where the paper has the tangent, which would be infinite where a coarse rod doubles back.
#pragma once

#include "sim/energy/deformation.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// s: it takes the ringing out of a cord that is jerked taut.
inline constexpr float kRodDamping = 0.002F;

/// For the end from which `offset` is measured. `viscosity` is the damping time over the step.
TOILE_HD inline PointTerm rod_stretch(const RestSegment& segment, const Float4& offset, const Float4& before,
                                      float viscosity, HessianKind kind) {
  const float length = greater(std::sqrt(dot3(offset, offset)), 1e-3F * segment.length);
  const float change = length - std::sqrt(dot3(before, before));
  const float tension = segment.stiffness * (length - segment.length + viscosity * change) / length;
  return {offset * tension, axial(offset * (1 / length), segment.stiffness * (1 + viscosity),
                                  kind == HessianKind::exact ? tension : std::abs(tension))};
}

struct Tangents {
  Vec3f unit[2];
  float length[2];
};

TOILE_HD inline Tangents tangents_of(const RestJoint& joint, const Vec3d* x) {
  Tangents tangents;
  for (int k = 0; k < 2; ++k) {
    const Vec3f edge = (x[joint.vertex[k + 1]] - x[joint.vertex[k]]).as<float>();
    tangents.length[k] = greater(norm(edge), 1e-3F * joint.length[k]);
    tangents.unit[k] = edge / tangents.length[k];
  }
  return tangents;
}

/// The twist that a joint gains as its edges turn without spinning: the area that their tangents sweep on the sphere.
TOILE_HD inline float holonomy(const Tangents& before, const Tangents& now) {
  const auto area = [](const Vec3f& a, const Vec3f& b, const Vec3f& c, const Vec3f& was) {
    return 2 * std::atan2(dot(cross(a, b - a), c - was), 1 + dot(a, b) + dot(b, c) + dot(c, a));
  };
  return area(before.unit[0], before.unit[1], now.unit[0], before.unit[0]) +
         area(now.unit[0], before.unit[1], now.unit[1], before.unit[1]);
}

/// Bending, and the twist of the span that the joint lies in.
class RodJoint {
 public:
  TOILE_HD RodJoint(const RestJoint& joint, const Vec3d* x, float torque) : bend_(joint.bend) {
    const Tangents t = tangents_of(joint, x);
    const Vec3f turn = t.unit[1] - t.unit[0];
    const Vec3f half_binormal = cross(t.unit[0], turn) / greater(1 + dot(t.unit[0], t.unit[1]), 0.05F);
    for (int k = 0; k < 2; ++k) {
      const Vec3f across = (turn - t.unit[k] * dot(turn, t.unit[k])) * (k == 0 ? -joint.bend : joint.bend);
      by_edge_[k] = packed((across + half_binormal * torque) / t.length[k]);
      per_length_[k] = 1 / t.length[k];
    }
    // The twist's Hessian is dense and indefinite. Joint by joint its rank-one part is under the first of these, and
    // the rest is under half the bending and the second.
    binormal_ = packed(half_binormal) * (torque != 0 ? std::sqrt(joint.twist) : 0);
    tautness_ = square(torque) / (4 * joint.bend);
  }

  TOILE_HD Float4 gradient(int a) const { return by_edge_[0] * sign(0, a) + by_edge_[1] * sign(1, a); }

  TOILE_HD Block3x3 hessian(int a, int b) const {
    const float a0 = sign(0, a) * per_length_[0], a1 = sign(1, a) * per_length_[1];
    const float b0 = sign(0, b) * per_length_[0], b1 = sign(1, b) * per_length_[1];
    return identity_times(bend_ * (a1 - a0) * (b1 - b0) + tautness_ * (a0 * b0 + a1 * b1)) +
           outer(binormal_ * (a0 + a1), binormal_ * (b0 + b1));
  }

 private:
  TOILE_HD static float sign(int edge, int corner) { return corner == edge ? -1.F : corner == edge + 1 ? 1.F : 0.F; }

  Float4 by_edge_[2], binormal_;
  float per_length_[2], bend_, tautness_;
};

/// How far along `change`, up to `longest`, an edge gains at most a tenth of its length and loses at most half.
TOILE_HD inline float time_near_length(const Float4& edge, const Float4& change, float longest) {
  constexpr float kMostGain = 1.1F * 1.1F - 1;
  const float a = dot3(change, change), b = dot3(edge, change), c = dot3(edge, edge);
  const float divisor = b + std::sqrt(b * b + kMostGain * a * c);
  const float until_long = divisor * longest > kMostGain * c ? kMostGain * c / divisor : longest;
  return -b * until_long > c / 2 ? c / (-2 * b) : until_long;
}

}  // namespace toile::sim::inline TOILE_BACKEND
