// Where two colliders close on the cloth, no impulse can satisfy both. The paper's section 6 lets such colliders
// deform. Here a moving prop turns soft only where it pinches, so that it stays whole when it merely strikes the cloth.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::impulses {

/// From the contacts as they are grouped. It only ever sets a mark.
void soften_where_pinching(const State& state, std::string& softened);

}  // namespace toile::sim::impulses
