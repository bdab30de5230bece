// The shots that shops take of garments off the body. Each begins from the garment as it was worn, which is open and
// free of crossings.
#pragma once

#include "sim/garment/wardrobe.hpp"

namespace toile::sim {

enum class Display : std::uint8_t { worn, hanger, flat };

/// Left, then right.
struct Shoulders {
  std::array<Vec3d, 2> neck, tip;
};

struct Hangers {
  Mesh bars;   ///< that the cloth hangs on
  Mesh hooks;  ///< with the clips; only drawn
  std::vector<BoundaryCondition> holds;
};

/// Moves the garments side by side, each with a hanger: inside its shoulders, or else clipped to its top edge.
Hangers hang_up(Wardrobe& wardrobe, const Shoulders& shoulders);

/// Moves the garments side by side, on their backs just above the floor, with their tops towards -Z.
void lay_down(Wardrobe& wardrobe);

}  // namespace toile::sim
