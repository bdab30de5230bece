// Apart from the reading of images, so that a job's settings can use it without linking OpenImageIO.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace toile {

nlohmann::json parse_u3m(std::string_view bytes, const Path& file);

/// The images that a .u3m names and that exist; none for a .u3ma, which holds its own.
std::vector<Path> images_of_u3m(const Path& file);

/// The file of force curves that a .u3m names; empty if it names none.
Path physics_of_u3m(const Path& file);

}  // namespace toile
