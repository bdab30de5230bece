// Pieces that are drawn as each other's mirror image and worn so, and pieces that are their own.
#pragma once

#include "dressing/pattern/alter/worn.hpp"

namespace toile::alter {

struct Twins {
  std::array<int, 2> pieces;
  int turn;      ///< corner i of the first is corner turn - i of the second
  Vec2d mirror;  ///< the direction of the line in which the first is reflected
};

std::vector<Twins> twins_of(const Design& design, const Worn& worn);

}  // namespace toile::alter
