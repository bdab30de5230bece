// Ando's cubic barrier, 2κ(ĝ−g)³/(3ĝ) for a gap g under its reach ĝ. It is finite at g = 0: the line search keeps the
// gap open, and the stiffness κ, which is frozen within an iteration, grows without bound as the gap shrinks.
#pragma once

#include "sim/device/backend.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct Barrier {
  float force, stiffness;  ///< −ψ′ and ψ″
};

TOILE_HD inline Barrier cubic_barrier(float gap, float reach, float kappa) {
  const float depth = greater(reach - gap, 0.F);
  return {2 * kappa * square(depth) / reach, 4 * kappa * depth / reach};
}

/// `elastic` is the cloth's own stiffness in the direction that closes the gap.
TOILE_HD inline float dynamic_stiffness(float mass, float gap, float elastic) {
  return mass / square(gap) + greater(elastic, 0.F);
}

}  // namespace toile::sim::inline TOILE_BACKEND
