#include "stages/sim/stage.hpp"

#include <nlohmann/json.hpp>

#include "core/progress.hpp"
#include "sim/device/fault.hpp"
#include "stages/knit/pieces.hpp"
#include "stages/sim/output.hpp"
#include "stages/sim/setup.hpp"

namespace toile {

namespace {

void simulate_on(sim::Device device, const StageContext& stage) {
  const SimSettings settings = read_sim_settings(stage.job.table());
  const sim::Setup setup = load_setup(settings, stage.work, device);
  stage.report["device"] = setup.device == sim::Device::cuda ? "cuda" : "cpu";
  sim::Simulation simulation(setup);
  try {
    if (settings.frames > 0) {
      write_frames(simulation, settings, stage);
    } else {
      if (settings.method != SimMethod::barrier)
        warn("this is the barrier solver's drape: `method` steps a motion, and [sim] has no `seconds`");
      simulation.put_on();
      stage.report["at_rest"] = simulation.come_to_rest().at_rest;
    }
    if (setup.display == sim::Display::worn) {
      sim::require_off_the_floor(simulation.wardrobe(), setup.garments, setup.body);
      if (!setup.body_at && setup.props.empty() && setup.pins.empty())
        sim::require_still_up(simulation.wardrobe(), setup.plan);
    }
  } catch (const sim::Unwearable& failure) {
    explain(failure, simulation, stage);
  }
  write_drape(simulation, setup.plan, stage);
}

}  // namespace

void check_sim_stage(const Table& job) {
  const SimSettings settings = read_sim_settings(job);
  check_sim_inputs(settings);
  for (const KnitPiece& piece : settings.knits) check_knit_piece(piece);
}

void run_sim_stage(const StageContext& stage) {
  if (const SimSettings settings = read_sim_settings(stage.job.table()); !settings.knits.empty()) {
    Mesh props;
    for (const sim::Prop& prop : load_props(settings)) append(props, prop.mesh);
    simulate_knits(settings, props, stage);
    if (!settings.has_barrier_work()) return;
  }
  try {
    simulate_on(choose_device(stage.device), stage);
  } catch (const sim::DeviceFault& fault) {
    if (stage.device == "cuda") throw;
    warn(std::string("sim: going on with the CPU, because ") + fault.what());
    simulate_on(sim::Device::cpu, stage);
  }
}

}  // namespace toile
