#pragma once

#include <optional>
#include <string_view>

#include "core/geometry/vec.hpp"

namespace toile {

/// Linear, from sRGB as "#rrggbb", "rgb(r, g, b)" or "rgba(r, g, b, a)".
std::optional<Vec3f> parse_web_colour(std::string_view text);

}  // namespace toile
