// A measured curve of stress against strain, as straight lines between its knots. It is kept as a multiple of the
// modulus at the origin, so that softening a fabric softens all of its curve.
#pragma once

#include <span>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile::sim {

struct StressCurve {
  static constexpr int kMostKnots = 15;

  /// From each knot's strain on, the slope is the knot's. Before the first, and with none, it is 1.
  struct Knot {
    float strain = 0, slope = 1;
  };
  struct Reading {
    float stress, slope;
  };

  int count = 0;
  Knot knots[kMostKnots];

  TOILE_HD Reading at(float strain) const {
    Reading reading{strain, 1};
    for (int k = 0; k < count && strain > knots[k].strain; ++k)
      reading = {reading.stress + (knots[k].slope - reading.slope) * (strain - knots[k].strain), knots[k].slope};
    return reading;
  }
};

struct MeasuredStress {
  double modulus;
  StressCurve curve;
};

/// `points` are (strain, stress), both rising from beyond the origin. Of too many, those that matter least are dropped.
/// The last line runs on past the last point.
MeasuredStress through_points(std::span<const Vec2d> points);

/// A curve of which a lab gives one point. `linearity` is KES's LT: the area under it, over that under the secant.
std::vector<Vec2d> stiffening_to(Vec2d point, double linearity);

}  // namespace toile::sim
