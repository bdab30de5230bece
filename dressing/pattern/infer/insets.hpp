// Pieces that are set into a part edge by edge, where their lengths were drafted from its own.
#pragma once

#include "dressing/pattern/infer/parts.hpp"

namespace toile::infer {

/// Fills the slits of a skirt with triangles. False if there are none to fill.
bool set_godets(const Cutting& cutting, Part& part);

/// Builds a collar, lapels or a hood along a neckline that is drawn in whole edges. False unless something fits.
bool set_neckwear(const Cutting& cutting, Part& part);

}  // namespace toile::infer
