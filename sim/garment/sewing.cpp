#include "sim/garment/sewing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/geometry/triangle_tree.hpp"
#include "core/geometry/untangle.hpp"
#include "core/io/text.hpp"

namespace toile::sim {
namespace {

constexpr double kClosed = 4e-4, kWeldable = 0.002;
constexpr int kMostSteps = 400;

/// Limp cloth crumples, and the crumples get caught in the seams. So it is sewn as a stiff sheet that shrinks where it
/// is gathered; it takes up its length again as the body grows.
struct Handling {
  double bending_scale, compression_modulus, shear_scale, first_tension;
  bool hangs = false;  ///< under its weight, which keeps a flounce from turning up into its own seam
};
/// A round that snags is begun again with the next.
constexpr std::array<Handling, 5> kHandlings{{{200, 0.5, 0.1, 0.15},
                                              {1000, 0.08, 0.03, 0.3},
                                              {200, 0.5, 0.1, 0.15, true},
                                              {30, 0.08, 0.03, 0.08},
                                              {30, 0.02, 1, 0.15}}};

/// Pulls harder whenever the seams stop closing, until they are closed or the thread would break.
SolverStatistics draw_seams(Wardrobe& wardrobe, const SewingPlan& plan, int garment, int round,
                            const Handling& handling, Device device) {
  constexpr double kStrongestThread = 4;
  Scene scene = wardrobe.scene_of(garment, garment);
  // The same for every fabric, whose own stiffness comes in once it is sewn.
  for (Fabric& fabric : scene.fabric_of_panel) fabric = {.shear = Fabric().shear * handling.shear_scale};
  scene.compression_modulus = handling.compression_modulus;
  // Faces that meet at a stitch pass through each other, so a later round's stitches are left out.
  for (std::size_t i = 0; i < scene.stitches.size(); ++i) {
    if (scene.round_of_stitch[i] > round) scene.stitches[i][1] = scene.stitches[i][0];
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  solver->set_boundary_conditions(
      wardrobe.part_for(garment, boundary_conditions_for(wardrobe, plan, {Hold::support, Hold::thread})));
  StepSettings settings = dressing_step();
  settings.round = round;
  settings.loose_limit = 0.3;
  settings.starch = handling.bending_scale;
  settings.stitch_tension = handling.first_tension;
  if (handling.hangs) settings.gravity = StepSettings().gravity;
  StallDetector stalled(10);
  for (int step = 0; step < kMostSteps && settings.stitch_tension < kStrongestThread; ++step) {
    const StepResult result = solver->step(settings);
    if (result.widest_stitch < kClosed) break;
    if (stalled(result.total_stitch) && result.share > 0.3) settings.stitch_tension *= 2;
  }
  wardrobe.set_points(garment, solver->cloth_points());
  return solver->statistics();
}

/// Welds the round, unless that leaves something open or crossed, and then gives those places. Where several seams
/// meet, a few stitches may jam just short of closing. They are welded anyway, and the cloth caught in them is drawn
/// out.
std::vector<Vec3d> try_to_weld(Wardrobe& wardrobe, int garment, int round) {
  constexpr double kJammed = 0.006, kFurthestDrawn = 0.05;
  const Scene& scene = wardrobe.scene;
  std::vector<Vec3d> snags;
  double widest = 0;
  for (std::size_t i = 0; i < scene.stitches.size(); ++i) {
    const Vec3d a = scene.cloth.points[scene.stitches[i][0]];
    const Vec3d b = scene.cloth.points[scene.stitches[i][1]];
    if (scene.round_of_stitch[i] > round || norm(a - b) <= kWeldable) continue;
    snags.insert(snags.end(), {a, b});
    widest = std::max(widest, norm(a - b));
  }
  Wardrobe welded = wardrobe;
  welded.weld(round);
  const Scene part = welded.scene_of(garment, garment);
  std::ranges::copy(crossing_places(part), std::back_inserter(snags));
  if (!snags.empty()) {
    Mesh cloth = part.cloth;
    const auto is_near = [](const Vec3d& a, const Vec3d& b) { return norm(a - b) <= kFurthestDrawn; };
    if (widest > kJammed || !untangle(cloth, part.colliders).knots.empty() ||
        !std::ranges::equal(cloth.points, part.cloth.points, is_near))
      return snags;
    welded.set_points(garment, cloth.points);
  }
  wardrobe = std::move(welded);
  return {};
}

Unwearable open_seams(const Wardrobe& wardrobe, const SewingPlan& plan, int garment, int round,
                      const std::vector<Vec3d>& snags) {
  const auto point = [&](int vertex) { return wardrobe.scene.cloth.points[wardrobe.vertex_of[vertex]]; };
  std::vector<std::string> names;
  for (const StitchedSeam& seam : plan.seams) {
    double widest = 0;
    for (const auto& [a, b] : seam.stitches) {
      if (wardrobe.garment_at(wardrobe.vertex_of[a]) == garment) widest = std::max(widest, norm(point(a) - point(b)));
    }
    if (widest > kClosed && seam.round <= round)
      names.push_back(fmt::format("{} ({:.1f} mm)", seam.name, 1000 * widest));
  }
  return {names.empty() ? "the seams cannot be welded without a crossing"
                        : "these seams would not close: " + joined(names, "; "),
          "check in the picture that the seams join the right edges and that each panel is where it belongs; "
          "[garment.panels.NAME] overrules the placement",
          snags};
}

/// Gives the places that are left open or crossed.
std::vector<Vec3d> sew_round(Wardrobe& wardrobe, const SewingPlan& plan, int garment, int round, Device device,
                             SolverStatistics& statistics) {
  const std::vector<Vec3d> start = wardrobe.scene.cloth.points;
  std::vector<Vec3d> snags;
  for (const Handling& handling : kHandlings) {
    wardrobe.scene.cloth.points = start;
    statistics += draw_seams(wardrobe, plan, garment, round, handling, device);
    snags = try_to_weld(wardrobe, garment, round);
    if (snags.empty()) return {};
  }
  return snags;
}

}  // namespace

std::vector<Vec3d> crossing_places(const Scene& scene) {
  std::vector<Vec3d> places;
  const TriangleTree tree(scene.cloth);
  for (const Mesh* other : {&scene.cloth, &scene.colliders}) {
    for (const Edge& crossing : tree.crossings(*other, 1000))
      places.push_back(other->points[other->faces[crossing[0]][0]]);
  }
  return places;
}

SolverStatistics sew_garment(Wardrobe& wardrobe, const SewingPlan& plan, int garment, Device device) {
  const std::vector<int> rounds = wardrobe.scene_of(garment, garment).round_of_stitch;
  SolverStatistics statistics;
  for (const int round : std::set<int>(rounds.begin(), rounds.end())) {
    const std::vector<Vec3d> snags = sew_round(wardrobe, plan, garment, round, device, statistics);
    if (!snags.empty()) throw open_seams(wardrobe, plan, garment, round, snags);
  }
  return statistics;
}

}  // namespace toile::sim
