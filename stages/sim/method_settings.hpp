#pragma once

#include "stages/sim/settings.hpp"

namespace toile {

/// Once the rest is read. Refuses a method that cannot serve the scene.
void read_method(const Table& job, SimSettings& settings);

}  // namespace toile
