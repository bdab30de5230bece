// What the lines and words in a piece say: its name, count, notches, grain and fold.
#pragma once

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {

/// One size of one piece.
struct Figure {
  const Shape* cut = nullptr;
  const Shape* sewing = nullptr;
  std::vector<const Shape*> inner;
};

/// With its lines and marks, but no words.
TracedPiece read_marks(const Figure& figure, const Paper& paper);

/// Sets the name, count and description from the labels in or beside a piece, and the group that it is alone in.
void read_title(std::vector<const Label*> labels, const std::string& group, TracedPiece& piece);

}  // namespace toile::paper
