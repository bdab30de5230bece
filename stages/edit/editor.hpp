#pragma once

#include "stages/dress/pattern_commands.hpp"

namespace toile::edit {

/// Writes the seam editor's page. A fault in the seams is shown there, so only one in the pattern is an error.
void write_editor(const PatternArguments& arguments);

}  // namespace toile::edit
