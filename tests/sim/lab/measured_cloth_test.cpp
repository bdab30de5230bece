#include "sim/garment/simulation.hpp"
#include "sim/lab/fabric_tests.hpp"
#include "sim/lab/kawabata.hpp"
#include "sim/lab/specimens.hpp"
#include "tests/sim/scenes.hpp"

using namespace toile;
using namespace toile::sim;

TEST_CASE("the tensile test follows a given curve") {
  // A 1 by 1 rib across its wales, and stockinette along them: Singal et al. 2024.
  const std::vector<Vec2d> rib{{0.57, 10}, {1.45, 50}, {1.73, 100}, {1.94, 200}};
  const std::vector<Vec2d> plain{{0.01, 10}, {0.08, 50}, {0.14, 100}, {0.22, 200}};
  const MeasuredStress weft = through_points(rib), warp = through_points(plain);
  const Fabric fabric{.warp_stretch = warp.modulus,
                      .weft_stretch = weft.modulus,
                      .strain_limit = 4,
                      .warp_curve = warp.curve,
                      .weft_curve = weft.curve};
  const Device device = each_back_end();
  for (const auto& [curve, grain] : {std::pair(rib, kPi / 2), std::pair(plain, 0.0)}) {
    std::vector<double> strains;
    for (const Vec2d& point : curve) strains.push_back(point.x);
    const std::vector<double> forces = tensile_test(fabric, grain, strains, device);
    for (std::size_t i = 0; i < curve.size(); ++i) CHECK(forces[i] == Approx(curve[i].y).epsilon(0.05));
  }
}

TEST_CASE("a curve of many points is thinned to within 5%") {
  std::vector<Vec2d> points;
  for (int i = 1; i <= 200; ++i) points.push_back({0.001 * i, 5 * std::expm1(0.02 * i)});
  const MeasuredStress measured = through_points(points);
  for (const Vec2d& point : points)
    REQUIRE(measured.modulus * measured.curve.at(static_cast<float>(point.x)).stress == Approx(point.y).epsilon(0.05));
}

TEST_CASE("the bending test returns a given B and 2HB") {
  const Fabric fabric{
      .warp_bend = 12e-6, .weft_bend = 5e-6, .warp_bend_hysteresis = 9e-4, .weft_bend_hysteresis = 3e-4};
  const PureBending warp = bending_test(fabric, 0), weft = bending_test(fabric, kPi / 2);
  CHECK(warp.hysteresis == Approx(9e-4).epsilon(0.15));
  CHECK(weft.hysteresis == Approx(3e-4).epsilon(0.15));
  CHECK(warp.rigidity == Approx(12e-6).epsilon(0.1));
  CHECK(weft.rigidity == Approx(5e-6).epsilon(0.1));
  CHECK(std::abs(bending_test({}, 0).hysteresis) < 1e-5);
}

TEST_CASE("cloth with hysteresis keeps some of a fold and of a shear, and cloth without keeps none") {
  const bool has_friction = GENERATE(false, true);
  const double amount = has_friction ? 1 : 0;
  const Fabric fabric{.strain_limit = 0.2,
                      .warp_bend_hysteresis = amount * 1e-3,
                      .weft_bend_hysteresis = amount * 1e-3,
                      .shear_hysteresis = amount * 2};
  const Scene scene = scene_of(strip(0.02, 0.015, 0.005), fabric);
  const auto left_after = [&](const std::function<Vec3d(Vec3d)>& deform) {
    const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
    const StepSettings slowly{.seconds = 0.1, .momentum = false, .gravity = {}};
    solver->set_boundary_conditions(clamp_where(moved(scene.cloth, deform), [](Vec3d) { return true; }));
    for (int step = 0; step < 6; ++step) solver->step(slowly);
    solver->set_boundary_conditions({});
    for (int step = 0; step < 60; ++step) solver->step(slowly);
    return Mesh{solver->cloth_points(), scene.cloth.faces, scene.cloth.flat};
  };
  if (GENERATE(false, true)) {
    const Mesh bent = left_after([](Vec3d p) {
      return Vec3d{std::sin(150 * p.x) / 150, (1 - std::cos(150 * p.x)) / 150, p.z};
    });
    const double shortening = 0.02 - norm(bent.points[0] - bent.points[bent.points.size() - 5]);
    CHECK((has_friction ? shortening > 0.002 : shortening < 1e-4));
  } else {
    const double strain = strain_quantile(left_after([](Vec3d p) { return p + Vec3d{0, 0, 0.1 * p.x}; }), 0.5);
    CHECK(strain == Approx(amount * 1 / fabric.shear / 2).margin(0.003));
  }
}

TEST_CASE("a skirt swings for as long at a large step as at a small one") {
  const auto swing_left = [](double seconds, bool second_order) {
    const Mesh cloth = moved(strip(0.6, 0.2, 0.05), [](Vec3d p) {
      return Vec3d{p.x * std::sin(0.2), -p.x * std::cos(0.2), p.z};
    });
    const std::unique_ptr<Stepper> solver = make_barrier_solver(scene_of(cloth, {.density = 0.3}), Device::cpu);
    solver->set_boundary_conditions(clamp_where(cloth, [](Vec3d p) { return p.y > -0.01; }));
    double furthest = 0;
    for (double time = 0; time < 5;) {
      time += solver->step({.seconds = seconds, .air = false, .accuracy = 2, .second_order = second_order}).seconds;
      double sum = 0;
      for (const Vec3d& point : solver->cloth_points()) sum += point.x;
      if (time > 3.6) furthest = std::max(furthest, std::abs(sum));
    }
    return furthest;
  };
  const double fine = swing_left(1.0 / 240, true);
  CHECK(swing_left(1.0 / 60, true) == Approx(fine).epsilon(0.05));
  CHECK(swing_left(1.0 / 30, true) == Approx(fine).epsilon(0.1));
  CHECK(swing_left(1.0 / 30, false) < 0.4 * fine);
}

TEST_CASE("a stiff woven drapes as a supple one of the same bending does") {
  const auto drape = [](double modulus) {
    return cusick_test({.warp_stretch = modulus, .weft_stretch = modulus / 3, .warp_bend = 4e-6, .weft_bend = 2e-6},
                       0.007)
        .coefficient;
  };
  CHECK(drape(8000) == Approx(drape(400)).margin(0.04));
}
