#include "sim/fitting.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/disjoint_sets.hpp"
#include "core/progress.hpp"
#include "core/text.hpp"
#include "core/triangle_tree.hpp"
#include "sim/knobs.hpp"

namespace toile::sim {
namespace {

constexpr double kWeldableGap = 4e-4, kNearlyClosed = 0.004;
constexpr int kRounds = 2;
constexpr int kMostSewingSteps = 500, kMostGrowingSteps = 500;

StepSettings dressing_step() {
  StepSettings settings;
  settings.seconds = KNOB(SEWH, 0.03);
  settings.momentum = false;
  settings.gravity = {};
  settings.friction = false;
  settings.collider_reach = KNOB(GROWREACH, 0.004);
  settings.collider_stride = 0.008;

  settings.accuracy = KNOB(SEWACC, 1);
  return settings;
}

/// Says when a falling quantity has not fallen by a tenth for some steps.
class Stall {
 public:
  explicit Stall(int patience) : patience_(patience) {}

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

/// Pulls harder whenever the seams stop closing, until they are closed to `gap` or the thread would break.
void draw_seams(Solver& solver, int round, double gap, int fewest_steps = 0) {
  constexpr double kStrongestThread = 4;
  StepSettings settings = dressing_step();
  settings.round = round;
  settings.loose_limit = KNOB(LOOSE, 0.3);
  settings.starch = KNOB(STARCH, 30);
  settings.stitch_tension = KNOB(TENSION, 0.15);
  settings.stitch_stride = KNOB(STRIDE, 0.012);
  Stall stalled(10);
  for (int step = 0; step < kMostSewingSteps && settings.stitch_tension < kStrongestThread; ++step) {
    const StepResult result = solver.step(settings);
    if (KNOB(TRACE, 0) > 0)
      fprintf(stderr, "sew %d %d alpha %.3f widest %.4f total %.3f move %.4f T %.2f\n", round, step, result.share,
              result.widest_stitch, result.total_stitch, result.largest_move, settings.stitch_tension);
    if (result.widest_stitch < gap && step >= fewest_steps) return;
    if (stalled(result.total_stitch) && result.share > 0.3) settings.stitch_tension *= 2;
  }
}

/// Ties each vertex within `radius` of a stitch that is open, or of a crossing that the weld would make, to that place.
std::vector<Edge> near_open_stitches(const Scene& scene, double radius) {
  const std::vector<Vec3d>& points = scene.cloth.points;
  std::vector<int> centres;
  Mesh closed{points, scene.cloth.faces};
  DisjointSets mates(points.size());
  for (const auto& [a, b] : scene.stitches) {
    if (norm(points[a] - points[b]) > kWeldableGap) centres.insert(centres.end(), {a, b});
    mates.join(a, b);
  }
  for (Triangle& face : closed.faces) {
    for (int& vertex : face) vertex = mates.find(vertex);
  }
  for (const Edge& crossing : TriangleTree(closed).crossings(closed, 200))
    centres.push_back(closed.faces[crossing[0]][0]);
  std::vector<Edge> ties;
  for (int vertex = 0; vertex < std::ssize(points); ++vertex) {
    for (const int centre : centres) {
      if (norm(points[vertex] - points[centre]) < radius) ties.push_back({centre, vertex});
    }
  }
  return ties;
}

bool try_to_weld(Wardrobe& wardrobe) {
  const std::vector<Vec3d>& points = wardrobe.scene.cloth.points;
  const auto is_open = [&](const Edge& stitch) { return norm(points[stitch[0]] - points[stitch[1]]) > kNearlyClosed; };
  if (std::ranges::any_of(wardrobe.scene.stitches, is_open)) return false;
  Wardrobe welded = wardrobe;
  welded.weld();
  const TriangleTree tree(welded.scene.cloth);
  if (!tree.crossings(welded.scene.cloth, 1).empty() || !tree.crossings(welded.scene.colliders, 1).empty())
    return false;
  wardrobe = std::move(welded);
  return true;
}

Unwearable open_seams(const Wardrobe& wardrobe, const SewingPlan& plan) {
  const std::vector<Vec3d>& points = wardrobe.scene.cloth.points;
  std::vector<std::string> names;
  std::vector<Vec3d> marks;
  for (const StitchedSeam& seam : plan.seams) {
    double widest = 0;
    for (const auto& [a, b] : seam.stitches) {
      const double gap = norm(points[a] - points[b]);
      widest = std::max(widest, gap);
      if (gap > kWeldableGap) marks.insert(marks.end(), {points[a], points[b]});
    }
    if (widest > kWeldableGap) names.push_back(fmt::format("{} ({:.1f} mm)", seam.name, 1000 * widest));
  }
  return {names.empty() ? "the seams cannot be welded without a crossing"
                        : "these seams would not close: " + joined(names, "; "),
          "check in the picture that the seams join the right edges and that each panel is where it belongs; "
          "[garment.panels.NAME] overrules the placement",
          marks};
}

double furthest_out(const std::vector<Tether>& tethers, const std::vector<Vec3d>& points) {
  double furthest = 0;
  for (std::size_t i = 0; i < tethers.size(); ++i) {
    if (tethers[i].kind != Tether::none)
      furthest = std::max(furthest, dot(tethers[i].point - points[i], tethers[i].normal.as<double>()));
  }
  return furthest;
}

}  // namespace

std::vector<Tether> tethers_for(const Wardrobe& wardrobe, const SewingPlan& plan,
                                std::initializer_list<Hold::Purpose> purposes) {
  std::vector<Tether> tethers(wardrobe.scene.cloth.points.size());
  for (const Hold& hold : plan.holds) {
    if (std::ranges::count(purposes, hold.purpose) == 0) continue;
    const float stiffness = hold.purpose == Hold::clear ? KNOB(CLEARK, 3) : 60;
    tethers[wardrobe.vertex_of[hold.vertex]] = {hold.point, hold.normal.as<float>(), stiffness, 0.008F,
                                                Tether::above_plane};
  }
  return tethers;
}

Effort sew(Wardrobe& wardrobe, const SewingPlan& plan, Device device) {
  Scene& scene = wardrobe.scene;
  Progress progress("sewing", kRounds);
  std::unique_ptr<Solver> solver = make_solver(scene, device);
  solver->set_tethers(tethers_for(wardrobe, plan, {Hold::support}));
  for (int round = 0; round < kRounds; ++round) {
    draw_seams(*solver, round, round + 1 < kRounds ? kNearlyClosed : kWeldableGap);
    progress.advance();
  }
  scene.cloth.points = solver->cloth_points();
  Effort effort = solver->effort();
  if (try_to_weld(wardrobe)) return effort;

  // A corner of cloth is caught in a seam. Let the cloth there slip through itself: starched, it comes out flat, and
  // the weld is taken only if it is free of crossings.
  const std::vector<Vec3d> caught = scene.cloth.points;
  for (const double radius : {0.025, 0.05, 0.1}) {
    scene.passing = near_open_stitches(scene, radius);
    if (KNOB(TRACE, 0) > 0) fprintf(stderr, "passing %zu\n", scene.passing.size());
    solver = make_solver(scene, device);
    solver->set_tethers(tethers_for(wardrobe, plan, {Hold::support}));
    draw_seams(*solver, kRounds, kWeldableGap, 15);
    scene.cloth.points = solver->cloth_points();
    effort += solver->effort();
    if (try_to_weld(wardrobe)) return effort;
    scene.cloth.points = caught;
  }
  throw open_seams(wardrobe, plan);
}

void grow_body(Solver& solver, const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Vec3d>& full) {
  const std::vector<Tether> tethers = tethers_for(wardrobe, plan, {Hold::support, Hold::clear, Hold::pull_on});
  solver.set_tethers(tethers);
  StepSettings settings = dressing_step();
  Progress progress("dressing", 1);
  Stall stalled(40);
  for (int step = 0; step < kMostGrowingSteps; ++step) {
    const double out = furthest_out(tethers, solver.cloth_points());
    if (out < 0.02 || stalled(out)) break;
    const StepResult result = solver.step(settings);
    if (KNOB(TRACE, 0) > 0)
      fprintf(stderr, "pull %d alpha %.3f out %.4f move %.4f\n", step, result.share, out, result.largest_move);
  }

  const std::vector<Vec3d> thin = solver.collider_points();
  std::vector<Vec3d> goal(thin.size());
  const double pace = 1 / KNOB(GROWSTEPS, 45);
  double grown = 0;
  for (int step = 0; step < kMostGrowingSteps && grown < 1; ++step) {
    const double next = std::min(1.0, grown + pace);
    for (std::size_t i = 0; i < goal.size(); ++i) goal[i] = mix(thin[i], full[i], next);
    solver.move_colliders(goal);
    settings.gravity = StepSettings().gravity * (KNOB(GROWG, 1) * grown);
    const StepResult result = solver.step(settings);
    grown += pace * result.share;
    progress.reach(grown);
    if (KNOB(TRACE, 0) > 0)
      fprintf(stderr, "grow %d alpha %.3f grown %.3f lag %.4f move %.4f\n", step, result.share, grown,
              result.collider_lag, result.largest_move);
  }
  solver.move_colliders(full);

  // Still without friction, so that a tight waist or cuff finds the narrow of the body, and strain evens out.
  settings.collider_reach = StepSettings().collider_reach;
  settings.gravity = StepSettings().gravity;
  for (int step = 0; step < KNOB(RELAX, 25); ++step) {
    const StepResult result = solver.step(settings);
    if (KNOB(TRACE, 0) > 0)
      fprintf(stderr, "relax %d alpha %.3f lag %.4f move %.4f %.4f\n", step, result.share, result.collider_lag,
              result.largest_move, result.mean_move);
  }
}

Settled settle(Solver& solver, StepSettings settings, double longest, double resting_speed) {
  constexpr int kMostIterations = 900;
  settings.seconds = 1 / KNOB(SETTLEHZ, 30);
  settings.drag_per_second = KNOB(DRAG, 6);
  Progress progress("settling", longest);
  const long first = solver.effort().newton_iterations;
  Settled settled{0, 0, false};
  for (int calm = 0;
       settled.seconds < longest && !settled.at_rest && solver.effort().newton_iterations - first < kMostIterations;) {
    const StepResult result = solver.step(settings);
    settled.seconds += result.seconds;
    settled.speed = result.mean_move / result.seconds;
    calm = settled.speed < resting_speed ? calm + 1 : 0;
    settled.at_rest = calm >= 4;
    progress.reach(settled.seconds);
    if (KNOB(TRACE, 0) > 0)
      fprintf(stderr, "settle t %.3f beta %.3f speed %.4f max %.4f lag %.4f newton %ld\n", settled.seconds,
              result.share, settled.speed, result.largest_move / result.seconds, result.collider_lag,
              solver.effort().newton_iterations);
  }
  return settled;
}

}  // namespace toile::sim
