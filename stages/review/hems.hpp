// A hem is a free edge that ends the cloth downwards, or towards the hand. Collars and other edges above the armpits
// are left out.
#pragma once

#include <string>

#include "stages/review/wearer.hpp"

namespace toile::review {

struct HemRow {
  std::string name;                     ///< "hem", "left sleeve", "right leg" and so on
  double front, back, lowest, highest;  ///< heights above the floor
  std::string landmark;                 ///< the nearest of the body's
  double above_landmark;                ///< of the hem's middle; along the arm for a sleeve
  Vec3d middle;
};

std::vector<HemRow> hem_rows(const Mesh& cloth, const Wearer& wearer);

}  // namespace toile::review
