// The state of sim/energy/hysteresis.hpp. It acts only in steps that have friction.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// Adds its moments to the evaluated hinges.
void add_bending_friction(State& state);

/// At the end of a step. Unless it `held`, it rests at the cloth's present shape.
void let_yarns_slip(State& state, bool held);

}  // namespace toile::sim::inline TOILE_BACKEND
