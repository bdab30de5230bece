// ICC profiles, through Little CMS.
#pragma once

#include "core/io/tagged_image.hpp"

namespace toile {

/// As linear Rec. 709, with its alpha: by its profile, or else as sRGB unless it is floating point. `file` is for
/// warnings.
Image linear_colours(TaggedImage tagged, const Path& file);

}  // namespace toile
