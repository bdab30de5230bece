#include "sim/lab/comparison.hpp"

#include "core/progress.hpp"
#include "sim/garment/checks.hpp"
#include "sim/lab/specimens.hpp"

namespace toile::sim {

Scene comparison_scene() {
  Mesh cloth = strip(0.12, 0.1, 0.02);
  Mesh upper = strip(0.06, 0.06, 0.02, 0.5);
  for (Vec3d& point : upper.points) point += Vec3d{0.033, 0.0015, 0.017};
  append(cloth, upper);
  for (Vec3d& point : cloth.points) point.y += 0.012;
  Scene scene = scene_of(cloth, {});
  scene.colliders.points = {{0.02, 0, -0.01}, {0.1, 0, -0.01}, {0.057, 0.01, -0.01},
                            {0.02, 0, 0.11},  {0.1, 0, 0.11},  {0.063, 0.01, 0.11}};
  scene.colliders.faces = {{0, 3, 2}, {2, 3, 5}, {2, 5, 1}, {1, 5, 4}};
  return scene;
}

std::vector<Vec3d> run_comparison(Stepper& solver, int steps) {
  StepSettings settings;
  settings.floor = true;
  settings.accuracy = 0.1;
  std::vector<Vec3d> wedge = solver.collider_points();
  for (int step = 0; step < steps; ++step) {
    for (Vec3d& point : wedge) point.y += 5e-4;
    solver.move_colliders(wedge);
    solver.step(settings);
  }
  return solver.cloth_points();
}

SkirtRun drop_a_skirt(Device device) {
  constexpr double kWaist = 0.12, kHem = 0.6, kEdge = 0.012;
  const Mesh skirt = annulus(kWaist, kHem, kEdge);
  Scene scene = scene_of(skirt, {});
  scene.colliders = annulus(0.1, 0.5, 0.03);
  for (Vec3d& point : scene.colliders.points) {
    const double down = norm(point) - 0.1;
    point = normalized(point) * (0.11 + 0.08 * std::tanh(8 * down)) - Vec3d{0, 0.01 + down, 0};
  }
  const Stopwatch clock;
  const std::unique_ptr<Stepper> solver = make_barrier_solver(scene, device);
  solver->set_boundary_conditions(
      clamp_where(skirt, [](const Vec3d& point) { return norm(point) < kWaist + kEdge / 2; }));
  for (double left = 0.5; left > 1e-3;) left -= solver->step({.seconds = lesser(left, 1.0 / 60)}).seconds;
  scene.cloth.points = solver->cloth_points();
  SkirtRun run{skirt.points.size(), clock.seconds(), 0};
  require_no_crossings(scene);
  for (std::size_t i = 0, count = 0; i < skirt.points.size(); ++i) {
    if (norm(skirt.points[i]) > kHem - kEdge / 2)
      run.hem_height = mix(run.hem_height, scene.cloth.points[i].y, 1.0 / static_cast<double>(++count));
  }
  return run;
}

}  // namespace toile::sim
