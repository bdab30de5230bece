// Sifakis, Marino and Teran 2008, "Globally coupled collision handling using volume preserving impulses", in the loop
// of Bridson, Fedkiw and Anderson 2002. There is no barrier: a step may cross, and is then mended or taken again. The
// scene must start without crossings, and each step ends without one. It runs on the CPU.
#pragma once

#include "sim/model/stepper.hpp"

namespace toile::sim {

enum class Impulses { coupled, one_at_a_time };

/// Carries on from `saved`, which it or a barrier solver of the same scene gave. The scene may have no solids.
std::unique_ptr<Stepper> make_impulse_solver(const Scene& scene, Impulses impulses, std::string_view saved = {});

}  // namespace toile::sim
