// RTI's list of lights: a count, then a line for each photograph with its name and a direction.
#pragma once

#include <string_view>

#include "texturing/capture/capture.hpp"

namespace toile {

/// Names come without their folders, which are usually another machine's. At most 1 MB and 1,500 lights.
std::vector<Shot> parse_lp(std::string_view text, const Path& file);

}  // namespace toile
