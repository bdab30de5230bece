// The compressible neo-Hookean solid of Bonet and Wood 2008, "Nonlinear Continuum Mechanics for Finite Element
// Analysis", section 6.4.3: ½μ(I − 3) − μ ln J + ½λ ln²J, which is infinite where a cell is flat. Linear tetrahedra are
// too stiff in bending, and the more so as Poisson's ratio nears a half.
#pragma once

#include "sim/energy/deformation.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// A cell as it stands.
struct CellShape {
  Float4 slope[4];   ///< of each corner's shape function
  Block3x3 stretch;  ///< b = FFᵀ
  float volume_ratio;
};

TOILE_HD inline CellShape shape_of(const RestCell& cell, const Vec3d* x) {
  Vec3f side[3];
  Block3x3 f{};
  for (int k = 0; k < 3; ++k) {
    side[k] = (x[cell.vertex[k + 1]] - x[cell.vertex[0]]).as<float>();
    f += outer(packed(side[k]), packed(cell.shape[k + 1]));
  }
  const float six_volumes = dot(side[0], cross(side[1], side[2]));
  CellShape shape{{}, outer(f.x, f.x) + outer(f.y, f.y) + outer(f.z, f.z), std::abs(six_volumes) / (6 * cell.volume)};
  for (int k = 0; k < 3; ++k) {
    shape.slope[k + 1] = packed(cross(side[(k + 1) % 3], side[(k + 2) % 3]) / six_volumes);
    shape.slope[0] -= shape.slope[k + 1];
  }
  return shape;
}

/// The symmetric part of the gradient of a displacement, given at the last three corners less the first.
TOILE_HD inline Block3x3 strain_of(const CellShape& shape, const Float4* moved) {
  Block3x3 strain{};
  for (int k = 0; k < 3; ++k) strain += outer(moved[k], shape.slope[k + 1]) + outer(shape.slope[k + 1], moved[k]);
  return strain * 0.5F;
}

class NeoHookean {
 public:
  /// `viscosity` is the damping time over the step; it resists the change from `before`.
  TOILE_HD NeoHookean(const RestCell& cell, const Vec3d* x, const Vec3d* before, float viscosity, HessianKind kind) {
    const CellShape shape = shape_of(cell, x);
    Float4 moved[3];
    for (int k = 0; k < 3; ++k) {
      moved[k] =
          difference(x[cell.vertex[k + 1]] - before[cell.vertex[k + 1]], x[cell.vertex[0]] - before[cell.vertex[0]]);
    }
    for (int k = 0; k < 4; ++k) slope_[k] = shape.slope[k];
    const float mu = cell.mu * cell.volume;
    lambda_ = cell.lambda * cell.volume;
    const float pressure = mu - lambda_ * std::log(shape.volume_ratio);
    elastic_ = shape.stretch * mu + identity_times(-pressure);  // Kirchhoff's stress
    stress_ = elastic_ + strain_of(shape, moved) * (2 * mu * viscosity);
    shear_ = (kind == HessianKind::safe ? greater(pressure, 0.F) : pressure) + mu * viscosity;
    lift_ = kind == HessianKind::safe ? greater(0.F, -least_eigenvalue_bound(elastic_)) : 0;
  }

  TOILE_HD Float4 gradient(int a) const { return stress_ * slope_[a]; }

  TOILE_HD Block3x3 hessian(int a, int b) const {
    const Float4 &u = slope_[a], &v = slope_[b];
    return outer(u * lambda_, v) + outer(v * shear_, u) +
           identity_times((shear_ + lift_) * dot3(u, v) + dot3(u, elastic_ * v));
  }

 private:
  /// Wolkowicz and Styan 1980: the mean, less √2 standard deviations.
  TOILE_HD static float least_eigenvalue_bound(const Block3x3& m) {
    const float mean = m.trace() / 3;
    const Block3x3 d = m + identity_times(-mean);
    return mean - std::sqrt((dot3(d.x, d.x) + dot3(d.y, d.y) + dot3(d.z, d.z)) * (2.F / 3));
  }

  Float4 slope_[4];
  Block3x3 elastic_, stress_;
  float lambda_, shear_, lift_;
  [[maybe_unused]] float unused_ = 0;
};

/// How far along `move`, up to `longest`, a cell keeps over a quarter of its extent in every direction. So it cannot
/// turn inside out, however it rotates.
TOILE_HD inline float time_before_flat(const RestCell& cell, const Vec3d* x, const Float4* move, float longest) {
  constexpr float kMostSquashed = 0.75F;
  Float4 moved[3];
  for (int k = 0; k < 3; ++k) moved[k] = move[cell.vertex[k + 1]] - move[cell.vertex[0]];
  const Block3x3 e = strain_of(shape_of(cell, x), moved);
  const float rate = std::sqrt(dot3(e.x, e.x) + dot3(e.y, e.y) + dot3(e.z, e.z));
  return rate * longest > kMostSquashed ? kMostSquashed / rate : longest;
}

}  // namespace toile::sim::inline TOILE_BACKEND
