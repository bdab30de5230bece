#include <catch2/catch.hpp>

#include "sim/garment/checks.hpp"
#include "sim/impulses/impulse_solver.hpp"
#include "sim/impulses/responses.hpp"
#include "sim/lab/specimens.hpp"
#include "tests/sim/scenes.hpp"

using namespace toile;
using namespace toile::sim;

namespace {

/// Squares, each 3 mm above the last and turned from it.
Scene pile_of_squares(int count, double height) {
  Mesh cloth;
  for (int i = 0; i < count; ++i) {
    append(cloth, moved(strip(0.1, 0.1, 0.02), [&](Vec3d p) {
             return rotated(p - Vec3d{0.05, 0, 0.05}, {0, 1, 0}, 0.4 * i) + Vec3d{0, height + 0.003 * i, 0};
           }));
  }
  return scene_of(cloth, {});
}

/// A candidate step in which the top square of a pile goes through all the others.
struct Crash {
  Crash() {
    for (int i = 0; i < state.x.size(); ++i) {
      if (state.x.data()[i].y > 1.02) state.x.data()[i] += Vec3d{0.001, -0.03, 0};
    }
  }
  std::size_t collisions() { return impulses::find_collisions(state, {}).size(); }
  Vec3d momentum() const {
    Vec3d sum;
    for (int i = 0; i < state.x.size(); ++i)
      sum += (state.x.data()[i] - state.x_before.data()[i]) * state.mass.data()[i];
    return sum / state.total_mass;
  }
  double energy() const {
    double sum = 0;
    for (int i = 0; i < state.x.size(); ++i)
      sum += norm2(state.x.data()[i] - state.x_before.data()[i]) * state.mass.data()[i];
    return sum;
  }

  State state{build_model(pile_of_squares(8, 1))};
};

}  // namespace

TEST_CASE("each response to a crash through a pile leaves no collision, keeps the momentum and loses energy") {
  std::vector<int> rounds;
  for (int way = 0; way < 3; ++way) {
    Crash crash;
    const Vec3d momentum = crash.momentum();
    const double energy = crash.energy();
    REQUIRE(crash.collisions() > 100);
    impulses::Response response(crash.state, {});
    for (rounds.push_back(0); rounds.back() < 50 && crash.collisions() > 0; ++rounds.back()) {
      response.add(impulses::find_collisions(crash.state, {}));
      if (way == 0) impulses::preserve_volumes(response);
      if (way == 1) impulses::apply_one_at_a_time(response);
      if (way == 2) CHECK(impulses::move_zones_rigidly(response, {}) == 1);
    }
    INFO("response " << way << " took " << rounds.back());
    CHECK(crash.collisions() == 0);
    CHECK(norm(crash.momentum() - momentum) < 1e-9);
    CHECK(crash.energy() < energy / 2);
  }
  CHECK(rounds[0] <= rounds[1]);
  CHECK(rounds[2] == 1);
}

TEST_CASE("by impulses, a pile falls to the floor and rests there in order, and a saved solver carries on alike") {
  const Impulses kind = GENERATE(Impulses::coupled, Impulses::one_at_a_time);
  Scene scene = pile_of_squares(6, 0.3);
  const std::unique_ptr<Stepper> solver = make_impulse_solver(scene, kind);
  const StepSettings settings{.air = false, .floor = true, .second_order = true};
  for (int step = 0; step < 16; ++step) solver->step(settings);
  const std::unique_ptr<Stepper> copy = make_impulse_solver(scene, kind, solver->save());
  StepResult last;
  for (int step = 0; step < 60; ++step) {
    last = solver->step(settings);
    copy->step(settings);
    scene.cloth.points = solver->cloth_points();
    REQUIRE(count_crossings(scene) == 0);
    REQUIRE(bounds_of(scene.cloth.points).low.y > 0);
  }
  CHECK(solver->statistics().collisions > 0);
  CHECK(last.mean_move < 1e-4);
  CHECK(bounds_of(scene.cloth.points).high.y == Approx(0.012).margin(0.003));
  CHECK(copy->cloth_points() == scene.cloth.points);
}

TEST_CASE(
    "by impulses, a plate that would crush cloth against another gives way, and one that only strikes it does not") {
  const bool is_backed = GENERATE(true, false);
  Scene scene = pile_of_squares(3, 1);
  const auto plate = [](double height) {
    return moved(strip(0.06, 0.06, 0.015), [&](Vec3d p) { return p + Vec3d{-0.031, height, -0.032}; });
  };
  scene.colliders = plate(0.99);
  const std::size_t rising = scene.colliders.points.size();
  if (is_backed) append(scene.colliders, plate(1.015));
  const std::unique_ptr<Stepper> solver = make_impulse_solver(scene, Impulses::coupled);
  std::vector<Vec3d> goal = scene.colliders.points;
  StepResult result;
  for (int step = 0; step < 25; ++step) {
    for (std::size_t i = 0; i < rising; ++i) goal[i].y += 0.002;
    solver->move_colliders(goal);
    result = solver->step({.colliders_travel = true});
    scene.cloth.points = solver->cloth_points();
    scene.colliders.points = solver->collider_points();
    REQUIRE(count_crossings(scene) == 0);
  }
  CHECK(result.collider_lag == Approx(is_backed ? 0.03 : 0).margin(is_backed ? 0.005 : 1e-4));
  if (is_backed) CHECK(scene.colliders.points.back() == goal.back());
}
