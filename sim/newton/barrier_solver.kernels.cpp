#include "sim/newton/backends.hpp"
#include "sim/newton/state_stepper.hpp"
#include "sim/newton/step.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

class BarrierSolver final : public StateStepper {
 public:
  using StateStepper::StateStepper;

  StepResult step(const StepSettings& settings) override { return advance_step(state_, settings); }
};

}  // namespace

std::unique_ptr<Stepper> barrier_solver(const Model& model) { return std::make_unique<BarrierSolver>(model); }

}  // namespace toile::sim::inline TOILE_BACKEND
