// From the broad phase's pairs to barrier and friction forces. Two edges count only where both closest points are
// interior; a point and a triangle count wherever, so a point that faces an edge or a vertex is pushed once for each
// of the faces there.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

void find_contacts(State& state, const Iteration& iteration);

/// Sets the colliders' entries of `state.move`. A vertex that is about to crush the cloth waits, as flesh gives way.
/// Leaves the longest move in `state.longest_push`.
void plan_colliders(State& state, const Iteration& iteration);

/// Reads the elastic matrix.
void evaluate_contacts(State& state, const Iteration& iteration);

void assemble_contacts(State& state);

}  // namespace toile::sim::inline TOILE_BACKEND
