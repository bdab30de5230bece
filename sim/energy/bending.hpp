// Hinge bending after Grinspun et al. 2003, "Discrete Shells", with the plate of sim/model/rest_hinges.cpp.
// ½θᵀKθ in the hinges' angles from rest, where K couples the three hinges of each face. The gradient is exact. The
// Hessian is k∇θ∇θᵀ hinge by hinge: the couplings would widen the matrix by half, so k is raised to cover them, and the
// term in ∇²θ is indefinite and thousands of times smaller than the membrane's stiffness in the same directions.
#pragma once

#include "sim/energy/deformation.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// Of the true stiffness, in any mode. Newton's method without a line search needs over a half.
inline constexpr double kLeastSolvedBending = 0.75;

/// std::atan2 to float's precision, by Abramowitz and Stegun's 4.4.49, in a quarter of the time.
TOILE_HD inline float angle_of(float sine, float cosine) {
  const float y = std::abs(sine), x = std::abs(cosine);
  const float t = lesser(x, y) / greater(greater(x, y), 1e-37F), s = t * t;
  const float high = ((0.0028662257F * s - 0.0161657367F) * s + 0.0429096138F) * s - 0.0752896400F;
  const float low = ((0.1065626393F * s - 0.1420889944F) * s + 0.1999355085F) * s - 0.3333314528F;
  const float small = t + t * s * (low + high * square(s * s));
  const float acute = y > x ? static_cast<float>(kPi / 2) - small : small;
  return std::copysign(cosine < 0 ? static_cast<float>(kPi) - acute : acute, sine);
}

struct HingeShape {
  float angle;
  Float4 slope[4];  ///< of the angle, for each vertex
};

/// Vertices 0 and 1 are the edge, 2 and 3 the wings. The angle is positive when the wings rise on the side from which
/// 0, 1, 2 run counter-clockwise.
TOILE_HD inline HingeShape shape_of(const RestHinge& hinge, const Vec3d* x) {
  const Vec3d origin = x[hinge.vertex[0]];
  const Vec3f edge = (x[hinge.vertex[1]] - origin).as<float>();
  const Vec3f wing_a = (x[hinge.vertex[2]] - origin).as<float>();
  const Vec3f wing_b = (x[hinge.vertex[3]] - origin).as<float>();
  const Vec3f normal_a = cross(edge, wing_a);
  const Vec3f normal_b = cross(wing_b, edge);
  const float length2 = greater(norm2(edge), 1e-16F);
  const float length = std::sqrt(length2);
  // A crushed face has no direction to speak of, and would be infinitely stiff.
  const Float4 a = packed(normal_a) * (length / greater(norm2(normal_a), hinge.crushed));
  const Float4 b = packed(normal_b) * (length / greater(norm2(normal_b), hinge.crushed));
  const Float4 far_end = a * (-dot(wing_a, edge) / length2) + b * (-dot(wing_b, edge) / length2);
  return {angle_of(dot(wing_b, normal_a) * length, dot(normal_a, normal_b)),
          {Float4{} - a - b - far_end, far_end, a, b}};
}

class Bending {
 public:
  /// `viscosity` is the damping time over the step; `bending_scale` scales the stiffness.
  TOILE_HD Bending(const RestHinge& hinge, const Vec3d* x, const Vec3d* before, float viscosity,
                   float bending_scale = 1) {
    const HingeShape shape = shape_of(hinge, x);
    for (int i = 0; i < 4; ++i) slope_[i] = shape.slope[i];
    const float change = viscosity > 0 ? shape.angle - shape_of(hinge, before).angle : 0;
    angle_ = shape.angle;
    load_ = bending_scale * (shape.angle - hinge.angle + viscosity * change);
    stiffness_ = bending_scale * hinge.solved_stiffness * (1 + viscosity);
  }

  /// Once all the hinges are evaluated, and before `gradient`.
  TOILE_HD void find_moment(const RestHinge& hinge, const Bending* all) {
    float moment = hinge.stiffness * load_;
    for (const Coupling& other : hinge.coupled)
      moment += other.hinge < 0 ? 0 : other.stiffness * all[other.hinge].load_;
    moment_ = moment;
  }

  /// After `find_moment`.
  TOILE_HD void add_friction(float moment, float stiffness) {
    moment_ += moment;
    stiffness_ += stiffness;
  }

  TOILE_HD float angle() const { return angle_; }
  TOILE_HD Float4 gradient(int a) const { return slope_[a] * moment_; }
  TOILE_HD Block3x3 hessian(int a, int b) const { return outer(slope_[a] * stiffness_, slope_[b]); }

 private:
  Float4 slope_[4];
  float angle_, load_, stiffness_, moment_ = 0;
};

}  // namespace toile::sim::inline TOILE_BACKEND
