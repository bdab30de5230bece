// The time step: Ando 2024, "A Cubic Barrier with Elasticity-Inclusive Dynamic Stiffness", section 3.2, Algorithm 1.
// The numbers are its lines. docs/solver.md lists the departures from it.
#include "sim/newton/step.hpp"

#include "sim/newton/assembly.hpp"
#include "sim/newton/direction.hpp"
#include "sim/newton/line_search.hpp"
#include "sim/newton/rods_and_solids.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

constexpr double kBetaMax = 0.25;    // section 3.2.2
constexpr double kWholeBeta = 0.9;   // counts as 1, so that nearly free cloth lands on its frames
constexpr double kLeastBeta = 1e-3;  // inertia divides by the square of the time covered
constexpr int kMostInnerSteps = 24;
constexpr double kSliverSeconds = 0.004;

/// A step that would stop just short of a frame goes on instead: a sliver of a step gives noisy velocities.
bool is_far_enough(double beta, const StepSettings& settings) {
  const double left = (1 - beta) * settings.seconds + settings.to_spare;
  return beta >= kWholeBeta || (beta >= kBetaMax && left > kSliverSeconds);
}

float inner_step(State& state, const Iteration& iteration) {     // 10
  assemble_system(state, iteration);                             // 11: H and f, with each κ updated
  solve_for_direction(state, iteration);                         // 12: d = H⁻¹f
  const float alpha = constraint_line_search(state, iteration);  // 13: from x to x + 1.25d
  advance(state, alpha);                                         // 14: x + αd
  return alpha;
}

}  // namespace

StepResult advance_step(State& state, const StepSettings& settings) {  // 1
  const Iteration whole{settings, static_cast<float>(settings.seconds), 1};
  begin_step(state, whole);
  swell_rods(state, settings);
  if (!settings.momentum) return end_step(state, whole, inner_step(state, whole));

  double beta = 0;                                                                           // 2
  for (int count = 0; count < kMostInnerSteps && !is_far_enough(beta, settings); ++count) {  // 3
    const float alpha = inner_step(state, whole);                                            // 4
    beta += (1 - beta) * alpha;                                                              // 5
  }
  // The next pass would keep a swing from being damped, which is no loss where the aim is rest.
  if (beta == 1 && settings.drag_per_second > 0 && settings.passes == 1 && state.others.vertices == 0)
    return end_step(state, whole, 1);
  beta = beta >= kWholeBeta ? 1 : greater(beta, kLeastBeta);

  const Iteration covered{settings, static_cast<float>(beta * settings.seconds), static_cast<float>(beta)};
  for (int pass = 0; pass < settings.passes; ++pass) {
    forget_guess(state);
    inner_step(state, covered);  // 7: the error reduction pass, section 3.2.3
  }
  return end_step(state, covered, beta);  // 8
}

}  // namespace toile::sim::inline TOILE_BACKEND
