#include "stages/sim/methods.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "dressing/body/store.hpp"
#include "stages/work/hash.hpp"
#include "stages/work/user_cache.hpp"

namespace toile {
namespace {

void write_with_hash(const Path& file, const std::string& bytes) { write_bytes(file, hash_of(bytes) + bytes); }

std::string read_with_hash(const Path& file) {
  const std::string all = read_bytes(file);
  std::string bytes = all.substr(lesser(all.size(), hash_of("").size()));
  if (!all.starts_with(hash_of(bytes))) throw InputError(file, "", "it is damaged", "delete it");
  return bytes;
}

/// All that the drape depends on, which is not the motion.
std::string key_of_drape(const SimSettings& settings, const StageContext& stage) {
  std::string key = hash_of_path(std::filesystem::read_symlink("/proc/self/exe"));
  for (const char* name : {"cloth.obj", "body.obj", "thin_body.obj", "body.json", "sewing.json", "makeup.json"}) {
    if (const Path file = stage.work.results(Stage::dress) / name; std::filesystem::exists(file))
      key += name + hash_of_path(file);
  }
  const Table& job = stage.job.table();
  job.take_reads();
  for (const Table& garment : job.tables("garment")) {
    read_fabrics(garment);
    read_fineness(garment);
  }
  const Reads reads = job.take_reads();
  for (const Path& file : reads.files) key += hash_of_path(file);
  for (const sim::Prop& prop : settings.props) key += hash_of_path(prop.file);
  return key + reads.values +
         fmt::format("{} {} {} {} {} {} {} {} {} {}", settings.floor, settings.stretch_cuffs, settings.is_draft,
                     settings.passes, settings.step, settings.calm_step, settings.wind.x, settings.wind.y,
                     settings.wind.z, stage.report.value("device", ""));
}

void drape_or_recall(sim::Simulation& simulation, const std::string& key, const StageContext& stage) {
  bool is_recalled = true;
  const std::string saved = cached(cache_file(key, ".tdrape"), read_with_hash, write_with_hash, [&] {
    is_recalled = false;
    simulation.drape();
    if (!std::filesystem::exists(stage.work.results(Stage::dress) / "thin_body.obj")) simulation.come_to_rest();
    return simulation.save();
  });
  if (is_recalled) simulation.resume_drape(saved);
  stage.report["drape_cached"] = is_recalled;
}

sim::Rehearsal rehearse(const sim::Simulation& simulation, const SimSettings& settings, const StageContext& stage) {
  const Body body = read_body(stage.work.results(Stage::dress));
  const BodyMotion motion = settings.training_motion.empty()
                                ? make_built_in_walk(body)
                                : make_motion(body, settings.body, {settings.training_motion});
  const double seconds = clamped(motion.end_seconds - motion.lead_in_seconds, 1.0, settings.training_seconds);
  note(fmt::format("sim: learning from {:.1f} s of {}, once for these garments on this body", seconds,
                   settings.training_motion.empty() ? "the built-in walk" : settings.training_motion.string()));
  return simulation.rehearse(motion.points_at, motion.lead_in_seconds, motion.lead_in_seconds + seconds);
}

std::unique_ptr<sim::Preview> learned_preview(const sim::Simulation& simulation, std::string key,
                                              const SimSettings& settings, const StageContext& stage) {
  key += fmt::format(" {} {}", settings.training_motion.empty() ? "" : hash_of_path(settings.training_motion),
                     settings.training_seconds);
  const sim::Worn worn = simulation.worn();
  const Stopwatch clock;
  stage.report["model_cached"] = true;
  const std::string model = cached(cache_file(key, ".tmodel"), read_with_hash, write_with_hash, [&] {
    stage.report["model_cached"] = false;
    return sim::learn_preview(worn, rehearse(simulation, settings, stage));
  });
  stage.report["training_seconds"] = clock.seconds();
  return sim::make_learned_preview(worn, model);
}

void begin_preview(sim::Simulation& simulation, const SimSettings& settings, const StageContext& stage) {
  if (!settings.props.empty()) warn("a preview's cloth passes through props; it meets only the body and the floor");
  const std::string key = key_of_drape(settings, stage);
  drape_or_recall(simulation, key, stage);
  std::unique_ptr<sim::Preview> preview = settings.method == SimMethod::layered
                                              ? sim::make_layered_preview(simulation.worn())
                                              : learned_preview(simulation, key, settings, stage);
  const auto [clinging, loose, floating] = preview->regions();
  stage.report["regions"] = {{"clinging", clinging}, {"loose", loose}, {"floating", floating}};
  simulation.step_by_preview(std::move(preview));
}

}  // namespace

void begin_motion(sim::Simulation& simulation, const SimSettings& settings, const StageContext& stage) {
  if (settings.is_preview()) {
    begin_preview(simulation, settings, stage);
    simulation.advance_to(0);
  } else {
    simulation.put_on();
  }
  if (settings.method == SimMethod::impulses) simulation.step_by_impulses(settings.impulses, settings.impulse_step);
}

}  // namespace toile
