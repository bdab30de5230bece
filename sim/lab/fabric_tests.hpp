// The textile lab's tests, run in the solver with its usual settings: the drape coefficient of Cusick 1965, "The
// dependence of fabric drape on bending and shear stiffness", and the cantilever of Peirce 1930, "The handle of cloth
// as a measurable quantity".
#pragma once

#include "sim/newton/barrier_solver.hpp"

namespace toile::sim {

inline constexpr double kCusickDisc = 0.09, kCusickSpecimen = 0.15;  // radii

struct CusickDrape {
  double coefficient;  ///< the share of the overhanging ring that still casts a shadow
  Mesh cloth;
};

/// The coefficient is the mean of six specimens, as in a lab, since each may fall into another of several drapes.
CusickDrape cusick_test(const Fabric& fabric, double edge = 0.005, Device device = Device::cpu);

struct Cantilever {
  double overhang, drop;
  double bending_length;       ///< by Peirce's formula, from the angle of the chord
  std::vector<Vec2d> profile;  ///< from the clamp to the tip
};

/// A strip with its warp at `grain` radians to its length, in `rows` of triangles.
Cantilever cantilever_test(const Fabric& fabric, double grain, double overhang, int rows = 12,
                           Device device = Device::cpu);

/// (B / ρg)^⅓ for a strip at `grain` to the warp. At twice this overhang the chord slopes by about 41.5°.
double bending_length_of(const Fabric& fabric, double grain);

}  // namespace toile::sim
