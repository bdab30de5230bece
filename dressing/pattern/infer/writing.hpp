// A draft as the text of a seam file.
#pragma once

#include "dressing/pattern/infer/draft.hpp"
#include "dressing/pattern/infer/propose.hpp"

namespace toile::infer {

/// A seam that is less sure than this is marked UNSURE.
inline constexpr double kSure = 0.75;

/// Sets the text, the confidences and the doubts about seams.
Proposal written(const Cutting& cutting, const Draft& draft);

/// The seam file of a design that has its own stitches.
std::string own_stitches(const Design& design);

std::string in_quotes(std::string_view text);

}  // namespace toile::infer
