#include "stages/dress/trial.hpp"

#include "sim/garment/simulation.hpp"

namespace toile {

bool passes_trial(const Body& body, const Pattern& pattern) try {
  constexpr double kCoarseEdge = 0.025;
  Dressed dressed = dress(body, {CutGarment{pattern, kCoarseEdge}});
  if (!dressed.faults.empty()) return false;
  sim::Fabric knit;
  knit.warp_stretch = knit.weft_stretch = 100;
  knit.strain_limit = 0.4;
  sim::Setup setup;
  setup.fabrics.emplace_back(dressed.garments[0].panel_names.size(), knit);
  setup.garments = std::move(dressed.garments);
  setup.plan = std::move(dressed.plan);
  setup.body = body.mesh;
  setup.thin_body = std::move(dressed.thin_body);
  sim::Simulation(std::move(setup)).put_on();
  return true;
} catch (const sim::Unwearable&) {
  return false;
} catch (const InputError&) {
  return false;
}

}  // namespace toile
