// A step of the fabric model by two Newton iterations with no line search, in which what is near repels, with friction.
// The repulsions are solved with the cloth, as Baraff and Witkin's penalties are, where Bridson's follow it: at steps
// of a frame, a garment would otherwise fall through what it hangs from. They are finite, and do not prevent a
// crossing.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::impulses {

/// Leaves the candidate positions in `state.x`. `softened` has a mark for each of the colliders' vertices: see
/// pinching.hpp.
void integrate_with_repulsions(State& state, const Iteration& interval, std::string& softened);

}  // namespace toile::sim::impulses
