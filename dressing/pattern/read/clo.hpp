// CLO's pattern JSON. The format has no specification: its fields are as other programs read and write them.
#pragma once

#include <string_view>

#include "dressing/pattern/design.hpp"

namespace toile {

/// Whether it has a PatternList at its top. May throw InputError if it is not JSON.
bool is_clo(std::string_view text, const Path& file);

/// Seams that a single sheet cannot hold are left out, each kind with a remark.
Design parse_clo(std::string_view text, const Path& file, const PatternOptions& options);

}  // namespace toile
