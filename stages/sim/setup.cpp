#include "stages/sim/setup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/body/store.hpp"
#include "stages/sim/loose_files.hpp"
#include "stages/sim/styling.hpp"
#include "stages/sim/u3m_physics.hpp"

namespace toile {
namespace {

Mesh read_if_there(const Path& file) { return std::filesystem::exists(file) ? read_obj(file) : Mesh(); }

/// A piece's own name counts before its pair's.
std::optional<sim::Fabric> own_fabric(std::string_view piece, const SimSettings::Fabrics& given) {
  std::optional<sim::Fabric> fabric;
  for (const auto& [key, source] : given.by_panel) {
    if (names_piece(key, piece)) fabric = resolved(source);
  }
  return fabric;
}

void add_fabrics(const Garment& garment, const Makeup& makeup, const SimSettings::Fabrics& given, sim::Setup& setup) {
  const sim::Fabric usual = resolved(given.usual);
  std::vector<std::string> names = garment.panel_names;
  std::vector<sim::Fabric>& panels = setup.fabrics.emplace_back();
  for (const std::string& name : names) panels.push_back(own_fabric(name, given).value_or(usual));
  sim::MakeupFabrics& more = setup.makeup_fabrics.emplace_back();
  for (const Ply& ply : makeup.plies) {
    more.plies.push_back(
        own_fabric(names.emplace_back(ply.name), given).value_or(ply.part_of_panel ? panels[ply.panel] : usual));
  }
  if (std::ranges::any_of(makeup.backings, &Backing::lined))
    more.lining = own_fabric(names.emplace_back(kLining), given).value_or(more.lining);
  for (const auto& entry : given.by_panel) {
    const std::string& key = entry.first;
    if (std::ranges::any_of(names, [&](const std::string& name) { return names_piece(key, name); })) continue;
    throw InputError("", fmt::format("garment {}, panel {}", garment.name, key),
                     "the job names this panel, but there is none by that name",
                     fmt::format("did you mean \"{}\"?", nearest_word(key, names)));
  }
}

/// The work folder is open to other programs, so the plan is not trusted to fit the cloth.
bool fits(const SewingPlan& plan, const std::vector<Garment>& garments) {
  int count = 0;
  for (const Garment& garment : garments) count += static_cast<int>(garment.mesh.points.size());
  if (!plan.makeup.empty() &&
      !std::ranges::equal(plan.makeup, garments, [](const Makeup& makeup, const Garment& garment) {
        return makeup.fits(garment.panel_names.size());
      }))
    return false;
  const auto known = [&](int vertex) { return vertex >= 0 && vertex < count; };
  const auto both_known = [&](const Edge& ends) { return std::ranges::all_of(ends, known); };
  return std::ranges::all_of(
             plan.seams, [&](const StitchedSeam& seam) { return std::ranges::all_of(seam.stitches, both_known); }) &&
         std::ranges::all_of(plan.elastics, both_known, &Cord::ends) &&
         std::ranges::all_of(plan.buttons, both_known, &Cord::ends) &&
         std::ranges::all_of(plan.rolls, both_known, &Crease::ends) &&
         std::ranges::all_of(plan.creases, both_known, &Crease::ends) && std::ranges::all_of(plan.sleeves, known) &&
         std::ranges::all_of(plan.holds, known, &Hold::vertex);
}

}  // namespace

std::vector<sim::Prop> load_props(const SimSettings& settings) {
  std::vector<sim::Prop> props = settings.props;
  for (sim::Prop& prop : props) prop.mesh = read_mesh(prop.file);
  return props;
}

sim::Device choose_device(const std::string& asked) {
  if (asked == "cpu") return sim::Device::cpu;
  const std::string why_not = sim::why_no_cuda();
  if (why_not.empty()) return sim::Device::cuda;
  if (asked == "cuda") throw InputError("", "--device cuda", why_not, "use --device cpu or auto");
  note("sim: on the CPU, because " + why_not);
  return sim::Device::cpu;
}

void check_sim_inputs(const SimSettings& settings) {
  load_props(settings);
  for (const SimSettings::Fabrics& fabrics : settings.garments) {
    resolved(fabrics.usual);
    for (const auto& entry : fabrics.by_panel) resolved(entry.second);
  }
  if (!settings.motion.motion.empty()) make_motion(make_body(settings.body), settings.body, settings.motion);
  if (settings.method == SimMethod::learned && !settings.training_motion.empty())
    make_motion(make_body(settings.body), settings.body, {settings.training_motion});
}

sim::Setup load_setup(const SimSettings& settings, const WorkFolder& work, sim::Device device) {
  const Path folder = work.results(Stage::dress);
  sim::Setup setup;
  if (!settings.garments.empty()) setup.garments = read_garments(folder / "cloth.obj");
  if (!settings.garments.empty() || settings.has_body) {
    setup.plan = read_sewing_plan(folder / "sewing.json");
    setup.plan.makeup = read_makeup(folder / "makeup.json");
    setup.body = read_if_there(folder / "body.obj");
    setup.thin_body = read_if_there(folder / "thin_body.obj");
  }
  const bool same_body = setup.thin_body.points.empty() || setup.thin_body.points.size() == setup.body.points.size();
  const auto is_on_body = [&](const Padding& padding) {
    return padding.vertex >= 0 && padding.vertex < std::ssize(setup.body.points) && std::abs(padding.height) < 1;
  };
  if (setup.garments.size() != settings.garments.size() || !same_body ||
      !std::ranges::all_of(setup.plan.padding, is_on_body) || !fits(setup.plan, setup.garments)) {
    throw InputError(folder, "", "these files do not belong with each other or with this job",
                     "run `toile dress` again");
  }
  for (std::size_t i = 0; i < setup.garments.size(); ++i)
    add_fabrics(setup.garments[i], setup.plan.makeup.empty() ? Makeup{} : setup.plan.makeup[i], settings.garments[i],
                setup);
  if (settings.motion.moves()) {
    BodyMotion motion = make_motion(read_body(folder), settings.body, settings.motion);
    setup.body_at = std::move(motion.points_at);
    setup.lead_in = motion.lead_in_seconds;
  }
  setup.props = load_props(settings);
  setup.loose = load_loose_things(settings);
  setup.calm_step = settings.calm_step;
  setup.passes = settings.passes;
  setup.pins = settings.pins;
  setup.floor = settings.floor;
  setup.stretch_cuffs = settings.stretch_cuffs;
  setup.wind = settings.wind;
  setup.step = settings.step;
  setup.device = device;
  add_styling(settings, folder, setup);
  return setup;
}

}  // namespace toile
