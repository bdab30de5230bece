// Plies, linings and fusing, as the weight and stiffness that they add to the shell's faces.
#pragma once

#include "core/makeup.hpp"
#include "sim/garment/wardrobe.hpp"

namespace toile::sim {

/// The cloth of one garment's plies, in their order, and of its lining.
struct MakeupFabrics {
  std::vector<Fabric> plies;  ///< those that it lacks are of their panel's cloth
  Fabric lining{.density = 0.07, .warp_bend = 2e-6, .weft_bend = 2e-6};
};

/// Sets `scene.reinforcement_of_face` and `scene.ironed`. The seams must be welded, since plies carry on across them.
void reinforce(Wardrobe& wardrobe, const std::vector<Makeup>& makeup, const std::vector<MakeupFabrics>& fabrics);

}  // namespace toile::sim
