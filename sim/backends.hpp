#pragma once

#include "sim/model.hpp"
#include "sim/solver.hpp"

// Each is the same source, sim/step.kernels.cpp.
namespace toile::sim {

inline namespace cpu {
std::unique_ptr<Solver> solver_for(const Model& model);
}

inline namespace checked {
std::unique_ptr<Solver> solver_for(const Model& model);
}

inline namespace cuda {
std::unique_ptr<Solver> solver_for(const Model& model);
std::string why_unavailable();
}  // namespace cuda

}  // namespace toile::sim
