#pragma once

#include "dressing/pattern/read/read.hpp"
#include "stages/job/table.hpp"

namespace toile {

/// The keys of a [[garment]] that say how its pattern file is to be read.
PatternOptions read_pattern_options(const Table& garment);

/// What to do about a `unit` that `unit_named` does not know.
std::string unit_remedy(const std::string& unit);

}  // namespace toile
