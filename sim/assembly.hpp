// Builds the Newton system. Each element is evaluated once, and each vertex then gathers its own row.
#pragma once

#include "sim/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// Starts the matrix and force with membrane, bending, stitches and cords. This matrix is the K that the barriers'
/// stiffnesses read, so nothing else may be added until they have.
void assemble_elasticity(State& state, const Iteration& iteration);

void evaluate_strain_limits(State& state);

/// Adds inertia, air, tethers and the evaluated strain limits.
void assemble_dynamics(State& state, const Iteration& iteration);

}  // namespace toile::sim::inline TOILE_BACKEND
