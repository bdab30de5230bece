// Straightens a weave by the phase of its strongest waves, as fringes are read in Takeda, Ina and Kobayashi 1982,
// "Fourier-transform method of fringe-pattern analysis". It mends perspective and gentle bowing, not a fold.
#pragma once

#include "core/io/image.hpp"

namespace toile {

/// A little smaller than the picture. Yarns within 10° of its edges are turned onto them.
Image straighten_weave(const Image& colours);

}  // namespace toile
