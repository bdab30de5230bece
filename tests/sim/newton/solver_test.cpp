#include <catch2/catch.hpp>

#include "core/parallel.hpp"
#include "sim/garment/simulation.hpp"
#include "sim/lab/comparison.hpp"
#include "sim/lab/fabric_tests.hpp"
#include "sim/lab/specimens.hpp"
#include "sim/newton/backends.hpp"
#include "tests/sim/scenes.hpp"

using namespace toile;
using namespace toile::sim;

namespace {

Mesh sphere(Vec3d centre, double radius) {
  return moved(strip(2 * kPi, 3.1, 0.3), [&](Vec3d p) {
    return centre +
           Vec3d{std::sin(p.z + 0.02) * std::cos(p.x), std::cos(p.z + 0.02), std::sin(p.z + 0.02) * std::sin(p.x)} *
               radius;
  });
}

Setup setup_of(const std::vector<Mesh>& sheets, const Fabric& fabric) {
  Setup setup;
  for (const Mesh& sheet : sheets) {
    setup.garments.push_back({"sheet", sheet, {"panel"}, std::vector<int>(sheet.faces.size(), 0)});
    setup.fabrics.push_back({fabric});
  }
  setup.floor = false;
  setup.device = each_back_end();
  return setup;
}

std::vector<Mesh> stack(int count, double side, double edge) {
  std::vector<Mesh> sheets(count);
  for (int i = 0; i < count; ++i) {
    sheets[i] = moved(strip(side, side, edge), [&](Vec3d p) {
      return rotated(p - Vec3d{side / 2, 0, side / 2}, {0, 1, 0}, 0.3 * i) + Vec3d{0, 0.005 * (i + 1), 0};
    });
  }
  return sheets;
}

/// Plays the frames, and holds each to no crossing and to the strain limit.
Mesh play(const Setup& setup, double seconds) {
  Simulation simulation(setup);
  simulation.put_on();
  for (int frame = 1; frame <= 30 * seconds; ++frame) {
    simulation.advance_to(frame / 30.0);
    REQUIRE(count_crossings(simulation.wardrobe().scene) == 0);
    REQUIRE(strain_quantile(simulation.wardrobe().scene.cloth, 1) <= setup.fabrics[0][0].strain_limit + 1e-5);
  }
  return simulation.wardrobe().scene.cloth;
}

}  // namespace

TEST_CASE("the checked back end runs every kernel, and agrees with the CPU's SIMD forms") {
  const Model model = build_model(comparison_scene());
  const std::vector<Vec3d> fast = run_comparison(*cpu::barrier_solver(model), 8);
  const std::vector<Vec3d> common = run_comparison(*checked::barrier_solver(model), 8);
  CHECK(bounds_of(fast).size().y > 0.01);
  for (std::size_t i = 0; i < fast.size(); ++i) REQUIRE(norm(fast[i] - common[i]) < 2e-4);
}

TEST_CASE("a scene whose lists disagree is refused, with the name of the list") {
  const auto refusal = [](const std::function<void(Scene&)>& spoil, const std::string& name) {
    Scene scene = scene_of(strip(0.04, 0.04, 0.02), {});
    spoil(scene);
    CHECK_THROWS_WITH(make_barrier_solver(scene, Device::cpu), Catch::Contains(name));
  };
  refusal([](Scene& scene) { scene.cloth.flat.clear(); }, "cloth.flat");
  refusal([](Scene& scene) { scene.panel_of_face.pop_back(); }, "panel_of_face");
  refusal([](Scene& scene) { scene.fabric_of_panel.clear(); }, "fabric_of_panel");
  refusal([](Scene& scene) { scene.stitches = {{0, 1}}; }, "round_of_stitch");
  refusal([](Scene& scene) { scene.cloth.faces[0][0] = -1; }, "a point for each vertex");
}

TEST_CASE("stitches close a seam") {
  Mesh cloth = strip(0.04, 0.04, 0.02);
  const int count = static_cast<int>(cloth.points.size());
  append(cloth, moved(cloth, [](Vec3d p) { return p + Vec3d{0.07, 0.01, 0}; }));
  Scene scene = scene_of(cloth, {});
  for (int k = 0; k < 3; ++k) scene.stitches.push_back({count - 3 + k, count + k});
  scene.round_of_stitch = {0, 0, 0};
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  StepResult result;
  for (int step = 0; step < 10; ++step)
    result = solver->step({.momentum = false, .gravity = {}, .stitch_tension = 0.1});
  CHECK(result.widest_stitch < 1e-4);
}

TEST_CASE("a hung strip stretches as its modulus says") {
  const bool along_warp = GENERATE(true, false);
  const Fabric fabric{.density = 0.4, .warp_stretch = 300, .weft_stretch = 100};
  const Scene scene = scene_of(moved(strip(0.5, 0.05, 0.05, along_warp ? 0 : kPi / 2),
                                     [](Vec3d p) {
                                       return Vec3d{p.z, -p.x, 0};
                                     }),
                               fabric);
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  solver->set_boundary_conditions(clamp_where(scene.cloth, [](const Vec3d& point) { return point.y == 0; }));
  settle(*solver, {}, 1, 1e-5);
  CHECK(-bounds_of(solver->cloth_points()).low.y - 0.5 ==
        Approx(0.4 * kGravity * 0.125 / (along_warp ? 300 : 100)).epsilon(0.02));
}

TEST_CASE("on a slope of one in two, cloth holds at a friction of 0.55 and slides at 0.45") {
  const double coefficient = GENERATE(0.55, 0.45);
  const auto tilted = [](double lift) {
    return [lift](Vec3d p) { return rotated(p + Vec3d{0, lift, 0}, {0, 0, 1}, -std::atan(0.5)); };
  };
  Scene scene = scene_of(moved(strip(0.06, 0.06, 0.02), tilted(0.00195)), {.friction = coefficient});
  scene.colliders = moved({{{-1, 0, -3}, {-1, 0, 3}, {5, 0, 0}}, {{0, 1, 2}}}, tilted(0));
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  for (double time = 0; time < 1.5;) time += solver->step({}).seconds;
  const double slid = norm(solver->cloth_points()[0] - scene.cloth.points[0]);
  CAPTURE(coefficient, slid);
  // Free of air, it would slide 0.49 m.
  CHECK((coefficient > 0.5 ? slid < 0.003 : slid > 0.15 && slid < 0.5));
}

TEST_CASE("a cantilever droops as the elastica does") {
  const int rows = GENERATE(10, 20);
  const double grain = GENERATE(0.0, kPi / 4, kPi / 2);
  const Fabric fabric{.warp_bend = 40e-6, .weft_bend = 15e-6};
  const double rigidity = 40e-6 * square(std::cos(grain)) + 15e-6 * square(std::sin(grain));
  CAPTURE(rows, grain);
  CHECK(cantilever_test(fabric, grain, 0.045, rows, each_back_end()).drop ==
        Approx(elastica_drop(0.045, fabric.density * kGravity / rigidity)).epsilon(0.05));
}

TEST_CASE("air drag and damping do not depend on the step") {
  const double step = GENERATE(1 / 60.0, 1 / 480.0);
  SECTION("a flat sheet falls at its terminal speed") {
    const std::unique_ptr<Stepper> solver =
        make_barrier_solver(scene_of(strip(0.05, 0.05, 0.025), {}), each_back_end());
    StepResult result;
    for (double time = 0; time < 0.8; time += step) result = solver->step({.seconds = step});
    CHECK(result.mean_move / step == Approx(std::sqrt(0.15 * kGravity / (0.5 * 1.2 * 1.17))).epsilon(0.02));
  }
  SECTION("a viscous strip creeps to its length in its damping time") {
    const Scene scene = scene_of(moved(strip(0.2, 0.05, 0.05),
                                       [](Vec3d p) {
                                         return Vec3d{p.z, -p.x, 0};
                                       }),
                                 {.warp_stretch = 50, .damping = 0.5});
    const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
    solver->set_boundary_conditions(clamp_where(scene.cloth, [](const Vec3d& point) { return point.y == 0; }));
    for (int i = 0; i < std::lround(0.5 / step); ++i) solver->step({.seconds = step});
    CHECK(-bounds_of(solver->cloth_points()).low.y - 0.2 ==
          Approx(0.15 * kGravity * 0.02 / 50 * (1 - std::exp(-1))).epsilon(0.03));
  }
}

TEST_CASE("five sheets stay apart on a needle") {
  Setup setup = setup_of(stack(5, 0.24, 0.015), {});
  setup.props.push_back({"needle",
                         {{{0.001, 0, 0.002}, {0.01, -0.4, 0}, {-0.005, -0.4, 0.009}, {-0.005, -0.4, -0.009}},
                          {{0, 2, 1}, {0, 3, 2}, {0, 1, 3}}}});
  const Bounds<Vec3d> bounds = bounds_of(play(setup, 0.5).points);
  CHECK(bounds.high.y > 0);
  CHECK(bounds.low.y < -0.1);
}

TEST_CASE("a cylinder twisted by two turns does not cross itself") {
  const Mesh tube = moved(strip(0.4, 0.24, 0.016), [](Vec3d p) {
    return Vec3d{p.x, 0.04 * std::cos(p.z / 0.04), 0.04 * std::sin(p.z / 0.04)};
  });
  Setup setup = setup_of({tube}, {.strain_limit = 0.1});
  setup.pins = {{0, {{-1, -1, -1}, {0.001, 1, 1}, false}, {{0.05, 0, 0}, {2 * kPi, 0, 0}}},
                {0, {{0.399, -1, -1}, {1, 1, 1}, false}, {{-0.05, 0, 0}, {-2 * kPi, 0, 0}}}};
  Bounds<Vec3d> waist;
  for (const Vec3d& point : play(setup, 1).points) {
    if (std::abs(point.x - 0.2) < 0.01) waist.add(point);
  }
  CHECK(waist.size().z < 0.05);
}

TEST_CASE("stacked sheets are carried off by a sphere at 10 m/s") {
  Setup setup = setup_of(stack(4, 0.3, 0.02), {});
  setup.props.push_back({"ball", sphere({0, -0.1, 0}, 0.05), {{0, 10, 0}}});
  CHECK(bounds_of(play(setup, 0.1).points).high.y > 0.94);
}

TEST_CASE("a strain limit of 1% holds a soft, heavy sheet") {
  Setup setup = setup_of(stack(1, 0.4, 0.02),
                         {.density = 0.5, .warp_stretch = 20, .weft_stretch = 20, .shear = 5, .strain_limit = 0.01});
  setup.props.push_back({"ball", sphere({0, -0.1, 0}, 0.06)});
  const Mesh cloth = play(setup, 0.5);
  CHECK(strain_quantile(cloth, 1) > 0.005);
  CHECK(bounds_of(cloth.points).low.y < -0.2);
}

TEST_CASE("a body that closes on the cloth gives way, and the run says where and when") {
  Setup setup = setup_of(stack(1, 0.1, 0.02), {});
  setup.props = {{"anvil", sphere({0, -0.1, 0}, 0.1)}, {"hammer", sphere({0, 0.12, 0}, 0.1), {{0, -0.1, 0}}}};
  Simulation simulation(setup);
  simulation.put_on();
  for (int frame = 1; frame <= 9; ++frame) simulation.advance_to(frame / 30.0);
  REQUIRE(simulation.pinches().size() == 1);
  CHECK(simulation.pinches()[0].pinch.depth == Approx(0.011).margin(0.002));
  CHECK(simulation.pinches()[0].time == Approx(0.3));
}

TEST_CASE("wind blows a pinned flag out") {
  Setup setup = setup_of({moved(strip(0.2, 0.2, 0.025), [](Vec3d p) { return Vec3d{p.z, -p.x, 0}; })}, {});
  setup.pins = {{0, {{-1, -0.001, -1}, {1, 1, 1}, false}, {}}};
  setup.wind = {0, 0, 4};
  const Bounds<Vec3d> bounds = bounds_of(play(setup, 1).points);
  CHECK(bounds.high.z > 0.15);
  CHECK(bounds.high.y == Approx(0).margin(1e-4));
}

TEST_CASE("a run gives the same bytes at any thread count, and when resumed") {
  Setup setup = setup_of(stack(2, 0.3, 0.012), {});
  setup.props.push_back({"ball", sphere({0, -0.07, 0}, 0.06), {{0.1, 0.1, 0}}});
  set_thread_count(1);
  Simulation whole(setup);
  whole.put_on();
  whole.advance_to(0.1);
  const std::string saved = whole.save();
  whole.advance_to(0.2);
  set_thread_count(0);
  Simulation resumed(setup);
  resumed.resume(saved);
  resumed.advance_to(0.2);
  CHECK((resumed.wardrobe().scene.cloth.points == whole.wardrobe().scene.cloth.points));
}
