// The test square or scale bar, which says how large the drawing is meant to be.
#pragma once

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

struct ScaleMark {
  double drawn = 0, stated = 0;
  bool is_square = false;

  bool agrees() const { return std::abs(drawn / stated - 1) < 0.01; }
};

/// Takes every one off the paper, and gives one that agrees with its words if any does.
std::optional<ScaleMark> take_scale_mark(Paper& paper);

}  // namespace toile::paper
