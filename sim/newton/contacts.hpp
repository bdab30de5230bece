// From the broad phase's pairs to barrier and friction forces. Two edges count only where both closest points are
// interior; a point and a triangle count wherever, so a point that faces an edge or a vertex is pushed once for each
// of the faces there. A rod has no faces, so its edges count wherever.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct FloorGaps {
  const Vec3d* x;
  const Core* cores;  ///< or null
  const float* reach;
  float widest, swell;

  TOILE_HD bool is_rod(int i) const { return cores != nullptr && cores[i].rod >= 0; }
  TOILE_HD double gap(int i) const { return is_rod(i) ? x[i].y - cores[i].radius * swell : x[i].y; }
  TOILE_HD float max_gap(int i) const { return is_rod(i) ? lesser(widest, reach[i]) : widest; }
};
FloorGaps floor_gaps(const State& state, const StepSettings& settings);

void find_contacts(State& state, const Iteration& iteration);

/// Sets the colliders' entries of `state.move`. A vertex that is about to crush the cloth waits, as flesh gives way.
/// Leaves the longest move in `state.longest_push`.
void plan_colliders(State& state, const Iteration& iteration);

/// Reads the elastic matrix.
void evaluate_contacts(State& state, const Iteration& iteration);

void assemble_contacts(State& state);

}  // namespace toile::sim::inline TOILE_BACKEND
