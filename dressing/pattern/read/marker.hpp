// A marker is the lay of pieces on a length of cloth, and is drawn inside that cloth's rectangle.
#pragma once

#include "dressing/pattern/read/tracing.hpp"

namespace toile {

/// Removes each upright rectangle that other outlines are laid out in. Gives whether there was one.
bool remove_borders(std::vector<DrawingEntity>& entities);

}  // namespace toile
