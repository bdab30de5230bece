// What the cutting table needs beyond the sewing lines: allowances, and a lay of the pieces on cloth or paper.
#pragma once

#include "dressing/pattern/design.hpp"

namespace toile {

/// Whether its cut line lies outside its sewing line, or may do.
bool has_allowance(const Piece& piece);

/// Draws the cut line this far outside every edge but the fold. Sharp corners are squared off, and darts filled.
void add_allowance(Piece& piece, double width);

/// Moves every line and mark.
void shift(Piece& piece, Vec2d offset);

/// With the pieces moved apart, unturned, on a sheet whose lower left corner is the origin.
Design laid_out(Design design);

struct ClothNeed {
  double length = 0;
  std::vector<std::string> too_wide;  ///< the pieces that were left out
};

/// Of a single layer, with each piece as often as it is cut, unfolded, on its grain and one way up, as a nap needs.
/// A marker maker who interlocks the pieces can do with less.
ClothNeed cloth_needed(const Design& design, double width);

}  // namespace toile
