// Puts sewn garments on: grows the thinned body back inside them, and lets them settle.
#pragma once

#include <stdexcept>

#include "sim/garment/wardrobe.hpp"
#include "sim/newton/barrier_solver.hpp"

namespace toile::sim {

/// The garment cannot be worn as it is. The wardrobe is left as things stood.
struct Unwearable : std::runtime_error {
  Unwearable(const std::string& cause, std::string how_to_mend, std::vector<Vec3d> where = {})
      : std::runtime_error(cause), remedy(std::move(how_to_mend)), marks(std::move(where)) {}

  std::string remedy;
  std::vector<Vec3d> marks;
};

/// Says when a falling quantity has not fallen by a tenth for some steps.
class StallDetector {
 public:
  explicit StallDetector(int patience) : patience_(patience) {}

  bool operator()(double value) {
    if (value < 0.9 * best_) {
      best_ = value;
      waited_ = 0;
    }
    if (++waited_ <= patience_) return false;
    waited_ = 0;
    return true;
  }

 private:
  int patience_, waited_ = 0;
  double best_ = 1e30;
};

/// Without gravity, momentum or friction.
StepSettings dressing_step();

/// Scales every fabric's stiffness in its own plane.
void soften(Scene& scene, double share);

/// Sets the conditions, and steps until those that lift the cloth are met.
void pull_on(Stepper& solver, const std::vector<BoundaryCondition>& conditions, const StepSettings& settings);
/// Takes the colliders to `goal` in at least `steps`. Gravity sets in as they grow, up to that of the settings.
void grow_colliders(Stepper& solver, const std::vector<Vec3d>& goal, StepSettings settings, int steps);

/// Takes the colliders from where they are to `full`, and the cloth with them.
void grow_body(Stepper& solver, const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Vec3d>& full,
               bool floor = true);

/// Those of the holds that have one of `purposes`.
std::vector<BoundaryCondition> boundary_conditions_for(const Wardrobe& wardrobe, const SewingPlan& plan,
                                                       std::initializer_list<Hold::Purpose> purposes);

struct Settled {
  double seconds;  ///< simulated
  double speed;    ///< the cloth's mean, at the end
  bool at_rest;
  bool stuck = false;  ///< the steps shrank to nothing
};

/// Steps with heavy drag until the cloth rests, or for at most `longest` seconds.
Settled settle(Stepper& solver, StepSettings settings, double longest, double resting_speed = 0.006);

}  // namespace toile::sim
