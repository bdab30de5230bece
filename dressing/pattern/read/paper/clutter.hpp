// What is drawn round and over the pieces and is no part of them: page grids, frames, construction lines, title blocks.
#pragma once

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {

/// Takes off equal rectangles, and evenly ruled lines, that other lines run across.
void drop_grids(Paper& paper);

/// These take loops that are sorted largest first.
void drop_frames(std::vector<Shape>& loops, Paper& paper);
/// Whether there were any.
bool drop_construction(std::vector<Shape>& loops, Paper& paper);

/// Why an outline with no sewing line or grain is no piece, as in "a box of text"; empty if it may be one.
std::string why_no_piece(const Shape& outline, const std::vector<Shape>& all, const Paper& paper);

}  // namespace toile::paper
