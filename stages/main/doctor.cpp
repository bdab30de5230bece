#include <fmt/core.h>

#include "core/parallel.hpp"
#include "sim/garment/checks.hpp"
#include "sim/lab/comparison.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

namespace {

std::vector<Vec3d> run_on(sim::Device device) {
  sim::Scene scene = sim::comparison_scene();
  const std::unique_ptr<sim::Stepper> solver = sim::make_barrier_solver(scene, device);
  scene.cloth.points = sim::run_comparison(*solver, 8);
  scene.colliders.points = solver->collider_points();
  sim::require_no_crossings(scene);
  return scene.cloth.points;
}

void examine() {
  constexpr double kAgreement = 5e-4, kHemAgreement = 0.02;
  const std::vector<Vec3d> on_cpu = run_on(sim::Device::cpu);
  const sim::SkirtRun slow = sim::drop_a_skirt(sim::Device::cpu);
  fmt::print("cpu:  {} threads; a skirt of {} vertices falls in {:.1f} s, without a crossing\n", thread_count(),
             slow.vertices, slow.seconds);
  if (const std::string why_not = sim::why_no_cuda(); !why_not.empty()) {
    fmt::print("cuda: not used, because {}\n", why_not);
    return;
  }
  const std::vector<Vec3d> on_gpu = run_on(sim::Device::cuda);
  double apart = 0;
  for (std::size_t i = 0; i < on_cpu.size(); ++i) apart = std::max(apart, norm(on_cpu[i] - on_gpu[i]));
  fmt::print("cuda: the test scene ends within {:.4f} mm of the CPU's\n", 1000 * apart);
  const sim::SkirtRun fast = sim::drop_a_skirt(sim::Device::cuda);
  const double hems_apart = std::abs(fast.hem_height - slow.hem_height);
  fmt::print(
      "cuda: the skirt falls in {:.2f} s, {:.1f} times as fast, and its hem ends within {:.1f} mm of the CPU's\n",
      fast.seconds, slow.seconds / fast.seconds, 1000 * hems_apart);
  if (!(apart < kAgreement && hems_apart < kHemAgreement))
    throw std::runtime_error("the GPU disagrees with the CPU; use --device cpu");
}

}  // namespace

int main(int argc, char** argv) {
  return CommandLine("toile doctor",
                     "Runs a small scene and a skirt on the CPU and on the GPU, and compares results and speed.")
      .run(argc, argv, examine);
}
