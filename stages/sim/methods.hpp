#pragma once

#include "stages/sim/settings.hpp"
#include "stages/work/stage.hpp"

namespace toile {

/// Puts the garments on, hands them to the job's method, and brings them to time 0. A preview's drape and model come
/// from the user's cache if they are there.
void begin_motion(sim::Simulation& simulation, const SimSettings& settings, const StageContext& stage);

}  // namespace toile
