// Sewn rightly, a garment is a sphere with holes. A seam that runs the wrong way adds a handle or a twist, which the
// Euler characteristic shows before anything is simulated. Two wrong seams that cancel are not seen.
#pragma once

#include "dressing/pattern/pattern.hpp"

namespace toile::placement {

/// The seams that would untwist the garment if they ran the other way; none if it is sound, or has a handle by design.
std::vector<int> twisted_seams(const Pattern& pattern);

std::string name_of(const Pattern& pattern, const Seam& seam);

}  // namespace toile::placement
