#include "sim/lab/fabric_tests.hpp"

#include <algorithm>
#include <map>

#include "sim/garment/putting_on.hpp"
#include "sim/lab/specimens.hpp"

namespace toile::sim {
namespace {

/// The area inside the shadow's outline, which each ray from the centre leaves once.
double shadow_area(const Mesh& cloth) {
  constexpr int kRays = 1440;
  std::vector<double> radii(kRays, kCusickDisc);
  for (const EdgeFaces& edge : edges_of(cloth.faces)) {
    for (int step = 0; step <= 32; ++step) {
      const Vec3d point = mix(cloth.points[edge.ends[0]], cloth.points[edge.ends[1]], step / 32.0);
      double& ray = radii[static_cast<int>((std::atan2(point.z, point.x) / (2 * kPi) + 1) * kRays) % kRays];
      ray = std::max(ray, std::hypot(point.x, point.z));
    }
  }
  double area = 0;
  for (const double radius : radii) area += kPi * square(radius) / kRays;
  return area;
}

CusickDrape drape_specimen(const Fabric& fabric, double edge, double grain, Device device) {
  // The hinge at the clamp stands for half a row on either side, so the disc's rim lies between the two held rows.
  const double row =
      (kCusickSpecimen - kCusickDisc) / (std::round((kCusickSpecimen - kCusickDisc) / (0.866 * edge)) + 0.5);
  Scene scene = scene_of(annulus(kCusickDisc - row / 2, kCusickSpecimen, row / 0.866), fabric);
  for (auto& corners : scene.cloth.flat) {
    for (Vec2d& corner : corners) corner = rotated(corner, grain);
  }
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  solver->set_boundary_conditions(
      clamp_where(scene.cloth, [&](const Vec3d& point) { return norm(point) < kCusickDisc + row; }));
  // The tester's shelf drops away, and the specimen falls freely into its folds.
  for (double left = 1; left > 0;) left -= solver->step({.second_order = true}).seconds;
  settle(*solver, {}, 2, 5e-4);
  scene.cloth.points = solver->cloth_points();
  const double disc = kPi * square(kCusickDisc);
  return {(shadow_area(scene.cloth) - disc) / (kPi * square(kCusickSpecimen) - disc), scene.cloth};
}

}  // namespace

CusickDrape cusick_test(const Fabric& fabric, double edge, Device device) {
  CusickDrape first = drape_specimen(fabric, edge, 0, device);
  constexpr int kSpecimens = 6;
  for (int i = 1; i < kSpecimens; ++i) first.coefficient += drape_specimen(fabric, edge, 0.5 * i, device).coefficient;
  first.coefficient /= kSpecimens;
  return first;
}

Cantilever cantilever_test(const Fabric& fabric, double grain, double overhang, int rows, Device device) {
  const double row = overhang / (rows + 0.5);
  const Scene scene = scene_of(strip((rows + 1) * row, overhang / 2, row / 0.866, grain), fabric);
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  solver->set_boundary_conditions(clamp_where(scene.cloth, [&](const Vec3d& point) { return point.x < 1.5 * row; }));
  settle(*solver, {}, 4, 1e-3 * overhang);

  const std::vector<Vec3d> points = solver->cloth_points();
  std::vector<int> counts(rows + 2);
  Cantilever result{overhang, 0, 0, std::vector<Vec2d>(rows + 2)};
  for (std::size_t i = 0; i < points.size(); ++i) {
    const long index = std::lround(scene.cloth.points[i].x / row);
    result.profile[index] =
        mix(result.profile[index], Vec2d{points[i].x - row / 2, points[i].y}, 1.0 / ++counts[index]);
  }
  result.drop = -result.profile.back().y;
  const double chord = std::atan2(result.drop, result.profile.back().x);
  result.bending_length = overhang * std::cbrt(std::cos(chord / 2) / (8 * std::tan(chord)));
  return result;
}

double bending_length_of(const Fabric& fabric, double grain) {
  const double rigidity = mix(fabric.warp_bend, fabric.weft_bend, square(std::sin(grain)));
  return std::cbrt(rigidity / (fabric.density * norm(StepSettings().gravity)));
}

}  // namespace toile::sim
