#pragma once

#include "sim/newton/barrier_solver.hpp"

namespace toile::sim {

/// A small sheet over a rising wedge: every kernel has work to do within a few steps.
Scene comparison_scene();

/// Where the cloth is after those steps.
std::vector<Vec3d> run_comparison(Stepper& solver, int steps);

struct SkirtRun {
  std::size_t vertices;
  double seconds;     ///< on the clock
  double hem_height;  ///< its mean, at the end
};

/// A circle skirt of a garment's size falls on a dress form for half a second. Throws if it ends with a crossing.
SkirtRun drop_a_skirt(Device device);

}  // namespace toile::sim
