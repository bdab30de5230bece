// A quick, coarse drape, which tells apart ways of sewing a pattern that are about equally likely on paper.
#pragma once

#include "dressing/placement/dressing.hpp"

namespace toile {

/// Whether it can be placed, sewn and put on, and then stays on. The cloth is a forgiving knit.
bool passes_trial(const Body& body, const Pattern& pattern);

}  // namespace toile
