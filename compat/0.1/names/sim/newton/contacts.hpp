#pragma once

#include "sim/newton/contacts.hpp"

namespace toile::sim::inline TOILE_BACKEND {

inline float plan_collider_moves(State& state, const Iteration& iteration) {
  plan_colliders(state, iteration);
  return state.longest_push.fetch(0);
}

}  // namespace toile::sim::inline TOILE_BACKEND
