#pragma once

#include "sim/solver.hpp"

namespace toile::sim {

/// A small sheet over a rising wedge: every kernel has work to do within a few steps.
Scene comparison_scene();

/// Where the cloth is after those steps.
std::vector<Vec3d> run_comparison(Solver& solver, int steps);

}  // namespace toile::sim
