#include "core/geometry/distance.hpp"
#include "core/io/obj.hpp"
#include "sim/garment/simulation.hpp"
#include "sim/lab/specimens.hpp"
#include "tests/sim/scenes.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::sim;

namespace {

Rod rod_along(Rod make, int segments, const std::function<Vec3d(double)>& at) {
  for (int i = 0; i <= segments; ++i) make.points.push_back(at(static_cast<double>(i) / segments));
  return make;
}

Strand strand_along(double radius, int segments, const std::function<Vec3d(double)>& at) {
  Strand strand{"strand.obj", {"", rod_along({}, segments, at).points, {{}}}, cord_of(radius)};
  for (int i = 0; i <= segments; ++i) strand.curves.lines[0].push_back(i);
  return strand;
}

double length_along(const std::vector<Vec3d>& points) {
  double length = 0;
  for (std::size_t i = 1; i < points.size(); ++i) length += norm(points[i] - points[i - 1]);
  return length;
}

double distance_of_lines(const std::vector<Vec3d>& a, const std::vector<Vec3d>& b) {
  double least = 1;
  for (std::size_t i = 1; i < a.size(); ++i) {
    for (std::size_t k = 1; k < b.size(); ++k)
      least = std::min(least, norm(closest_edge_edge(std::array{a[i - 1], a[i], b[k - 1], b[k]}.data()).offset));
  }
  return least;
}

/// A box from the origin, in cubes of six cells each. It has no surface, so it touches nothing but the floor.
Tetrahedra box_of_cells(Vec3<int> cubes, double edge) {
  Tetrahedra box;
  const Vec3<int> stride{1, cubes.x + 1, (cubes.x + 1) * (cubes.y + 1)};
  for (int i = 0; i < stride.z * (cubes.z + 1); ++i) {
    const Vec3<int> at{i % stride.y, i % stride.z / stride.y, i / stride.z};
    box.points.push_back(at.as<double>() * edge);
    if (at.x == cubes.x || at.y == cubes.y || at.z == cubes.z) continue;
    std::array order{0, 1, 2};
    do {
      box.cells.push_back(
          {i, i + stride[order[0]], i + stride[order[0]] + stride[order[1]], i + 1 + stride.y + stride.z});
    } while (std::next_permutation(order.begin(), order.end()));
  }
  return box;
}

double volume_of_cell(const std::vector<Vec3d>& x, const std::array<int, 4>& cell) {
  return dot(x[cell[1]] - x[cell[0]], cross(x[cell[2]] - x[cell[0]], x[cell[3]] - x[cell[0]])) / 6;
}

constexpr StepSettings kSlowly{.seconds = 1, .momentum = false, .gravity = {}, .accuracy = 0.01};

}  // namespace

TEST_CASE("a rod's cantilever droops as the elastica does") {
  constexpr int kFree = 30;
  constexpr double kLength = 0.1, kSegment = kLength / (kFree + 0.5);
  const double load = GENERATE(0.5, 8.0);  // wL³/EI
  Rod make = cord_of(0.002);
  make.bend = make.density * kGravity * std::pow(kLength, 3) / load;
  Scene scene;
  // The clamp is at the middle of the held edge.
  scene.rods = {rod_along(make, kFree + 1, [](double t) { return Vec3d{t * (kFree + 1) * kSegment, 0, 0}; })};
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  std::vector<BoundaryCondition> clamp =
      clamp_where({scene.rods[0].points}, [](Vec3d p) { return p.x < 1.5 * kSegment; });
  for (BoundaryCondition& jaw : clamp) jaw.stiffness = 1e7F;
  solver->set_boundary_conditions(clamp);
  settle(*solver, {}, 3, 1e-5);
  const double wanted = elastica_drop(kLength, load / std::pow(kLength, 3));
  CHECK(-solver->other_points().back().y == Approx(wanted).epsilon(0.03));
}

TEST_CASE("a clamped rod buckles under Greenhill's torque") {
  constexpr int kSegments = 48;
  constexpr double kLength = 0.2, kFree = kLength * (kSegments - 1) / kSegments, kBow = 2e-5, kGreenhill = 8.9868;
  const double share = GENERATE(0.97, 1.03);
  const bool is_spun = GENERATE(false, true);
  Rod make{.radius = 1e-3, .density = 1e-3, .stretch = 5, .bend = 1e-5, .twist = 0.8e-5};
  const double twist = share * kGreenhill * make.bend / make.twist;
  make.first_twist = is_spun ? 0 : twist / kFree;
  Scene scene;
  scene.rods = {rod_along(make, kSegments, [](double t) {
    return Vec3d{kLength * t, kBow * square(std::sin(kPi * clamped((t * kSegments - 1) / (kSegments - 2), 0.0, 1.0))),
                 0};
  })};
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, Device::cpu);
  std::vector<BoundaryCondition> clamps = clamp_where(
      {scene.rods[0].points}, [](Vec3d p) { return std::abs(p.x - kLength / 2) > kLength * (0.5 - 1.5 / kSegments); });
  solver->set_boundary_conditions(clamps);
  if (is_spun) {
    std::vector<BoundaryCondition> spinning = clamps;
    spinning[kSegments - 1].spin = spinning[kSegments].spin = {static_cast<float>(twist / kSlowly.seconds), 0, 0};
    solver->set_boundary_conditions(spinning);
    solver->step(kSlowly);
    solver->set_boundary_conditions(clamps);
  }
  for (int step = 0; step < 800; ++step) solver->step(kSlowly);
  const Vec3d size = bounds_of(solver->other_points()).size();
  CAPTURE(share, is_spun);
  CHECK((share < 1 ? greater(size.y, size.z) < kBow / 2 : greater(size.y, size.z) > 10 * kBow));
}

TEST_CASE("a solid stretches and swells as its moduli say") {
  constexpr double kEdge = 0.02, kStrain = 0.01;
  const double poisson = GENERATE(0.1, 0.45);
  Scene scene;
  scene.solids = {{.mesh = box_of_cells({4, 2, 2}, kEdge), .young = 5e4, .poisson = poisson}};
  const Tetrahedra& box = scene.solids[0].mesh;
  std::vector<BoundaryCondition> ends(box.points.size());
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (std::abs(box.points[i].x - 2 * kEdge) > 1.5 * kEdge)
      ends[i] = {box.points[i] * (1 + kStrain), {1, 0, 0}, 1e6F, 1, BoundaryCondition::on_plane};
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  solver->set_boundary_conditions(ends);
  for (int step = 0; step < 6; ++step) solver->step(kSlowly);
  const std::vector<Vec3d> x = solver->other_points();
  double force = 0, volume = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    force += x[i].x > 2 * kEdge ? ends[i].stiffness * (ends[i].point.x - x[i].x) : 0;
  for (const std::array<int, 4>& cell : box.cells) volume += std::abs(volume_of_cell(x, cell));
  CHECK(force / square(2 * kEdge) == Approx(5e4 * kStrain).epsilon(0.02));
  CHECK(volume / (16 * std::pow(kEdge, 3)) - 1 == Approx((1 - 2 * poisson) * kStrain).epsilon(0.03));
}

TEST_CASE("a solid that is pulled through itself does not turn inside out") {
  Scene scene;
  scene.solids = {{.mesh = box_of_cells({2, 2, 2}, 0.02), .young = 1e3}};
  const Tetrahedra& box = scene.solids[0].mesh;
  std::vector<BoundaryCondition> ends = clamp_where({box.points}, [](Vec3d p) { return std::abs(p.y - 0.02) > 0.01; });
  for (BoundaryCondition& end : ends) {
    end.point.y = 0.04 - end.point.y;
    end.stiffness = 100;
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, each_back_end());
  solver->set_boundary_conditions(ends);
  for (int step = 0; step < 8; ++step) {
    solver->step({.gravity = {}});
    const std::vector<Vec3d> x = solver->other_points();
    for (const std::array<int, 4>& cell : box.cells)
      REQUIRE(volume_of_cell(x, cell) / volume_of_cell(box.points, cell) > 0);
  }
  CHECK(bounds_of(solver->other_points()).size().y < 0.02);
}

TEST_CASE("cords dropped across a sheet and each other keep their length and thickness") {
  Setup setup;
  const Mesh sheet = moved(strip(0.2, 0.2, 0.04), [](Vec3d p) { return p + Vec3d{-0.1, 0.1, -0.1}; });
  setup.garments = {{"sheet", sheet, {"panel"}, std::vector<int>(sheet.faces.size())}};
  setup.fabrics = {{Fabric{}}};
  setup.pins = {{0, {{-1, 0, -1}, {-0.099, 1, 1}}}, {0, {{0.099, 0, -1}, {1, 1, 1}}}};
  setup.loose.strands = {strand_along(0.002, 16,
                                      [](double t) {
                                        return Vec3d{0.16 * t - 0.08, 0.12, 0.003};
                                      }),
                         strand_along(0.004, 16, [](double t) {
                           return Vec3d{0.002, 0.15, 0.16 * t - 0.08};
                         })};
  setup.device = each_back_end();
  Simulation simulation(setup), resumed(setup);
  simulation.put_on();
  for (int frame = 1; frame <= 15; ++frame) {
    simulation.advance_to(frame / 30.0);
    if (frame == 12) resumed.resume(simulation.save());
    const std::vector<Strand>& cords = simulation.loose().strands;
    for (const Strand& cord : cords) REQUIRE(length_along(cord.curves.points) == Approx(0.16).epsilon(0.02));
    REQUIRE(distance_of_lines(cords[0].curves.points, cords[1].curves.points) >= 0.006);
  }
  const std::vector<Strand>& cords = simulation.loose().strands;
  CHECK(distance_of_lines(cords[0].curves.points, cords[1].curves.points) < 0.0072);
  CHECK(cords[1].curves.points[8].y == Approx(0.095).margin(0.02));
  for (int frame = 13; frame <= 15; ++frame) resumed.advance_to(frame / 30.0);
  CHECK(resumed.loose().strands[1].curves.points == cords[1].curves.points);
}

TEST_CASE("cords that are given pressed together move apart, and crossed ones are refused") {
  const auto crossing_at = [](double height) {
    Setup setup;
    setup.floor = false;
    setup.loose.strands = {strand_along(0.003, 8,
                                        [](double t) {
                                          return Vec3d{0.08 * t - 0.04, 0, 0};
                                        }),
                           strand_along(0.003, 8, [&](double t) {
                             return Vec3d{0, height, 0.08 * t - 0.04};
                           })};
    Simulation simulation(setup);
    simulation.put_on();
    simulation.advance_to(0.001);
    return distance_of_lines(simulation.loose().strands[0].curves.points, simulation.loose().strands[1].curves.points);
  };
  CHECK(crossing_at(0.006) >= 0.006);
  CHECK(crossing_at(0.002) >= 0.006);
  CHECK_THROWS_WITH(crossing_at(0), Catch::Contains("strand.obj") && Catch::Contains("passes through"));
}

TEST_CASE("a reef knot holds with friction, and slips without") {
  const double friction = GENERATE(0.0, 0.7);
  LooseThings knot;
  for (const char* half : {"knot-left.obj", "knot-right.obj"}) {
    Strand& strand = knot.strands.emplace_back(
        Strand{half, read_curves(testing::source_file("configs/scenes") / half)[0], cord_of(0.003)});
    subdivide(strand.curves, 0.004);
    strand.make.friction = friction;
  }
  Scene scene;
  knot.add_to(scene);
  // Each standing part is pulled with half a newton.
  std::vector<BoundaryCondition> hands;
  std::vector<std::size_t> pulled;
  for (const Rod& rod : scene.rods) {
    pulled.push_back(hands.size());
    hands.push_back({rod.points[0] * Vec3d{20, 1, 1}, {}, 0.5F, 1, BoundaryCondition::at_point});
    hands.resize(hands.size() + rod.points.size() - 1);
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, Device::cpu);
  solver->set_boundary_conditions(hands);
  const auto span_after = [&](double seconds) {
    while (seconds > 0)
      seconds -= solver->step({.seconds = 0.005, .gravity = {}, .drag_per_second = 200, .passes = 4}).seconds;
    const std::vector<Vec3d> x = solver->other_points();
    return norm(x[pulled[0]] - x[pulled[1]]);
  };
  const double tight = span_after(1), later = span_after(1);
  const double both = length_along(scene.rods[0].points) + length_along(scene.rods[1].points);
  CAPTURE(friction, tight, later, both);
  CHECK((friction > 0 ? later < 0.7 * both && later - tight < 0.005 : later > both));
}

TEST_CASE("the paper's scenes of rods, cut small, run alike on both back ends") {
  const auto [name, radius] =
      GENERATE(table<std::string, double>({{"noodles", 0.002}, {"woven-cylinder", 0.0015}, {"knot-left", 0.003}}));
  Setup setup;
  Curves curves = read_curves(testing::source_file("configs/scenes/" + name + ".obj"))[0];
  std::erase_if(curves.lines, [kept = 0](const std::vector<int>& /*line*/) mutable { return kept++ % 12 != 0; });
  const testing::Scratch files;
  write_curves(files / "few.obj", std::array{curves});
  setup.loose.strands = {{name, read_curves(files / "few.obj")[0], cord_of(radius)}};
  setup.props = {{"bowl", read_obj(testing::source_file("configs/scenes/bowl.obj"))}};
  if (name != "noodles") setup.props.clear();
  const auto lowest_on = [&](Device device) {
    setup.device = device;
    Simulation simulation(setup);
    simulation.put_on();
    simulation.advance_to(0.17);
    return bounds_of(simulation.loose().strands[0].curves.points).low.y;
  };
  const double lowest = lowest_on(Device::cpu);
  CHECK((lowest >= 0.999 * setup.loose.strands[0].make.radius && lowest < 0.02));
  CHECK(lowest_on(Device::checked) == Approx(lowest).margin(0.002));
}

TEST_CASE("a soft block lands on cords and stays on them") {
  Setup setup;
  Tetrahedra block = box_of_cells({1, 1, 1}, 0.05);
  block.surface = {{0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}, {0, 1, 5}, {0, 5, 4},
                   {2, 6, 7}, {2, 7, 3}, {0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}};
  block.surface_points = 8;
  for (Vec3d& point : block.points) point += Vec3d{-0.025, 0.11, -0.025};
  setup.loose.bodies = {{"block", {.mesh = block}}};
  for (const double z : {-0.015, 0.015}) {
    setup.loose.strands.push_back(strand_along(0.002, 8, [&](double t) { return Vec3d{0.16 * t - 0.08, 0.1, z}; }));
    setup.loose.strands.back().pins = {{0, {{-1, 0, -1}, {-0.079, 1, 1}}}, {0, {{0.079, 0, -1}, {1, 1, 1}}}};
  }
  setup.device = each_back_end();
  Simulation simulation(setup);
  simulation.put_on();
  for (int frame = 1; frame <= 9; ++frame) simulation.advance_to(frame / 30.0);
  CHECK(bounds_of(simulation.loose().bodies[0].solid.mesh.points).low.y == Approx(0.098).margin(0.005));
}
