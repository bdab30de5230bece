#pragma once

#include "stages/sim/settings.hpp"
#include "stages/work/work_folder.hpp"

namespace toile {

/// "auto" takes the GPU where there is one, and otherwise says why not.
sim::Device choose_device(const std::string& asked);

/// Reads the props, fabrics and motion, for their errors alone.
void check_sim_inputs(const SimSettings& settings);

/// From the job, and what `dress` left in the work folder.
sim::Setup load_setup(const SimSettings& settings, const WorkFolder& work, sim::Device device);

std::vector<sim::Prop> load_props(const SimSettings& settings);

}  // namespace toile
