#include "sim/sewing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/progress.hpp"
#include "core/text.hpp"
#include "core/triangle_tree.hpp"

namespace toile::sim {
namespace {

constexpr double kClosed = 4e-4, kWeldable = 0.002;
constexpr int kMostSteps = 400;

/// Pulls harder whenever the seams stop closing, until they are closed or the thread would break.
Effort draw_seams(Wardrobe& wardrobe, const SewingPlan& plan, Device device, int round, int fewest_steps) {
  constexpr double kFirstTension = 0.15, kStrongestThread = 4;
  const std::unique_ptr<Solver> solver = make_solver(wardrobe.scene, device);
  solver->set_tethers(tethers_for(wardrobe, plan, {Hold::support, Hold::tuck}));
  StepSettings settings = dressing_step();
  settings.round = round;
  settings.loose_limit = 0.3;
  settings.starch = 30;  // limp cloth crumples, and the crumples get caught in the seams
  settings.stitch_tension = kFirstTension;
  settings.accuracy = 2;
  Stall stalled(10);
  for (int step = 0; step < kMostSteps && settings.stitch_tension < kStrongestThread; ++step) {
    const StepResult result = solver->step(settings);
    if (result.widest_stitch < kClosed) {
      if (step >= fewest_steps) break;
    } else if (stalled(result.total_stitch) && result.share > 0.3) {
      settings.stitch_tension *= 2;
    }
  }
  wardrobe.scene.cloth.points = solver->cloth_points();
  return solver->effort();
}

/// Welds unless a stitch is open or a crossing would result; otherwise gives the places of those.
std::vector<Vec3d> try_to_weld(Wardrobe& wardrobe, int round) {
  const Scene& scene = wardrobe.scene;
  std::vector<Vec3d> snags;
  for (std::size_t i = 0; i < scene.stitches.size(); ++i) {
    const Vec3d a = scene.cloth.points[scene.stitches[i][0]];
    const Vec3d b = scene.cloth.points[scene.stitches[i][1]];
    if (scene.round_of_stitch[i] <= round && norm(a - b) > kWeldable) snags.insert(snags.end(), {a, b});
  }
  Wardrobe welded = wardrobe;
  welded.weld(round);
  const TriangleTree tree(welded.scene.cloth);
  for (const Mesh* other : {&welded.scene.cloth, &welded.scene.colliders}) {
    for (const Edge& crossing : tree.crossings(*other, 200))
      snags.push_back(other->points[other->faces[crossing[0]][0]]);
  }
  if (snags.empty()) wardrobe = std::move(welded);
  return snags;
}

/// For each snag, ties together the vertices within `radius` of it.
std::vector<Edge> ties_near(const std::vector<Vec3d>& points, const std::vector<Vec3d>& snags, double radius) {
  std::vector<Edge> ties;
  for (const Vec3d& snag : snags) {
    int first = -1;
    for (int vertex = 0; vertex < std::ssize(points); ++vertex) {
      if (norm2(points[vertex] - snag) > square(radius)) continue;
      first = first < 0 ? vertex : first;
      ties.push_back({first, vertex});
    }
  }
  return ties;
}

Unwearable open_seams(const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Vec3d>& snags) {
  const auto point = [&](int vertex) { return wardrobe.scene.cloth.points[wardrobe.vertex_of[vertex]]; };
  std::vector<std::string> names;
  for (const StitchedSeam& seam : plan.seams) {
    double widest = 0;
    for (const auto& [a, b] : seam.stitches) widest = std::max(widest, norm(point(a) - point(b)));
    if (widest > kClosed) names.push_back(fmt::format("{} ({:.1f} mm)", seam.name, 1000 * widest));
  }
  return {names.empty() ? "the seams cannot be welded without a crossing"
                        : "these seams would not close: " + joined(names, "; "),
          "check in the picture that the seams join the right edges and that each panel is where it belongs; "
          "[garment.panels.NAME] overrules the placement",
          snags};
}

}  // namespace

Effort sew(Wardrobe& wardrobe, const SewingPlan& plan, Device device) {
  constexpr int kStepsToFlatten = 15;
  const int rounds = std::ranges::max(wardrobe.scene.round_of_stitch) + 1;
  Progress progress("sewing", rounds);
  Effort effort;
  std::vector<Vec3d> snags;
  for (int round = 0; round < rounds; ++round) {
    effort += draw_seams(wardrobe, plan, device, round, 0);
    snags = try_to_weld(wardrobe, round);
    // A corner of cloth is caught. Let the cloth there slip through itself: starched, it comes out flat, and the
    // result is taken only if it is free of crossings.
    for (double radius = 0.025; !snags.empty() && radius < 0.15; radius *= 2) {
      Wardrobe loosened = wardrobe;
      loosened.scene.passing = ties_near(wardrobe.scene.cloth.points, snags, radius);
      effort += draw_seams(loosened, plan, device, round, kStepsToFlatten);
      if (!try_to_weld(loosened, round).empty()) continue;
      wardrobe = std::move(loosened);
      snags.clear();
    }
    progress.advance();
  }
  if (!snags.empty()) throw open_seams(wardrobe, plan, snags);
  return effort;
}

}  // namespace toile::sim
