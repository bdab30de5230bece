// Ando's cubic barrier, 2κ(ĝ−g)³/(3ĝ) for a gap g under its reach ĝ. It is finite at g = 0: the line search keeps the
// gap open, and the stiffness κ grows without bound as the gap shrinks.
#pragma once

#include "sim/device/backend.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct Barrier {
  float force, stiffness;  ///< −ψ′ and ψ″
};

/// κ, and how fast it grows as the gap closes.
struct Kappa {
  float value, growth = 0;
};

/// `elastic` is the cloth's own stiffness in the direction that closes the gap.
TOILE_HD inline Kappa dynamic_stiffness(float mass, float gap, float elastic) {
  const float inertial = mass / square(gap);
  return {inertial + greater(elastic, 0.F), 2 * inertial / gap};
}

/// The paper freezes κ in the Hessian too. Under a third of the reach the true stiffness is then over three times
/// what Newton's method is told, and a loaded contact swings to and fro for ever; so its growth is counted.
TOILE_HD inline Barrier cubic_barrier(float gap, float reach, Kappa kappa) {
  const float depth = greater(reach - gap, 0.F);
  const float shape = 2 * square(depth) / reach;
  return {kappa.value * shape, 4 * kappa.value * depth / reach + kappa.growth * shape};
}

}  // namespace toile::sim::inline TOILE_BACKEND
