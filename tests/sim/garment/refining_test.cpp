#include <catch2/catch.hpp>

#include "sim/garment/putting_on.hpp"
#include "sim/garment/seams_and_hems.hpp"
#include "sim/garment/wear.hpp"
#include "sim/newton/barrier_solver.hpp"

using namespace toile;

namespace {

/// A fan of twelve faces with a radius of 0.1, in two panels.
sim::Wardrobe disc_wardrobe(const SewingPlan& plan = {}) {
  Garment disc{"disc", {{{}}}, {"top", "bottom"}};
  const auto spoke = [](int i) { return rotated(Vec2d{0.1, 0}, radians(30.0 * (i % 12))); };
  for (int i = 0; i < 12; ++i) {
    disc.mesh.points.push_back({spoke(i).x, spoke(i).y, 0});
    disc.mesh.faces.push_back({0, i + 1, (i + 1) % 12 + 1});
    disc.mesh.flat.push_back({Vec2d{}, spoke(i), spoke(i + 1)});
    disc.panel_of_face.push_back(i / 6);
  }
  return {{disc, disc}, {{{}, {}}, {{}, {}}}, plan};
}

}  // namespace

TEST_CASE("refining keeps the shape, the seams, cords and creases, and rounds the pattern's outline") {
  SewingPlan plan;
  plan.elastics = {{{14, 15}, 0.03, 100}};
  plan.buttons = {{{1, 7}, 0.2, 50}};
  plan.creases = {{{13, 16}, 1}};
  sim::Wardrobe wardrobe = disc_wardrobe(plan);
  const double area = area_of(wardrobe.scene.cloth);
  wardrobe.refine({2, 4});
  const sim::Scene& scene = wardrobe.scene;
  CHECK(area_of(scene.cloth) == Approx(area));
  const std::vector<Garment> garments = wardrobe.garments();
  CHECK(garments[0].mesh.faces.size() == 12 * 4);
  CHECK(garments[1].mesh.faces.size() == 12 * 16);
  CHECK(garments[1].mesh.points.size() == 1 + 12 * (1 + 2 + 3 + 4));
  CHECK(std::ranges::count_if(edges_of(scene.cloth.faces),
                              [&](const EdgeFaces& edge) { return is_seam(scene, edge); }) == 2 * (2 + 4));
  REQUIRE(scene.cords.size() == 5);
  CHECK(scene.cords[0].rest_length == Approx(0.03 / 4));
  CHECK(scene.cords[0].stiffness == Approx(400));
  CHECK(norm(scene.cloth.points[scene.cords[4].ends[0]] - scene.cloth.points[scene.cords[4].ends[1]]) == Approx(0.2));
  CHECK(scene.creases.size() == 4);
  // Between the polygon's 3 r² and the circle's π r².
  double flat = 0;
  for (const auto& corners : garments[1].mesh.flat) flat += flat_area(corners);
  CHECK(flat == Approx(0.0311).margin(3e-4));
}

TEST_CASE("two faces that are sewn together at all three corners are refined with no vertices that touch") {
  Garment point{"point", {{{0, 0, 0}, {0.02, 0, 0}, {0, 0.02, 0}}, {{0, 1, 2}, {2, 1, 0}}}, {"top", "under"}, {0, 1}};
  point.mesh.flat = {{Vec2d{}, {0.02, 0}, {0, 0.02}}, {Vec2d{0, 0.02}, {-0.02, 0}, {}}};
  sim::Wardrobe wardrobe({point}, {{{}, {}}}, {});
  wardrobe.refine({4});
  CHECK(wardrobe.scene.cloth.faces.size() == 2 * 16);
  CHECK(wardrobe.scene.cloth.points.size() == 1 + 2 + 3 + 4 + 5);
}

TEST_CASE("cloth that cannot move at all is soon found to be stuck") {
  sim::Wardrobe twice_in_one_place = disc_wardrobe();
  const auto solver = sim::make_barrier_solver(twice_in_one_place.scene, sim::Device::cpu);
  CHECK(sim::settle(*solver, {}, 1).stuck);
  CHECK(solver->statistics().steps < 5);
}

TEST_CASE("seams and hems of a refined garment are short and stiff") {
  sim::Wardrobe wardrobe = disc_wardrobe();
  wardrobe.refine({1, 5});
  sim::Scene& scene = wardrobe.scene;
  scene.reinforcement_of_face.resize(scene.cloth.faces.size());
  sim::stitch_seams_and_hems(wardrobe, {1, 5});
  REQUIRE(scene.cords.size() == 5 * (12 + 2));
  for (const Cord& cord : scene.cords) {
    CHECK(wardrobe.garment_at(cord.ends[0]) == 1);
    CHECK(cord.rest_length / norm(scene.cloth.points[cord.ends[0]] - scene.cloth.points[cord.ends[1]]) ==
          Approx(1).margin(0.03));
  }
  CHECK(scene.cords[0].rest_length == Approx(0.02 * 0.985));
  CHECK(scene.reinforcement_of_face[0].bend == 0);
  CHECK(scene.reinforcement_of_face.back().bend > sim::Fabric().warp_bend / 2);
}

TEST_CASE("a squeeze leaves folds across it, and a shear or a turn leaves none") {
  const sim::Wardrobe wardrobe = disc_wardrobe();
  const auto folds_after = [&](auto move) {
    std::vector<Vec3d> points = wardrobe.scene.cloth.points;
    std::ranges::transform(points, points.begin(), move);
    return sim::folds_left_by(wardrobe.scene, points);
  };
  const std::vector<WornFold> folds = folds_after([](Vec3d p) { return Vec3d{p.x, 0.9 * p.y, 0}; });
  REQUIRE(folds.size() == 24);
  CHECK(std::abs(folds[5].along.x) == Approx(1));
  CHECK(folds_after([](Vec3d p) { return Vec3d{p.x + 0.1 * p.y, p.y, 0}; }).empty());
  CHECK(folds_after([](Vec3d p) { return rotated(p, {0, 1, 0}, 1.0); }).empty());
}
