#include "sim/solver.hpp"

#include "sim/backends.hpp"

namespace toile::sim {

inline namespace checked {
// NOLINTNEXTLINE(readability-redundant-declaration): this one makes it optional
[[gnu::weak]] std::unique_ptr<Solver> solver_for(const Model& model);
}  // namespace checked

Effort& Effort::operator+=(const Effort& more) {
  steps += more.steps;
  newton_iterations += more.newton_iterations;
  linear_iterations += more.linear_iterations;
  assembly_seconds += more.assembly_seconds;
  linear_seconds += more.linear_seconds;
  collision_seconds += more.collision_seconds;
  return *this;
}

std::unique_ptr<Solver> make_solver(const Scene& scene, Device device) {
  if (device == Device::cpu) return cpu::solver_for(build_model(scene));
  if (device == Device::checked) {
    if (checked::solver_for == nullptr) throw std::runtime_error("this program does not link the checked back end");
    return checked::solver_for(build_model(scene));
  }
#ifdef TOILE_HAS_CUDA
  if (why_no_cuda().empty()) return cuda::solver_for(build_model(scene));
#endif
  throw std::runtime_error("CUDA cannot be used: " + why_no_cuda());
}

std::string why_no_cuda() {
#ifdef TOILE_HAS_CUDA
  return cuda::why_unavailable();
#else
  return "this build has no CUDA back end (it was built without nvcc)";
#endif
}

}  // namespace toile::sim
