// The altered pattern itself: its sewing lines, and all that follows them.
#pragma once

#include "dressing/pattern/alter/warp.hpp"
#include "dressing/pattern/seams/plan.hpp"

namespace toile::alter {

struct Redrawn {
  Design design;
  std::string seams;                   ///< the seam file, with its places moved
  std::vector<std::string> unaltered;  ///< the pieces that are in no seam, and are like none that is
};

/// Cut lines keep their allowances. Notches, darts and marks move with the cloth, and so do facings and spare pieces
/// such as linings. A pocket keeps its size. `seams` is the text that the plan was read from.
Redrawn redraw(const Design& design, const SeamPlan& plan, const std::string& seams, std::vector<Warp> warps);

}  // namespace toile::alter
