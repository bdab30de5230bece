#pragma once

#include "stages/sim/settings.hpp"

namespace toile {

/// Adds the final mesh, wear, stance and display to a setup that has its garments. `dressed` is the dress stage's
/// folder.
void add_styling(const SimSettings& settings, const Path& dressed, sim::Setup& setup);

}  // namespace toile
