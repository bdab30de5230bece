// From a knit's settings to its relaxed cell, by way of the user's cache.
#pragma once

#include "core/yarn/knit_cell.hpp"
#include "dressing/knit/knitting.hpp"
#include "stages/knit/settings.hpp"

namespace toile {

/// With the loop that gives the source's gauge, if it has one.
YarnBuild gauged_yarn(const KnitSource& source);

/// `is_measured` asks for its tests as well.
KnitCell cell_of(const knit::Knitting& repeat, const KnitSource& source, bool is_measured);

/// Measured. Throws InputError if the pattern has no repeat.
KnitCell fabric_cell(const KnitSource& source);

/// What names the source's cell in a cache.
std::string key_of(const KnitSource& source);

}  // namespace toile
