// What each piece is and which way up it goes: from the job, else its name and label, else its seams.
#pragma once

#include "dressing/placement/pieces.hpp"

namespace toile::placement {

/// Sets each piece's role, and turns it upright.
void decide_roles(Pieces& pieces, const Pattern& pattern, const PanelChoices& choices);

}  // namespace toile::placement
