#include "stages/sim/settings.hpp"

#include <algorithm>

#include "stages/sim/method_settings.hpp"

namespace toile {
namespace {

sim::RigidMotion read_rigid_motion(const Table& table) {
  return {table.vector("velocity_m_per_s", {-100, 100}).value_or(Vec3d()),
          table.vector("spin_deg_per_s", {-3600, 3600}).value_or(Vec3d()) * radians(1),
          table.number("until_s", {0, 1e4}).value_or(1e9)};
}

sim::Pin read_pin(const Table& table, int garment) {
  sim::Pin pin{garment, {}, read_rigid_motion(table)};
  for (const char* corner : {"from", "to"}) {
    if (!table.has(corner))
      table.fail_later(corner, "a pin needs two opposite corners of a box", "give `from` and `to`, as [x, y, z]");
    pin.box.add(table.vector(corner).value_or(Vec3d()));
  }
  return pin;
}

std::vector<sim::Pin> read_pins(const Table& owner, int garment = 0) {
  std::vector<sim::Pin> pins;
  for (const Table& pin : owner.tables("pin")) pins.push_back(read_pin(pin, garment));
  return pins;
}

SimSettings::Strand read_strand(const Table& table) {
  if (!table.has("curves")) table.fail_later("curves", "a strand needs its curves", R"(add curves = "file.obj")");
  sim::Rod make = sim::cord_of(read_strand_radius(table), table.number("density_kg_per_m3", {10, 25000}).value_or(700),
                               1e6 * table.number("young_mpa", {1e-3, 3e5}).value_or(0.5));
  make.stretch = table.number("stretch_n", {0.01, 1e6}).value_or(make.stretch);
  make.friction = table.number("friction", {0, 2}).value_or(make.friction);
  make.first_twist = 2 * kPi * table.number("turns_per_m", {-1000, 1000}).value_or(0);
  return {{table.path("curves").value_or(""), {}, make, read_pins(table)},
          table.number("edge_mm", {0.2, 1000}).value_or(25) / 1000};
}

SimSettings::Solid read_solid(const Table& table) {
  if (!table.has("mesh")) table.fail_later("mesh", "a solid needs a mesh", R"(add mesh = "file.obj")");
  sim::Solid make;
  make.density = table.number("density_kg_per_m3", {5, 25000}).value_or(make.density);
  make.young = 1e6 * table.number("young_mpa", {1e-4, 1e3}).value_or(make.young / 1e6);
  make.poisson = table.number("poisson", {0, 0.49}).value_or(make.poisson);
  make.friction = table.number("friction", {0, 2}).value_or(make.friction);
  make.damping = table.number("damping_s", {0, 1}).value_or(make.damping);
  const std::optional<double> edge = table.number("edge_mm", {0.5, 1000});
  return {{table.path("mesh").value_or(""), make, read_pins(table)}, edge ? std::optional(*edge / 1000) : std::nullopt};
}

/// The mannequin has no pose of its own, unlike a scan; but props and pins are placed by the dressing pose.
bool stands_naturally(const Table& job, const SimSettings& settings) {
  const Table body = job.table("body");
  return !settings.is_draft && !body.has("pose") && !body.has("mesh") && !settings.motion.moves() &&
         settings.frames == 0 && settings.props.empty() && settings.pins.empty() && settings.strands.empty() &&
         settings.solids.empty() && settings.display == sim::Display::worn;
}

void read_styling(const Table& job, SimSettings& settings) {
  constexpr double kStillEdge = 0.005, kMovingEdge = 0.0075;
  settings.is_draft = job.table("sim").choice("quality", {"final", "draft"}) == "draft";
  bool all_sewn = !settings.garments.empty();
  for (const Table& garment : job.tables("garment")) {
    Fineness& fineness = settings.fineness.emplace_back(read_fineness(garment));
    all_sewn = all_sewn && garment.has("pattern");
    if (fineness.is_default && garment.has("pattern"))
      fineness.final_edge = settings.frames > 0 ? kMovingEdge : kStillEdge;
    if (settings.is_draft) fineness.final_edge.reset();
  }
  settings.display = read_display(job);
  settings.stands_naturally = all_sewn && stands_naturally(job, settings);
  if (settings.display == sim::Display::worn) return;
  if (!all_sewn)
    job.table("set").fail("display", "only garments with a `pattern` can be taken off the body", "remove it");
  if (settings.motion.moves() || settings.frames > 0 || !settings.pins.empty() || !settings.props.empty()) {
    job.table("set").fail("display", "garments off the body are a still of their own",
                          "remove any `pose`, `motion`, `seconds`, pins and props");
  }
}

}  // namespace

sim::Display read_display(const Table& job) {
  using sim::Display;
  return read_named<Display>(job.table("set"), "display",
                             {{"worn", Display::worn}, {"hanger", Display::hanger}, {"flat", Display::flat}})
      .value_or(Display::worn);
}

double read_strand_radius(const Table& strand) { return strand.number("radius_mm", {0.05, 100}).value_or(2) / 1000; }

SimSettings::Fabrics read_fabrics(const Table& garment) {
  SimSettings::Fabrics fabrics{read_fabric(garment.fabric("fabric"))};
  const Table panels = garment.table("panels");
  for (const std::string& name : panels.keys()) {
    if (panels.table(name).has("fabric")) fabrics.by_panel[name] = read_fabric(panels.table(name).fabric("fabric"));
  }
  return fabrics;
}

SimSettings read_sim_settings(const Table& job) {
  SimSettings settings;
  for (const Table& garment : job.tables("garment")) {
    std::ranges::copy(read_pins(garment, static_cast<int>(settings.garments.size())),
                      std::back_inserter(settings.pins));
    settings.garments.push_back(read_fabrics(garment));
  }
  for (const Table& strand : job.tables("strand")) settings.strands.push_back(read_strand(strand));
  for (const Table& solid : job.tables("solid")) settings.solids.push_back(read_solid(solid));
  for (const Table& prop : job.tables("prop"))
    settings.props.push_back({prop.path("mesh").value_or(""), {}, read_rigid_motion(prop)});
  for (const Table& knit : job.tables("knit")) {
    const bool moves = settings.knits.emplace_back(read_knit_piece(knit)).moves;
    const bool props_move =
        std::ranges::any_of(settings.props, [](const sim::Prop& prop) { return prop.motion.moves(); });
    if (moves && (props_move || settings.has_barrier_work() || !job.table("body").keys().empty())) {
      knit.fail("moves", "yarn in motion meets only the floor and props that stand still, and this job has more",
                "give the piece a job of its own, or write moves = false");
    }
  }
  settings.has_body = !job.table("body").keys().empty();
  settings.motion = read_motion_source(job);
  if (settings.motion.moves()) settings.body = read_body_source(job);
  settings.floor = job.table("set").flag("floor").value_or(true);

  const Table sim = job.table("sim");
  settings.wind = sim.vector("wind_m_per_s", {-50, 50}).value_or(Vec3d());
  settings.stretch_cuffs = sim.choice("tight_cuffs", {"stretch", "refuse"}).value_or("stretch") == "stretch";
  settings.fps = sim.number("fps", {1, 1000}).value_or(settings.fps);
  settings.step = sim.number("step_ms", {0.1, 50}).value_or(1000 * settings.step) / 1000;
  if (!sim.has("step_ms")) settings.calm_step = 2 * settings.step;
  settings.passes = sim.integer("passes", {1, 64}).value_or(settings.passes);
  settings.checkpoint_seconds = sim.number("checkpoint_s", {0, 1e6}).value_or(settings.checkpoint_seconds);
  if (const auto seconds = sim.number("seconds", {0, 1e4})) {
    settings.frames = static_cast<int>(std::ceil(*seconds * settings.fps - 1e-6));
    if (settings.frames > 9999) sim.fail("seconds", "this is more than 9,999 frames", "shorten it, or lower `fps`");
  }
  read_styling(job, settings);
  read_method(job, settings);
  return settings;
}

}  // namespace toile
