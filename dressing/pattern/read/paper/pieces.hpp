// Outlines sorted into pieces: which is the cut line and which the sewing line, and which are one piece's sizes.
#pragma once

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {

/// `loops` are largest first. The pieces come size by size from the smallest, and in each in the file's order.
std::vector<TracedPiece> pieces_of(const std::vector<Shape>& loops, const std::vector<std::string>& sizes,
                                   Paper& paper);

}  // namespace toile::paper
