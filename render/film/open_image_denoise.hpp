// Intel's Open Image Denoise, which is loaded when it is asked for, so that toile builds and runs without it.
#pragma once

#include <string>

#include "render/film/denoise.hpp"

namespace toile {

/// Empty if it can be loaded: from the file that TOILE_OIDN names, or else from the system's libraries.
std::string why_no_open_image_denoise();

/// Clears the subject's noise, and not the floor's. `white` is the luminance that is shown as white.
void open_image_denoise(DenoiserBuffers& estimate, float white);

}  // namespace toile
