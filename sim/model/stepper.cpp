#include "sim/model/stepper.hpp"

namespace toile::sim {

SolverStatistics& SolverStatistics::operator+=(const SolverStatistics& more) {
  steps += more.steps;
  newton_iterations += more.newton_iterations;
  linear_iterations += more.linear_iterations;
  assembly_seconds += more.assembly_seconds;
  linear_seconds += more.linear_seconds;
  collision_seconds += more.collision_seconds;
  motion_seconds += more.motion_seconds;
  collisions += more.collisions;
  retaken_steps += more.retaken_steps;
  impact_zones += more.impact_zones;
  return *this;
}

}  // namespace toile::sim
