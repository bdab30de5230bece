#include "sim/newton/direction.hpp"

#include "sim/device/timer.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

/// The energy bound is that of the whole cloth erring by a small acceleration throughout the step.
/// A collider's `push` swamps the right-hand side through the stiff barriers, so the measure is then at most the
/// energy of carrying all the cloth along. A stiff membrane swamps it too, and would leave the bending unsolved, so
/// that the cloth seemed to lock.
Tolerance tolerance_for(State& state, const Iteration& iteration) {
  constexpr double kUsualModulus = 500, kFinest = 0.05;
  const double for_stiffness = clamped(kUsualModulus / greater(state.mean_modulus, 1.0), kFinest, 1.0);
  const double accuracy = iteration.settings.accuracy * (iteration.settings.momentum ? for_stiffness : 1);
  const double acceleration = 0.1 * accuracy;
  double* carried = state.most_whole.data();
  for_each(1, [=, longest = state.longest_push.data(), seconds = iteration.seconds,
               momentum = iteration.settings.momentum] TOILE_KERNEL(int /*only*/) {
    const float push = *longest;
    *carried = push > 0 && momentum ? square(push / seconds + 0.3) : 1e30;
  });
  return {.of_guess = 0.3,
          .relative = 0.01 * accuracy,
          .most_whole = state.total_mass,
          .energy = state.total_mass * square(acceleration * iteration.seconds),
          .most_iterations = static_cast<int>(500 / accuracy),
          .scale_of_most_whole = carried};
}

}  // namespace

void solve_for_direction(State& state, const Iteration& iteration) {
  const DeviceTimer timer(state.statistics.linear_seconds);
  state.statistics.linear_iterations +=
      solve(state.matrix.view(), state.force, state.move, tolerance_for(state, iteration), state.pcg);
  ++state.statistics.newton_iterations;
}

}  // namespace toile::sim::inline TOILE_BACKEND
