#include "sim/garment/layering.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/distance.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "sim/garment/sewing.hpp"

namespace toile::sim {
namespace {

/// Far enough that the garments beneath keep their shape, and short enough to leave armpits and crotch open.
constexpr double kPartGrown = 0.6;
constexpr int kLayeringSteps = 24;

/// A point of the skin, which can be followed as the body grows.
struct SkinPoint {
  Vec3d on(const std::vector<Vec3d>& skin) const {
    return skin[face[0]] * weights.x + skin[face[1]] * weights.y + skin[face[2]] * weights.z;
  }

  Triangle face;
  Vec3d weights;
};

SkinPoint nearest_skin(const Mesh& body, const TriangleTree& tree, const Vec3d& near) {
  const Triangle face = body.faces[tree.nearest(near, 1e3).face];
  const Vec3d corners[4] = {near, body.points[face[0]], body.points[face[1]], body.points[face[2]]};
  const Closest closest = closest_point_triangle(corners);
  return {face, {-closest.weight[1], -closest.weight[2], -closest.weight[3]}};
}

/// For each vertex of the first garments, the skin that it covers. That is the nearest, but for an arm that lies
/// outside the cloth: a bodice that followed it would be drawn into a web across the armpit.
std::vector<SkinPoint> skin_under(const Mesh& cloth, const Mesh& body, const Wardrobe& wardrobe,
                                  const SewingPlan& plan) {
  const auto is_arm = [&](const Triangle& face) { return std::ranges::binary_search(plan.arms, face[0]); };
  Mesh armless = body;
  std::erase_if(armless.faces, is_arm);
  if (armless.faces.empty()) armless = body;
  const TriangleTree whole_tree(body), armless_tree(armless);
  std::vector<bool> in_sleeve(wardrobe.scene.cloth.points.size());
  for (const int vertex : plan.sleeves) in_sleeve[wardrobe.vertex_of[vertex]] = true;
  const std::vector<Vec3d> normals = vertex_normals(cloth);
  std::vector<SkinPoint> skin(cloth.points.size());
  parallel_for(static_cast<int>(skin.size()), 64, [&](int i) {
    constexpr double kSquarelyBehind = 0.7;
    SkinPoint& under = skin[i] = nearest_skin(body, whole_tree, cloth.points[i]);
    const bool is_behind = dot(normalized(cloth.points[i] - under.on(body.points)), normals[i]) > kSquarelyBehind;
    if (is_arm(under.face) && !in_sleeve[i] && !is_behind) under = nearest_skin(armless, armless_tree, cloth.points[i]);
  });
  return skin;
}

/// Draws the garments up to `last` in to where the full body will be, since the next one is only sure to go round that.
SolverStatistics draw_in(Wardrobe& wardrobe, const SewingPlan& plan, int last, const std::vector<Vec3d>& full_body,
                         Device device) {
  constexpr double kShareOfFlesh = 0.7, kNearest = 0.008;
  constexpr int kSteps = 14;
  Scene scene = wardrobe.scene_of(0, last);
  const std::vector<BoundaryCondition> tucks = boundary_conditions_for(wardrobe, plan, {Hold::tuck});
  const Mesh& body = scene.colliders;
  Mesh tucked = scene.cloth;
  for (std::size_t i = 0; i < tucked.points.size(); ++i) {
    const Vec3d up = tucks[i].normal.as<double>();
    tucked.points[i] += up * greater(0.0, dot(tucks[i].point - tucked.points[i], up));
  }
  std::vector<BoundaryCondition> hands;
  for (const SkinPoint& skin : skin_under(tucked, body, wardrobe, plan)) {
    const Vec3d point = tucked.points[hands.size()];
    const Vec3d foot = skin.on(body.points);
    const double height = greater(kShareOfFlesh * norm(skin.on(full_body) - foot), kNearest);
    hands.push_back({foot + normalized(point - foot) * lesser(height, norm(point - foot)),
                     {},
                     1,
                     0.02F,
                     BoundaryCondition::at_point});
  }
  // Cloth that gives in its own plane shrinks smoothly, where real cloth would crumple.
  soften(scene, 0.01);
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  solver->set_boundary_conditions(hands);
  StepSettings settings = dressing_step();
  settings.starch = 10;
  settings.loose_limit = 0.3;
  for (int step = 0; step < kSteps; ++step) solver->step(settings);
  wardrobe.set_points(0, solver->cloth_points());
  return solver->statistics();
}

/// The cloth as it would lie on the thin body if it were skin.
Mesh thinned_with(const Mesh& body, const Mesh& cloth, const Wardrobe& wardrobe, const SewingPlan& plan) {
  constexpr double kHeightKept = 0.03;
  Mesh thinned{{}, cloth.faces};
  for (const SkinPoint& skin : skin_under(cloth, body, wardrobe, plan)) {
    const Vec3d point = cloth.points[thinned.points.size()];
    thinned.points.push_back(skin.on(wardrobe.scene.colliders.points) + (point - skin.on(body.points)) * kHeightKept);
  }
  return thinned;
}

/// Grows the wardrobe's thin body to `body` inside one garment, and with it the garments beneath.
SolverStatistics put_over(Wardrobe& wardrobe, const SewingPlan& plan, int garment, const Mesh& body, Device device) {
  Scene scene = wardrobe.scene_of(garment, garment);
  std::vector<Vec3d> goal = body.points;
  if (garment > 0) {
    const Mesh beneath = wardrobe.scene_of(0, garment - 1).cloth;
    append(scene.colliders, thinned_with(body, beneath, wardrobe, plan));
    goal.insert(goal.end(), beneath.points.begin(), beneath.points.end());
    scene.flesh_vertices = 0;
    soften(scene, 0.1);  // or a snug band would hold them back, part thinned
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  StepSettings settings = dressing_step();
  settings.starch = 10;
  settings.loose_limit = 0.5;
  pull_on(
      *solver,
      wardrobe.part_for(garment, boundary_conditions_for(wardrobe, plan, {Hold::support, Hold::clear, Hold::pull_on})),
      settings);
  grow_colliders(*solver, goal, settings, kLayeringSteps);

  const std::vector<Vec3d> reached = solver->collider_points();
  const auto first_cloth = reached.begin() + std::ssize(body.points);
  wardrobe.scene.colliders.points.assign(reached.begin(), first_cloth);
  wardrobe.set_points(0, {first_cloth, reached.end()});
  wardrobe.set_points(garment, solver->cloth_points());
  if (const std::vector<Vec3d> snags = crossing_places(wardrobe.scene_of(0, garment)); !snags.empty()) {
    throw Unwearable(fmt::format("garment {} does not go over those beneath it", garment),
                     "see the places in the picture; try a larger size for it, or another order", snags);
  }
  return solver->statistics();
}

}  // namespace

SolverStatistics sew(Wardrobe& wardrobe, const SewingPlan& plan, Device device, const std::vector<Vec3d>& full_body) {
  const std::vector<Vec3d> thin_body = wardrobe.scene.colliders.points;
  const std::vector<Vec3d>& full = full_body.empty() ? thin_body : full_body;
  Mesh body = wardrobe.scene.colliders;
  for (std::size_t i = 0; i < full.size(); ++i) body.points[i] = mix(thin_body[i], full[i], kPartGrown);

  const int garments = wardrobe.garment_count();
  Progress progress("sewing", garments);
  SolverStatistics statistics;
  for (int garment = 0; garment < garments; ++garment) {
    wardrobe.scene.colliders.points = thin_body;
    statistics += sew_garment(wardrobe, plan, garment, device);
    statistics += turn_rolls(wardrobe, plan, garment, device);
    if (garments > 1 && !thin_body.empty()) {
      statistics += put_over(wardrobe, plan, garment, body, device);
      if (garment + 1 < garments) statistics += draw_in(wardrobe, plan, garment, full, device);
      body = wardrobe.scene.colliders;
    }
    progress.advance();
  }
  return statistics;
}

}  // namespace toile::sim
