#pragma once

#include "core/io/drawing.hpp"
#include "dressing/pattern/design.hpp"

namespace toile::fitting {

/// Each piece's new sewing line over its old one, with how much each edge has changed.
Drawing draw_overlay(const Design& before, const Design& after);

}  // namespace toile::fitting
