// A strap is sewn only at its ends, and is bent in one plane from one to the other: over a shoulder, behind the neck or
// round the back.
#pragma once

#include "dressing/placement/arrangement.hpp"

namespace toile::placement {

/// Empty if neither of its ends is sewn to a placed piece, or there is no room.
Mesh hang_strap(const MeshedPanels& pieces, int strap, const Arrangement& placed, const ThinBody& body,
                const Obstacles& obstacles);

}  // namespace toile::placement
