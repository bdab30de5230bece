// Their parts of the Newton step. Each does nothing in a scene that has none.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// As far as the gaps allow. The broad phase must hold the pairs of this state.
void swell_rods(State& state, const StepSettings& settings);

/// Adds to the elastic matrix and force.
void assemble_rods_and_solids(State& state, const Iteration& iteration);

/// Shortens `state.longest_search`, so that no cell turns inside out and no edge of a rod is thrown far from its
/// length.
void stop_before_collapse(State& state);

/// At the end of a step.
void keep_twist(State& state, const Iteration& iteration);

}  // namespace toile::sim::inline TOILE_BACKEND
