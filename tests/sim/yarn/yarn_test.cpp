#include <catch2/catch.hpp>

#include "sim/energy/bending.hpp"
#include "sim/model/rest_shape.hpp"
#include "sim/yarn/contacts.hpp"
#include "sim/yarn/dynamics.hpp"
#include "sim/yarn/linking.hpp"
#include "sim/yarn/yarn_energy.hpp"

namespace toile::sim::yarn {
namespace {

void add_ring(Yarnwork& work, int count, const std::function<Vec3d(double)>& at,
              Thread::Ends ends = Thread::Ends::ring) {
  const Thread thread = work.threads.emplace_back(Thread{static_cast<int>(work.points.size()), count, ends});
  for (int i = 0; i < count; ++i) work.points.push_back(at(2 * kPi * i / count));
  for (int i = 0; i < count; ++i) work.lengths.push_back(norm(work.point(thread, i + 1) - work.point(thread, i)));
}

/// Two links of a chain, whose centre lines come within `gap`.
Yarnwork chain_links(double radius, double gap) {
  Yarnwork work;
  add_ring(work, 33, [&](double t) { return Vec3d{std::cos(t), std::sin(t), 0} * radius; });
  add_ring(work, 29, [&](double t) {
    return Vec3d{2 * radius - gap + radius * std::cos(t + 0.1), 0, radius * std::sin(t + 0.1)};
  });
  return work;
}

TEST_CASE("linking numbers tell a chain from two rings") {
  const LinkingNumbers linked = linking_numbers(chain_links(1, 0.3));
  REQUIRE(linked.size() == 1);
  CHECK(std::abs(linked.begin()->second) == 1);
  CHECK(linking_numbers(chain_links(1, -0.3)).empty());
  CHECK_NOTHROW(require_same_linking(linked, chain_links(1, 1.5)));
  CHECK_THROWS_WITH(require_same_linking(linked, chain_links(1, -0.3)), Catch::Contains("pulled through"));
}

TEST_CASE("the gradient of a cell's energy is its slope, flat, sheared and bent") {
  Yarnwork cell{.period = {3.2, 2.2}, .clasps = {{3, 9, {0, -1}, false}}};
  add_ring(
      cell, 20,
      [](double t) {
        return Vec3d{(t + 1.5 * std::sin(2 * t)) * 3.2 / (2 * kPi), 1.8 * std::cos(t), 0.6 * std::cos(2 * t)};
      },
      Thread::Ends::next_cell);
  YarnEnergy energy(cell, {});
  energy.load = GENERATE(YarnLoad{.pull = {1, 2}, .set_size = {3, 3}, .set_stiffness = {1, 2}, .shear = 0.1},
                         YarnLoad{.curvature = {0.05, 0}}, YarnLoad{.curvature = {0, -0.05}});
  YarnState state = cell.points, gradient, unused;
  state.push_back({1.01, 0.99, 0});
  energy.evaluate(state, gradient);
  for (std::size_t i = 0; i < 3 * state.size() - 1; ++i) {
    constexpr double kStep = 3e-4;
    YarnState more = state, less = state;
    more[i / 3][i % 3] += kStep;
    less[i / 3][i % 3] -= kStep;
    const double slope = (energy.evaluate(more, unused) - energy.evaluate(less, unused)) / (2 * kStep);
    CHECK(gradient[i / 3][i % 3] == Approx(slope).epsilon(0.01).margin(0.05));
  }
}

constexpr ContactLaw kTestLaw{1, 2, 0};

/// The paper's double sum over the two links, in double precision.
double contact_energy(const Yarnwork& work) {
  std::array<std::vector<Vec3d>, 2> points;
  for (int t = 0; t < 2; ++t) {
    for (int i = 0; i < 11 * work.threads[t].count; ++i) {
      const auto weights = catmull_rom((i % 11 + 0.5) / 11);
      Vec3d& point = points[t].emplace_back();
      for (int k = 0; k < 4; ++k) point += work.point(work.threads[t], i / 11 + k - 1) * weights[k];
    }
  }
  double energy = 0;
  for (const Vec3d& a : points[0]) {
    for (const Vec3d& b : points[1]) energy += norm2(a - b) < 1 ? 1 / norm2(a - b) + norm2(a - b) - 2 : 0;
  }
  return energy * kTestLaw.stiffness / 121;
}

TEST_CASE("exact yarn contact is the gradient of the paper's energy") {
  const Yarnwork work = chain_links(7, 0.7);
  const Rods rods(work, {}, {1, 1, 1});
  YarnContacts contacts(rods, kTestLaw, 1e-4F);
  std::vector<Field> forces(1, Field(rods.lengths.size()));
  contacts.add_forces(forces);
  // Where the second link is in touch, away from the ends of its thread.
  for (int i = 12; i < 18; ++i) {
    Yarnwork more = work, less = work;
    more.points[33 + i].x += 1e-5;
    less.points[33 + i].x -= 1e-5;
    const double force = (contact_energy(less) - contact_energy(more)) / 2e-5;
    CHECK(forces[0].x[rods.threads[1].first + i] == Approx(force).margin(1e-4));
    if (i == 14) CHECK(force < -0.1);
  }
}

TEST_CASE("a linear contact is exact where it was built, turns with its yarn, and errs less at a lower tolerance") {
  const auto mean_error = [](float tolerance, double squeeze) {
    Rods rods(chain_links(7, 0.7), {}, {1, 1, 1});
    YarnContacts contacts(rods, {1, 2, tolerance}, 1e-4F);
    double error = 0;
    for (int step = 0; step < 200; ++step) {
      std::vector<Field> forces(1, Field(rods.lengths.size()));
      contacts.add_forces(forces);
      if (step == 0) CHECK(contacts.force_error(forces) < 1e-3);
      error += contacts.force_error(forces) / 200;
      for (int i = 0; i < std::ssize(rods.lengths); ++i) {
        const Vec3f pulled = rods.places.at(i) +
                             Vec3f{i >= rods.threads[1].first - Rods::kHalo ? static_cast<float>(squeeze) : 0.F, 0, 0};
        rods.places.set(i, rotated(pulled, {0, 0, 1}, squeeze == 0 ? 0.01F : 0.F));
      }
    }
    return std::pair(error, contacts.rebuilt / (contacts.evaluated / 200.0));
  };
  const auto [turned_error, builds] = mean_error(0.04F, 0);
  CHECK(turned_error < 0.02);
  CHECK(builds == Approx(1));
  const double coarse = mean_error(0.3F, 1e-3).first, middling = mean_error(0.04F, 1e-3).first,
               fine = mean_error(0.004F, 1e-3).first;
  CHECK(middling < coarse / 4);
  CHECK(fine < middling / 4);
}

TEST_CASE("a rod keeps its length and its momentum, and yields when it is bent too far") {
  Yarnwork work;
  add_ring(work, 40, [](double t) { return Vec3d{0.02 * std::cos(t), 0.02 * std::sin(t), 0.002 * std::sin(3 * t)}; });
  const auto width_after = [&](float plastic) {
    Rods rods(work, {}, {3e-6F, 9e-8F, 6e-8F, plastic});
    const Thread& thread = rods.threads[0];
    std::vector<Field> forces(1, Field(rods.lengths.size()));
    constexpr float kStep = 5e-5F;
    for (int step = 0; step < 20000; ++step) {
      const float squeeze = step < 4000 ? 2e-3F : 0;
      forces[0].x[thread.first] = -squeeze;
      forces[0].x[thread.first + 20] = squeeze;
      rods.accelerate(0, forces, kStep, 0);
      for (int i = thread.first; i < thread.first + 40; ++i) {
        rods.velocities.set(i, rods.velocities.at(i) * 0.997F);
        rods.places.set(i, rods.places.at(i) + rods.velocities.at(i) * kStep);
      }
      rods.fill_halo(thread, rods.places);
    }
    Vec3f centre;
    for (int i = 0; i < 40; ++i) {
      CHECK(norm(rods.places.at(thread.first + i + 1) - rods.places.at(thread.first + i)) ==
            Approx(work.lengths[i]).epsilon(1e-3));
      centre += rods.places.at(thread.first + i) / 40;
    }
    CHECK(norm(centre) < 2e-4);
    return norm(rods.places.at(thread.first) - rods.places.at(thread.first + 20));
  };
  CHECK(width_after(2) == Approx(work.length() / kPi).epsilon(0.02));
  CHECK(width_after(0.16F) < 0.037);
}

TEST_CASE("a falling chain hangs on a prop and stays linked") {
  YarnScene scene{chain_links(0.02, 0.01), {1e-3, 2.5e-3, 9e-8, 1, 25e-3}};
  for (Vec3d& point : scene.work.points) point = Vec3d{-point.y, -point.x, point.z} + Vec3d{0, 0.3, 0};
  scene.props = tubes_round({"peg", {{0, 0.3, -0.05}, {0, 0.3, 0.05}}, {{0, 1}}}, 0.004);
  scene.tolerance = GENERATE(0.0, 0.04);
  YarnSimulation simulation(scene);
  for (int frame = 0; frame < 15; ++frame) simulation.advance_frame();
  const Bounds<Vec3d> box = bounds_of(simulation.work().points);
  CHECK(box.high.y == Approx(0.3 + 0.004 + 0.00125).margin(0.002));
  // Two links, each between a circle and a loop that is pulled straight.
  CHECK(box.size().y > 0.075);
  CHECK(box.size().y < 0.125);
  CHECK(linking_numbers(simulation.work()).size() == 1);
  CHECK(simulation.statistics().most_strain < 0.01);
}

TEST_CASE("cloth that curls is at rest on the cylinder of its curl") {
  constexpr int kSide = 6;
  constexpr double kCurl = 10;
  Scene scene;
  scene.fabric_of_panel = {{.weft_curl = kCurl}};
  const auto flat = [](int i) {
    const int row = i / kSide;
    return rotated(Vec2d{i % kSide + 0.5 * row, 0.87 * row} * 0.01, 0.3);
  };
  for (int i = 0; i < kSide * kSide; ++i) {
    scene.cloth.points.push_back({std::sin(kCurl * flat(i).x) / kCurl, flat(i).y, std::cos(kCurl * flat(i).x) / kCurl});
    if (i % kSide + 1 == kSide || i / kSide + 1 == kSide) continue;
    for (const Triangle& face : {Triangle{i, i + 1, i + kSide}, Triangle{i + 1, i + kSide + 1, i + kSide}}) {
      scene.cloth.faces.push_back(face);
      scene.cloth.flat.push_back({flat(face[0]), flat(face[1]), flat(face[2])});
      scene.panel_of_face.push_back(0);
    }
  }
  for (const RestHinge& hinge : rest_hinges(scene, edges_of(scene.cloth.faces)))
    CHECK(hinge.angle == Approx(shape_of(hinge, scene.cloth.points.data()).angle).margin(2e-3));
}

}  // namespace
}  // namespace toile::sim::yarn
