// What readies a dressed figure for its picture: wear, a stance or a display, and a fine mesh.
#include <algorithm>

#include "core/progress.hpp"
#include "sim/garment/seams_and_hems.hpp"
#include "sim/garment/simulation.hpp"
#include "sim/garment/wear.hpp"

namespace toile::sim {

void Simulation::wear_in() {
  constexpr int kSteps = 24, kMostTries = 36;
  const std::string before = solver_->save();
  StepSettings settings = step_settings();
  settings.seconds = 0.03;
  settings.momentum = settings.floor = false;
  settings.colliders_travel = true;
  Progress progress("wearing in", 1);
  double flexed = 0;
  for (int step = 0; step < kMostTries && flexed < 1; ++step) {
    solver_->move_colliders(colliders_round(setup_.flexing(std::min(1.0, flexed + 1.0 / kSteps)), time_));
    flexed += solver_->step(settings).share / kSteps;
    progress.reach(flexed);
  }
  folds_ = folds_left_by(wardrobe_.scene, solver_->cloth_points());
  solver_->restore(before);
  solver_->move_colliders(colliders_at(time_));
}

/// The stance was not asked for, so it is given up where the garments do not allow it.
void Simulation::take_stance() {
  constexpr int kSteps = 20, kMostTries = 80;
  constexpr double kDeeperPinch = 0.012, kLongestRest = 1.5;
  const auto deepest_pinch = [&] {
    const std::vector<Pinch> pinches = pinches_of(colliders_at(time_), solver_->collider_points());
    return pinches.empty() ? 0 : pinches[0].depth;
  };
  const std::string before = solver_->save();
  const double pinch_before = deepest_pinch();
  StepSettings settings = step_settings();
  settings.seconds = 1.0 / 30;
  settings.drag_per_second = 6;
  settings.colliders_travel = true;
  Progress progress("posing", 1);
  double taken = 0;
  for (int step = 0; step < kMostTries && taken < 1; ++step) {
    const double next = std::min(1.0, taken + 1.0 / kSteps);
    solver_->move_colliders(colliders_round(setup_.stance(next * next * (3 - 2 * next)), time_));
    taken += solver_->step(settings).share / kSteps;
    progress.reach(taken);
  }
  const std::vector<Vec3d> dressing_pose = std::exchange(setup_.body.points, setup_.stance(1));
  solver_->move_colliders(colliders_at(time_));
  const Settled settled = settle(*solver_, step_settings(), kLongestRest);
  if (taken >= 1 && !settled.stuck && deepest_pinch() < pinch_before + kDeeperPinch) {
    resting_ = settled;
    return read_back_and_check();
  }
  note("sim: the garments do not allow a natural stance, so the body stays as it was dressed");
  setup_.body.points = dressing_pose;
  solver_->restore(before);
  solver_->move_colliders(colliders_at(time_));
}

void Simulation::take_off_the_body() {
  constexpr int kFallingSteps = 60;
  require_off_the_floor(wardrobe_, setup_.garments, setup_.body);
  require_still_up(wardrobe_, setup_.plan);
  Scene& scene = wardrobe_.scene;
  setup_.body = scene.colliders = {};
  setup_.plan.padding.clear();
  scene.flesh_vertices = 0;
  pinches_.clear();
  const bool is_flat = setup_.display == Display::flat;
  if (is_flat) {
    lay_down(wardrobe_);
    setup_.floor = true;
  } else {
    hangers_ = hang_up(wardrobe_, setup_.shoulders);
    setup_.props = {{"the hanger", hangers_.bars, {}}};
    add_props();
  }
  start_solver();
  set_pins(0);
  // Starched and sliding, a tube spreads as it falls, as a stylist's hands would spread it.
  StepSettings settings = dressing_step();
  settings.gravity = StepSettings().gravity;
  settings.floor = setup_.floor;
  settings.collider_reach = StepSettings().collider_reach;
  for (int step = 0; step < kFallingSteps; ++step) {
    settings.starch = std::pow(is_flat ? 300 : 10, 1 - 1.0 * step / kFallingSteps);
    solver_->step(settings);
  }
  come_to_rest();
}

bool Simulation::refines() const {
  return std::ranges::any_of(setup_.edge_parts, [](int parts) { return parts > 1; });
}

void Simulation::refine_mesh() {
  std::vector<Vec3d> pinned;
  std::vector<BoundaryCondition> holds;
  for (const Parents& parents : wardrobe_.refine(setup_.edge_parts)) {
    if (!pinned_points_.empty()) pinned.push_back(parents.blend(pinned_points_));
    if (!hangers_.holds.empty())
      holds.push_back(parents.weights.x == 1 ? hangers_.holds[parents.vertices[0]] : BoundaryCondition());
  }
  pinned_points_ = std::move(pinned);
  hangers_.holds = std::move(holds);
  reinforce(wardrobe_, setup_.plan.makeup, setup_.makeup_fabrics);
  stitch_seams_and_hems(wardrobe_, setup_.edge_parts);
}

void Simulation::refine() {
  constexpr double kBucklingSeconds = 0.4, kLongestRest = 0.5;
  const bool was_at_rest = resting_ && resting_->at_rest;
  refine_mesh();
  start_solver();
  solver_->move_colliders(colliders_at(time_));
  set_pins(0);
  // The new folds begin too slowly to count as movement.
  settle(*solver_, step_settings(), kBucklingSeconds, 0);
  rest_for(kLongestRest).at_rest |= was_at_rest;
}

}  // namespace toile::sim
