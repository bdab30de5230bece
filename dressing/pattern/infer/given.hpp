// A seam file with `infer = true` is kept as it is, and the rest is worked out round it.
#pragma once

#include "dressing/pattern/infer/draft.hpp"

namespace toile::infer {

/// Throws InputError for a fault in the file.
Given read_given(std::string_view text, const Path& file, const Design& design);

/// Takes out of the draft whatever the file already sews.
void leave_to_given(const Cutting& cutting, Draft& draft);

}  // namespace toile::infer
