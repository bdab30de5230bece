// Garments that are already on the body: freed from each other, and from the body by growing that inside them.
#pragma once

#include "dressing/placement/dressing.hpp"

namespace toile::placement {

/// Innermost first. `body` may be empty.
Dressed as_given(const Body& body, std::vector<Garment> garments);

}  // namespace toile::placement
