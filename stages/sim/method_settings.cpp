#include "stages/sim/method_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "stages/work/hash.hpp"

namespace toile {
namespace {

const std::initializer_list<std::pair<const char*, SimMethod>> kMethodNames{{"barrier", SimMethod::barrier},
                                                                            {"impulses", SimMethod::impulses},
                                                                            {"layered", SimMethod::layered},
                                                                            {"learned", SimMethod::learned}};

/// What the scene has or lacks that the method cannot do with; empty if there is nothing.
std::string obstacle_to_method(const Table& job, const SimSettings& settings) {
  if (settings.method == SimMethod::barrier) return {};
  if (settings.garments.empty()) return "moves garments, and this job has none";
  if (!settings.solids.empty()) return "cannot move a [[solid]]";
  if (!settings.is_preview()) return {};
  const bool has_pattern =
      std::ranges::any_of(job.tables("garment"), [](const Table& one) { return one.has("pattern"); });
  if (!settings.has_body && !has_pattern) return "is a preview that follows a body, and this job has no [body]";
  if (settings.display != sim::Display::worn) return "is a preview that follows a body, and these garments are off it";
  if (!settings.strands.empty()) return "is a preview, which cannot move a [[strand]]";
  if (!settings.pins.empty()) return "is a preview, which cannot hold pins";
  if (std::ranges::any_of(settings.props, [](const sim::Prop& prop) { return prop.motion.moves(); }))
    return "is a preview, whose cloth meets no moving prop";
  return {};
}

}  // namespace

std::string name_of(SimMethod method) {
  return std::ranges::find(kMethodNames, method, &std::pair<const char*, SimMethod>::second)->first;
}

void read_method(const Table& job, SimSettings& settings) {
  const Table sim = job.table("sim");
  settings.method = read_named(sim, "method", kMethodNames).value_or(settings.method);
  // Each is read under any method, so that one job serves them all.
  settings.impulses =
      read_named<sim::Impulses>(sim, "impulses",
                                {{"coupled", sim::Impulses::coupled}, {"one-at-a-time", sim::Impulses::one_at_a_time}})
          .value_or(settings.impulses);
  if (sim.has("step_ms")) settings.impulse_step = settings.step;
  settings.training_motion = mesh_path(sim, "training_motion").value_or(Path());
  if (!settings.training_motion.empty()) settings.body = read_body_source(job);
  settings.training_seconds = sim.number("training_seconds", {1, 120}).value_or(settings.training_seconds);

  if (const std::string obstacle = obstacle_to_method(job, settings); !obstacle.empty()) {
    sim.fail("method", fmt::format("\"{}\" {}", name_of(settings.method), obstacle),
             settings.is_preview() && settings.solids.empty() && !settings.garments.empty()
                 ? R"(use "barrier" or "impulses")"
                 : R"(use "barrier")");
  }
  if (settings.method == SimMethod::learned && !settings.training_motion.empty() && !settings.motion.motion.empty() &&
      hash_of_path(settings.training_motion) == hash_of_path(settings.motion.motion)) {
    sim.fail("training_motion",
             "this is the motion that is asked for, and a preview of it would cost more than it does",
             R"(give another motion, remove the key, or use method = "barrier")");
  }
}

}  // namespace toile
