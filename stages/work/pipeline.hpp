#pragma once

#include "stages/work/stage.hpp"

namespace toile {

/// Runs the stages up to `last`, each in its own process, and reuses results that are still current.
void run_pipeline(const RunOptions& options, Stage last);

}  // namespace toile
