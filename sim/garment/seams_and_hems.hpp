#pragma once

#include "sim/garment/wardrobe.hpp"

namespace toile::sim {

/// Thread draws a seam or hem a little short, and its allowances make it stiff and heavy, so the cloth beside it
/// puckers. Only a fine mesh can show that. For the garments that `parts` refined, once they are reinforced.
void stitch_seams_and_hems(Wardrobe& wardrobe, const std::vector<int>& parts);

}  // namespace toile::sim
