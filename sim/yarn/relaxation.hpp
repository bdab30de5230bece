// Brings yarn to rest by L-BFGS (Nocedal and Wright, Algorithm 7.4), preconditioned with the stiffness along each
// thread. No point moves half-way to other yarn in one step, so none can pull through.
#pragma once

#include "sim/yarn/yarn_energy.hpp"

namespace toile::sim::yarn {

/// Throws std::runtime_error if a linking number changes.
class Relaxation {
 public:
  /// In diameters.
  Relaxation(Yarnwork work, YarnTouch touch) : work_(std::move(work)), touch_(touch) {}

  /// For yarn as it was threaded: swells it and draws it up to its length.
  void tighten(const YarnLoad& load);

  struct Rest {
    bool is_reached;
    int iterations;
    double moment;       ///< for a bent cell, by its curvature as it was before
    double shear_force;  ///< the energy's derivative by the shear
  };
  Rest settle(const YarnLoad& load, int most_iterations);

  /// Flat and square, whatever the last load's curvature and shear.
  const Yarnwork& work() const { return work_; }

  bool shows_progress = false;

 private:
  Rest minimize(YarnEnergy& energy, int most_iterations);

  Yarnwork work_;
  YarnTouch touch_;
};

}  // namespace toile::sim::yarn
