#include "stages/sim/output.hpp"

#include <fmt/core.h>

#include <future>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/obj.hpp"
#include "core/io/sketch.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "dressing/body/store.hpp"
#include "stages/review/ease.hpp"
#include "stages/sim/draped.hpp"
#include "stages/sim/load_file.hpp"
#include "stages/sim/loose_files.hpp"
#include "stages/sim/methods.hpp"
#include "stages/work/hash.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr double kNotableDent = 0.005;
constexpr std::size_t kHashDigits = 32, kFrameDigits = 4;

/// The state file is the job's fingerprint, a hash of the rest, the last frame written, and the simulation's own bytes.
class Checkpoint {
 public:
  explicit Checkpoint(const StageContext& stage)
      : folder_(stage.work.checkpoint(Stage::sim)), fingerprint_(stage.fingerprint) {}

  Path frames() const { return folder_ / "frames"; }

  void save(const sim::Simulation& simulation, int frame) const {
    const std::string rest = fmt::format("{:04}", frame) + simulation.save();
    write_bytes(folder_ / "state", fingerprint_ + hash_of(rest) + rest);
  }

  /// The last frame that is already written, if the simulation could carry on from it.
  std::optional<int> resume(sim::Simulation& simulation) const {
    const std::string saved = fs::exists(folder_ / "state") ? read_bytes(folder_ / "state") : "";
    const std::string_view rest = std::string_view(saved).substr(std::min(saved.size(), 2 * kHashDigits));
    if (!saved.starts_with(fingerprint_ + hash_of(rest))) {
      fs::remove_all(folder_);
      return {};
    }
    simulation.resume(rest.substr(kFrameDigits));
    return std::stoi(std::string(rest.substr(0, kFrameDigits)));
  }

 private:
  Path folder_;
  std::string fingerprint_;
};

void write_meshes(const sim::Simulation& simulation, const std::vector<Garment>& garments, const Path& folder) {
  if (!garments.empty()) write_garments(folder / "cloth.obj", garments);
  if (const Mesh body = simulation.body(); !body.faces.empty()) write_obj(folder / "body.obj", body);
  if (const sim::Hangers& hangers = simulation.hangers(); !hangers.bars.faces.empty()) {
    write_obj(folder / "hangers.obj", hangers.bars);
    write_obj(folder / "hooks.obj", hangers.hooks);
  }
  write_loose_things(simulation.loose(), [&](const std::string& name) { return folder / (name + ".obj"); });
}

void write_drape_sketch(const sim::Simulation& simulation, std::vector<Garment> meshes, const Path& folder,
                        const std::vector<Vec3d>& marks = {}) {
  std::ranges::move(meshes_of(simulation.loose()), std::back_inserter(meshes));
  write_sketch(folder / "drape.png", meshes, simulation.wardrobe().scene.colliders, marks);
}

void write_buttons(const sim::Wardrobe& wardrobe, const SewingPlan& plan, const Path& file) {
  constexpr double kButtonDiameter = 0.011;
  const std::vector<Garment> garments = wardrobe.garments();
  json buttons = json::array();
  for (const Cord& button : plan.buttons) {
    std::size_t vertex = wardrobe.vertex_of[button.ends[0]];
    int garment = 0;
    for (; vertex >= garments[garment].mesh.points.size(); ++garment) vertex -= garments[garment].mesh.points.size();
    buttons.push_back({{"garment", garment}, {"vertex", vertex}, {"diameter_m", kButtonDiameter}});
  }
  write_bytes(file, json_text(json{{"version", 1}, {"buttons", buttons}}, 1) + "\n");
}

void report_unturned_rolls(const sim::Simulation& simulation, json& report) {
  for (const auto& [garment, at] : simulation.unturned_rolls()) {
    warn(
        fmt::format("a collar or lapel of garment {} stands up at ({:.2f}, {:.2f}, {:.2f}): its outer edge may be too "
                    "short to lie down",
                    garment, at.x, at.y, at.z));
    report["unturned_rolls"].push_back({{"garment", garment}, {"at", {at.x, at.y, at.z}}});
  }
}

void report_ribbing(const sim::Simulation& simulation, json& report) {
  const sim::Wardrobe& wardrobe = simulation.wardrobe();
  const std::vector<double> strains = sim::strains_of(wardrobe.scene.as_ironed());
  for (const int panel : simulation.ribbed_panels()) {
    std::vector<double> own;
    std::string name;
    for (int face = 0; face < std::ssize(strains); ++face) {
      if (wardrobe.scene.panel_of_face[face] != panel) continue;
      own.push_back(strains[face]);
      name = wardrobe.panel_name(face);
    }
    std::ranges::sort(own);
    warn(fmt::format("too small: {} does not go on in its own fabric; it is shown as ribbing, stretched by {:.0f}%",
                     name, 100 * own[own.size() / 2]));
    report["too_small"].push_back({{"panel", name}, {"strain", own[own.size() / 2]}});
  }
}

/// From the written drape and by the review's own tapes, so that the two agree.
void report_ease(const Mesh& body, const StageContext& stage) {
  const Path dressed = stage.work.results(Stage::dress);
  if (body.faces.empty() || !fs::exists(dressed / "body.json")) return;
  const review::Wearer wearer(read_body(dressed), body.points);
  const std::vector<Garment> shells = read_draped(stage.out / "cloth.obj").shells;
  for (std::size_t garment = 0; garment < shells.size(); ++garment) {
    if (shells[garment].mesh.flat.empty()) continue;
    for (const review::EaseRow& row : review::ease_rows(shells[garment].mesh, {}, wearer)) {
      stage.report["ease"].push_back(
          {{"garment", garment}, {"place", row.place}, {"cloth_cm", 100 * row.cloth}, {"body_cm", 100 * row.body}});
    }
  }
}

/// `crossings` are a preview's, in each frame.
void report_motion(const sim::Simulation& simulation, const SimSettings& settings,
                   const std::vector<std::size_t>& crossings, json& report) {
  const sim::SolverStatistics statistics = simulation.statistics();
  report["method"] = name_of(settings.method);
  report["motion_seconds"] = statistics.motion_seconds;
  report["preview"] = simulation.is_preview();
  if (settings.method == SimMethod::impulses) {
    report["impulses"] = {{"collisions", statistics.collisions},
                          {"retaken_steps", statistics.retaken_steps},
                          {"impact_zones", statistics.impact_zones}};
  }
  if (!simulation.is_preview()) return;
  report["checks"]["crossings_by_frame"] = crossings;
  note(
      fmt::format("sim: this is a preview, with up to {} pairs of triangles crossing in a frame; "
                  "method = \"barrier\" gives none",
                  std::ranges::max(crossings)));
}

}  // namespace

void write_frames(sim::Simulation& simulation, const SimSettings& settings, const StageContext& stage) {
  const Checkpoint checkpoint(stage);
  const std::optional<int> written = checkpoint.resume(simulation);
  if (written) {
    note(fmt::format("sim: carrying on after frame {}", *written));
  } else {
    begin_motion(simulation, settings, stage);
  }
  Progress progress("simulating", settings.frames - written.value_or(0));
  Stopwatch since_saved;
  std::future<void> writing;
  std::vector<std::size_t> crossings;
  for (int frame = written.value_or(0) + 1; frame <= settings.frames; ++frame) {
    simulation.advance_to(frame / settings.fps);
    const auto file = [&](const std::string& name) {
      return checkpoint.frames() / fmt::format("{}.{:04}.obj", name, frame);
    };
    // Writing is serial, so it goes on beside the next frame's steps.
    if (writing.valid()) writing.get();
    writing = std::async(thread_count() > 1 ? std::launch::async : std::launch::deferred,
                         [garments = simulation.garments(), cloth = file("cloth")] {
                           if (!garments.empty()) write_garments(cloth, garments);
                         });
    if (simulation.is_preview()) crossings.push_back(sim::count_crossings(simulation.wardrobe().scene));
    write_loose_things(simulation.loose(), file);
    if (simulation.body_moves()) write_obj(file("body"), simulation.body());
    for (int i = 0; i < std::ssize(settings.props); ++i) {
      if (settings.props[i].motion.moves()) write_obj(file(fmt::format("prop{}", i)), simulation.prop(i));
    }
    if (!simulation.is_preview() && since_saved.seconds() >= settings.checkpoint_seconds) {
      writing.get();
      checkpoint.save(simulation, frame);
      since_saved = {};
    }
    progress.advance();
  }
  if (writing.valid()) writing.get();
  report_motion(simulation, settings, crossings, stage.report);
  // Linked, not moved, so that the checkpoint stays whole until the results are published.
  fs::create_directories(checkpoint.frames());
  for (const auto& entry : fs::directory_iterator(checkpoint.frames())) {
    const Path name = entry.path().filename();
    if (name.string().starts_with('.')) continue;
    std::error_code no_links;
    fs::create_hard_link(entry.path(), stage.out / name, no_links);
    if (no_links) fs::copy_file(entry.path(), stage.out / name);
  }
}

void write_drape(const sim::Simulation& simulation, const SewingPlan& plan, const StageContext& stage) {
  const sim::Wardrobe& wardrobe = simulation.wardrobe();
  const std::vector<Garment> garments = simulation.garments();
  write_meshes(simulation, garments, stage.out);
  write_drape_sketch(simulation, garments, stage.out);
  if (!plan.makeup.empty()) write_makeup(stage.out / "makeup.json", simulation.makeup());
  // A plan of version 1 has no makeup, and knows its buttons by their vertices.
  if (plan.makeup.empty() && !plan.buttons.empty()) write_buttons(wardrobe, plan, stage.out / "buttons.json");
  if (garments.empty() && simulation.loose().empty()) return;
  if (!garments.empty()) write_loads(stage.out / "loads.json", loads_by_garment(wardrobe, simulation.loads()));

  json& report = stage.report;
  const sim::SolverStatistics statistics = simulation.statistics();
  std::size_t vertices = wardrobe.scene.cloth.points.size();
  for (const sim::Strand& strand : simulation.loose().strands) vertices += strand.curves.points.size();
  for (const sim::SoftBody& body : simulation.loose().bodies) vertices += body.solid.mesh.points.size();
  report["vertices"] = vertices;
  report["steps"] = statistics.steps;
  report["newton_iterations"] = statistics.newton_iterations;
  report["linear_iterations"] = statistics.linear_iterations;
  report["assembly_seconds"] = statistics.assembly_seconds;
  report["linear_solve_seconds"] = statistics.linear_seconds;
  report["collision_seconds"] = statistics.collision_seconds;
  report["checks"]["crossings"] = sim::count_crossings(wardrobe.scene);
  if (garments.empty()) return;
  report["checks"]["strain_p99"] = sim::strain_quantile(wardrobe.scene.as_ironed(), 0.99);
  report["checks"]["strain_max"] = sim::strain_quantile(wardrobe.scene.as_ironed(), 1);
  report_ribbing(simulation, report);
  report_unturned_rolls(simulation, report);
  for (const auto& [pinch, time] : simulation.pinches()) {
    if (pinch.depth > kNotableDent) {
      warn(fmt::format("the body gives way to the cloth by {:.0f} mm at ({:.2f}, {:.2f}, {:.2f}), at {:.2f} s",
                       1000 * pinch.depth, pinch.at.x, pinch.at.y, pinch.at.z, time + 0.0));
    }
    report["pinches"].push_back(
        {{"at", {pinch.at.x, pinch.at.y, pinch.at.z}}, {"depth_mm", 1000 * pinch.depth}, {"time_s", time + 0.0}});
  }
  report_ease(simulation.body(), stage);
}

void explain(const sim::Unwearable& failure, const sim::Simulation& simulation, const StageContext& stage) {
  const Path folder = stage.work.evidence(Stage::sim);
  write_meshes(simulation, simulation.wardrobe().garments(), folder);
  write_drape_sketch(simulation, simulation.wardrobe().garments(), folder, failure.marks);
  throw InputError(stage.job.table().file(), "", failure.what(),
                   fmt::format("{}. See {}", failure.remedy, (folder / "drape.png").string()));
}

}  // namespace toile
