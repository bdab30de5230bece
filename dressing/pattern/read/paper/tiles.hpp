// Tapes a document's pages into one sheet, and sets its instructions aside. Tiles must be upright and of one size.
#pragma once

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

struct Page : Ink {
  int number = 0;
  Box box;                 ///< from the origin
  std::vector<Box> clips;  ///< where each stroke shows
  double picture_area = 0;
};

/// Fills the paper's ink, leaves and instructions. Throws InputError where the pages' places are in doubt.
void join_pages(std::vector<Page> pages, const PaperOptions& options, Paper& paper);

}  // namespace toile::paper
