// What keeps up a waist that is wider than the hips: a belt, or a drawstring or elastic that is cut to the wearer.
#pragma once

#include "core/sewing_plan.hpp"
#include "dressing/placement/arrangement.hpp"

namespace toile::placement {

/// Along the garment's free upper edge, and as long as the body is round there. Empty if it stays up by itself.
std::vector<Cord> belt_of(const Body& body, const MeshedPanels& pieces, const Arrangement& arrangement,
                          const std::vector<int>& first_vertex);

}  // namespace toile::placement
