// The tensile and pure bending tests of Kawabata 1980, "The Standardization and Analysis of Hand Evaluation" (KES-FB1
// and FB2), run in the solver. The forces are read from the clamps.
#pragma once

#include "sim/newton/barrier_solver.hpp"

namespace toile::sim {

/// The force in N/m at each of the rising strains, for a strip with its warp at `grain` radians to its length.
std::vector<double> tensile_test(const Fabric& fabric, double grain, const std::vector<double>& strains,
                                 Device device = Device::cpu);

struct PureBending {
  double rigidity;    ///< B: the slope from 50 to 150 m⁻¹
  double hysteresis;  ///< 2HB: the width of the loop at 100 m⁻¹
};

/// Bends to 250 m⁻¹ and back.
PureBending bending_test(const Fabric& fabric, double grain, Device device = Device::cpu);

}  // namespace toile::sim
