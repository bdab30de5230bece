// The stretch and shear conditions of Baraff and Witkin 1998, "Large Steps in Cloth Simulation", section 4.2:
// ½k(|F|−1)² along weft and warp, and ½G(F_weft·F_warp)² in shear, per area. The yarns do not narrow each other,
// and give way in compression past the face's buckling strain. Where a fabric has measured curves, they take the
// place of the straight lines.
#pragma once

#include "sim/energy/deformation.hpp"
#include "sim/energy/hysteresis.hpp"

namespace toile::sim::inline TOILE_BACKEND {

class Membrane {
 public:
  /// `viscosity` is the damping time over the step; it resists the change from `before`.
  /// `curves` are the face's own, and `slipped` is the shear at which its friction rests; either may be null.
  TOILE_HD Membrane(const RestFace& face, const Deformation& f, const Deformation& before, float viscosity,
                    HessianKind kind, const MembraneCurves* curves = nullptr, const float* slipped = nullptr)
      : f_(f),
        weft_(yarn(f.weft, before.weft, face.area * face.stretch.x, face, viscosity, kind,
                   curves != nullptr ? &curves->weft : nullptr)),
        warp_(yarn(f.warp, before.warp, face.area * face.stretch.y, face, viscosity, kind,
                   curves != nullptr ? &curves->warp : nullptr)) {
    const float shear = dot3(f.weft, f.warp);
    const StressCurve::Reading sheared = read(curves != nullptr ? &curves->shear : nullptr, std::abs(shear), kind);
    shear_stress_ = face.area * face.shear *
                    (std::copysign(sheared.stress, shear) + viscosity * (shear - dot3(before.weft, before.warp)));
    shear_stiffness_ = face.area * face.shear * (sheared.slope + viscosity);
    if (slipped != nullptr) {
      const float resistance = face.area * face.shear_friction / greater(std::abs(shear - *slipped), kSlipShear);
      shear_stress_ += resistance * (shear - *slipped);
      if (kind == HessianKind::safe || std::abs(shear - *slipped) < kSlipShear) shear_stiffness_ += resistance;
    }
    // The stress couples weft and warp with eigenvalues ±stress; this keeps the positive one.
    coupling_ = kind == HessianKind::exact ? shear_stress_ : shear_stress_ / 2;
    if (kind == HessianKind::safe) {
      weft_.across += std::abs(coupling_);
      warp_.across += std::abs(coupling_);
    }
  }

  /// Newton's method takes a turn for a straight move, which stretches a yarn by half the square of the angle. This
  /// adds the force of that stretch for the `expected` change, so that the direction draws it in again.
  TOILE_HD void anticipate(const Deformation& expected) {
    constexpr float kNotableTurn = 0.1F;  // a smaller one would only stir up the stiff yarns
    constexpr float kWildTurn = 1;        // and a guess of a larger one is worth nothing
    const float turn2 = dot3(expected.weft, expected.weft) + dot3(expected.warp, expected.warp);
    if (turn2 < square(kNotableTurn) || turn2 > square(kWildTurn)) return;
    weft_.anticipate(f_.weft, expected.weft);
    warp_.anticipate(f_.warp, expected.warp);
    shear_stress_ += shear_stiffness_ * dot3(expected.weft, expected.warp);
  }

  TOILE_HD const Deformation& deformation() const { return f_; }

  TOILE_HD Float4 gradient(Vec2f a) const {
    return f_ * Vec2f{weft_.tension * a.x + shear_stress_ * a.y, warp_.tension * a.y + shear_stress_ * a.x};
  }

  TOILE_HD Block3x3 hessian(Vec2f a, Vec2f b) const {
    const float k = shear_stiffness_;
    return outer(f_ * Vec2f{weft_.along * a.x * b.x + k * a.y * b.y, k * a.x * b.y}, f_.weft) +
           outer(f_ * Vec2f{k * a.y * b.x, warp_.along * a.y * b.y + k * a.x * b.x}, f_.warp) +
           identity_times(weft_.across * a.x * b.x + warp_.across * a.y * b.y + coupling_ * (a.x * b.y + a.y * b.x));
  }

 private:
  /// For one column F: gradient = tension F, Hessian = along F Fᵀ + across I.
  struct Yarn {
    float tension, along, across;

    TOILE_HD void anticipate(const Float4& now, const Float4& change) {
      const float length2 = greater(dot3(now, now), 1e-6F);
      tension += (along + across / length2) * (dot3(change, change) - square(dot3(change, now)) / length2) / 2;
    }
  };

  /// Where a curve softens, Newton's method is given the secant, or it would overshoot to the other side for ever.
  TOILE_HD static StressCurve::Reading read(const StressCurve* curve, float strain, HessianKind kind) {
    if (curve == nullptr || strain <= 0) return {strain, 1};
    const StressCurve::Reading reading = curve->at(strain);
    return {reading.stress,
            kind == HessianKind::safe ? greater(reading.slope, reading.stress / strain) : reading.slope};
  }

  TOILE_HD static Yarn yarn(const Float4& now, const Float4& before, float modulus, const RestFace& face,
                            float viscosity, HessianKind kind, const StressCurve* curve) {
    const float length = greater(std::sqrt(dot3(now, now)), 1e-3F);
    const float buckled = lesser(length - 1 + face.buckling_strain, 0.F);
    const float change = viscosity > 0 ? length - std::sqrt(dot3(before, before)) : 0;
    const StressCurve::Reading stretched = read(curve, length - 1, kind);
    const float tension =
        modulus * (stretched.stress - (1 - face.buckled_share) * buckled + viscosity * change) / length;
    const float stiffness = modulus * ((buckled < 0 ? face.buckled_share : stretched.slope) + viscosity);
    const float across = kind == HessianKind::exact ? tension : std::abs(tension);
    return {tension, (stiffness - across) / square(length), across};
  }

  Deformation f_;
  Yarn weft_, warp_;
  float shear_stress_, shear_stiffness_, coupling_;
  [[maybe_unused]] float unused_[3] = {};  // no padding, so that the checked back end can compare bytes
};

}  // namespace toile::sim::inline TOILE_BACKEND
