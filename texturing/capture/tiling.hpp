#pragma once

#include "texturing/btf/packed.hpp"

namespace toile {

/// Cuts the right and the bottom off where the weave is in step with the left and the top, and fades what is cut off
/// into those.
void make_tile(PackedBtf& btf);

}  // namespace toile
