// Judges a draft as a person would before cutting cloth: is every large piece used, and could it be sewn another way?
#pragma once

#include "dressing/pattern/infer/draft.hpp"
#include "dressing/pattern/infer/propose.hpp"

namespace toile::infer {

/// Choices that score within this of the best are worth a trial.
inline constexpr double kCloseSecond = 3;

/// Lists the pieces that are left out, and says whether the proposal may be draped unread.
void add_doubts(const Cutting& cutting, const Draft& draft, Proposal& proposal);

/// The pairs that repeat two curves of an earlier pair, as another length or dart of the same piece does.
std::vector<int> variants_in(const Design& design);

}  // namespace toile::infer
