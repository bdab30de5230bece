#pragma once

#include "sim/garment/loose_things.hpp"
#include "sim/garment/wardrobe.hpp"

namespace toile::sim {

bool has_drawstrings(const std::vector<Makeup>& makeup);

/// Adds a strand for each end, tied at its eyelet and laid out as nearly downwards as there is room for. One that
/// another garment covers is left out, with a warning.
void hang_drawstrings(const Wardrobe& wardrobe, const std::vector<Makeup>& makeup, LooseThings& things);

}  // namespace toile::sim
