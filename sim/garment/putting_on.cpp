#include "sim/garment/putting_on.hpp"

#include <algorithm>

#include "core/progress.hpp"

namespace toile::sim {
namespace {

constexpr int kFewestGrowingSteps = 45, kMostGrowingSteps = 500, kRelaxingSteps = 25, kSmoothingSteps = 16;
constexpr int kMostShortSteps = 40, kMostFrozenSteps = 3;
constexpr double kSmoothingWeight = 8, kShortStep = 0.02;
constexpr float kSmoothingGrip = 3;

double furthest_out(const std::vector<BoundaryCondition>& conditions, const std::vector<Vec3d>& points) {
  double furthest = 0;
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    if (conditions[i].kind != BoundaryCondition::none && conditions[i].normal.y > 0.1F)
      furthest = std::max(furthest, dot(conditions[i].point - points[i], conditions[i].normal.as<double>()));
  }
  return furthest;
}

/// A button's shank would pass through a body that grew between its two sides.
void do_up(Stepper& solver, const Wardrobe& wardrobe, const SewingPlan& plan, const StepSettings& settings) {
  constexpr double kDoneUp = 0.1;
  StallDetector stalled(20);
  for (int step = 0; step < kMostGrowingSteps; ++step) {
    const std::vector<Vec3d> points = solver.cloth_points();
    double widest = 0;
    for (const auto& button : plan.buttons) {
      const Vec3d gap = points[wardrobe.vertex_of[button.ends[0]]] - points[wardrobe.vertex_of[button.ends[1]]];
      widest = std::max(widest, norm(gap) - button.rest_length);
    }
    if (widest < kDoneUp || stalled(widest)) break;
    solver.step(settings);
  }
}

}  // namespace

StepSettings dressing_step() {
  StepSettings settings;
  settings.seconds = 0.03;
  settings.momentum = false;
  settings.gravity = {};
  settings.friction = false;
  settings.collider_reach = 0.004;
  settings.collider_stride = 0.008;
  settings.accuracy = 2;
  return settings;
}

std::vector<BoundaryCondition> boundary_conditions_for(const Wardrobe& wardrobe, const SewingPlan& plan,
                                                       std::initializer_list<Hold::Purpose> purposes) {
  std::vector<BoundaryCondition> conditions(wardrobe.scene.cloth.points.size());
  for (const Hold& hold : plan.holds) {
    if (std::ranges::count(purposes, hold.purpose) == 0) continue;
    const float stiffness = hold.purpose == Hold::clear || hold.purpose == Hold::tuck ? 3 : 60;
    conditions[wardrobe.vertex_of[hold.vertex]] = {hold.point, hold.normal.as<float>(), stiffness, 0.008F,
                                                   BoundaryCondition::above_plane};
  }
  return conditions;
}

void soften(Scene& scene, double share) {
  for (Fabric& fabric : scene.fabric_of_panel) {
    for (double* modulus : {&fabric.warp_stretch, &fabric.weft_stretch, &fabric.shear}) *modulus *= share;
  }
}

void pull_on(Stepper& solver, const std::vector<BoundaryCondition>& conditions, const StepSettings& settings) {
  solver.set_boundary_conditions(conditions);
  StallDetector stalled(40);
  for (int step = 0; step < kMostGrowingSteps; ++step) {
    const double out = furthest_out(conditions, solver.cloth_points());
    if (out < 0.02 || stalled(out)) break;
    solver.step(settings);
  }
}

void grow_colliders(Stepper& solver, const std::vector<Vec3d>& goal, StepSettings settings, int steps) {
  Progress progress("dressing", 1);
  const std::vector<Vec3d> start = solver.collider_points();
  const Vec3d gravity = settings.gravity;
  std::vector<Vec3d> next(start.size());
  const double pace = 1.0 / steps;
  double grown = 0;
  for (int step = 0, short_steps = 0; step < kMostGrowingSteps && grown < 1 && short_steps < kMostShortSteps; ++step) {
    for (std::size_t i = 0; i < next.size(); ++i) next[i] = mix(start[i], goal[i], std::min(1.0, grown + pace));
    solver.move_colliders(next);
    settings.gravity = gravity * grown;
    const double share = solver.step(settings).share;
    grown += pace * share;
    short_steps = share < kShortStep / 10 ? short_steps + 1 : 0;
    progress.reach(grown);
  }
  solver.move_colliders(goal);
}

void grow_body(Stepper& solver, const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Vec3d>& full,
               bool floor) {
  StepSettings settings = dressing_step();
  settings.starch = 10;
  pull_on(solver, boundary_conditions_for(wardrobe, plan, {Hold::support, Hold::clear, Hold::pull_on}), settings);
  do_up(solver, wardrobe, plan, settings);
  settings.gravity = StepSettings().gravity;
  grow_colliders(solver, full, settings, kFewestGrowingSteps);

  // Still without friction, so that a tight waist or cuff finds the narrow of the body, and strain evens out. Hands and
  // feet now keep the hems off themselves, and extra weight does what a dresser does in smoothing sleeves and legs
  // down.
  std::vector<BoundaryCondition> holds = boundary_conditions_for(wardrobe, plan, {Hold::support, Hold::pull_on});
  for (BoundaryCondition& hold : holds) hold.stiffness *= kSmoothingGrip;
  solver.set_boundary_conditions(holds);
  settings.collider_reach = StepSettings().collider_reach;
  settings.floor = floor;
  for (int step = 0; step < kRelaxingSteps; ++step) {
    settings.gravity = StepSettings().gravity * (step < kSmoothingSteps ? kSmoothingWeight : 1);
    settings.starch = std::max(1.0, 0.85 * settings.starch);
    solver.step(settings);
  }
}

Settled settle(Stepper& solver, StepSettings settings, double longest, double resting_speed) {
  constexpr int kMostIterations = 900;
  settings.seconds = 1.0 / 30;
  settings.drag_per_second = 6;
  Progress progress("settling", longest);
  const long first = solver.statistics().newton_iterations;
  Settled settled{0, 0, false};
  for (int calm = 0, short_steps = 0; settled.seconds < longest && !settled.at_rest && !settled.stuck &&
                                      solver.statistics().newton_iterations - first < kMostIterations;) {
    const StepResult result = solver.step(settings);
    settled.seconds += result.seconds;
    settled.speed = result.mean_move / result.seconds;
    // Cloth that cannot move is not at rest.
    short_steps = result.share < kShortStep ? short_steps + 1 : 0;
    settled.stuck = short_steps >= (result.mean_move == 0 ? kMostFrozenSteps : kMostShortSteps);
    calm = settled.speed < resting_speed && short_steps == 0 ? calm + 1 : 0;
    settled.at_rest = calm >= 4;
    progress.reach(settled.seconds);
  }
  return settled;
}

}  // namespace toile::sim
