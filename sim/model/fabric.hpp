#pragma once

#include "sim/model/stress_curve.hpp"

namespace toile::sim {

/// SI units.
struct Fabric {
  double density = 0.15;  ///< kg/m²
  double thickness = 0.32e-3;
  double warp_stretch = 261, weft_stretch = 261, shear = 30;  ///< N/m
  double warp_bend = 5e-6, weft_bend = 5e-6;                  ///< N·m
  double friction = 0.4;
  double strain_limit = 0.06;
  double damping = 0;  ///< s: viscous stress over elastic stress, per unit of strain rate over strain
  /// How the stress departs from each modulus, which is then the slope at the origin.
  StressCurve warp_curve, weft_curve, shear_curve;
  /// The width of the loop between bending and unbending (KES's 2HB, in N·m/m), and in shear (2HG, in N/m).
  double warp_bend_hysteresis = 0, weft_bend_hysteresis = 0, shear_hysteresis = 0;
  double creasing = 0.5;                ///< the share of a sharp fold that stays, in wrinkles finer than the mesh
  double warp_curl = 0, weft_curl = 0;  ///< 1/m at rest; positive where it rolls up with its face outside
};

}  // namespace toile::sim
