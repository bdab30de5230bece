#include "stages/render/settings.hpp"

#include <fmt/core.h>

#include <set>

#include "core/io/text.hpp"
#include "stages/light/settings.hpp"
#include "stages/sim/settings.hpp"

namespace toile {
namespace {

using Subject = CameraSettings::Subject;
constexpr Range kPlace{-1e5, 1e5};

struct View {
  const char* name;
  double azimuth_deg;
};
constexpr std::array<View, 7> kViews{
    {{"front", 0}, {"back", 180}, {"side", 90}, {"left", 90}, {"right", -90}, {"three-quarter", 35}, {"detail", 20}}};

std::optional<std::string> view_of(const Table& camera) {
  std::vector<std::string> names;
  names.reserve(kViews.size());
  for (const View& view : kViews) names.emplace_back(view.name);
  return camera.choice("view", names);
}

CameraSettings read_camera(const Table& table, std::size_t index, double usual_elevation_deg) {
  CameraSettings camera{camera_name(table, index), table.vector("eye", kPlace), table.vector("target", kPlace),
                        table.number("vfov_deg", {0.1, 170})};
  const std::string view = view_of(table).value_or(camera.name);
  for (const View& known : kViews) {
    if (view == known.name) camera.azimuth_deg = known.azimuth_deg;
  }
  camera.azimuth_deg = table.number("azimuth_deg", {-360, 360}).value_or(camera.azimuth_deg);
  camera.elevation_deg = table.number("elevation_deg", {-90, 90}).value_or(usual_elevation_deg);
  camera.roll_deg = table.number("roll_deg", {-360, 360}).value_or(0);
  camera.subject = read_named<Subject>(table, "subject",
                                       {{"outfit", Subject::outfit},
                                        {"figure", Subject::figure},
                                        {"garment", Subject::garment},
                                        {"detail", Subject::detail}});
  if (view == "detail" && !camera.subject) camera.subject = Subject::detail;
  camera.lens = {table.number("f_stop", {0.1, 128}), table.number("focus_m", {1e-3, 1e5})};
  camera.turntable_frames = table.integer("turntable_frames", {2, 9999}).value_or(0);
  camera.path = table.path("path").value_or("");
  camera.has_backplate = table.has("backplate");
  if (camera.eye && camera.target && norm(*camera.eye - *camera.target) < 1e-6) {
    table.fail("target", "the eye is at the target", "move one of them");
  }
  for (const char* key : {"view", "azimuth_deg", "elevation_deg"}) {
    if (camera.eye && table.has(key)) table.fail(key, "`eye` already places this camera", "keep one of the two");
  }
  for (const char* key : {"view", "azimuth_deg", "elevation_deg", "eye", "target", "turntable_frames", "roll_deg"}) {
    if (!camera.path.empty() && table.has(key))
      table.fail(key, "`path` already moves this camera", "keep one of the two");
  }
  return camera;
}

Material read_plain_material(const Table& table) {
  using Kind = Material::Kind;
  Material material;
  material.kind =
      read_named<Kind>(
          table, "material",
          {{"diffuse", Kind::diffuse}, {"glossy", Kind::glossy}, {"metal", Kind::metal}, {"glass", Kind::glass}})
          .value_or(Kind::diffuse);
  const float usual = material.kind == Kind::glass ? 1 : material.kind == Kind::metal ? 0.9F : 0.6F;
  material.colour = read_linear_colour(table, "albedo").value_or(Vec3f{usual, usual, usual});
  material.roughness = static_cast<float>(table.number("roughness", {0, 1}).value_or(0.2));
  material.ior = static_cast<float>(table.number("ior", {1, 3}).value_or(material.ior));
  if (table.has("roughness") && (material.kind == Kind::diffuse || material.kind == Kind::glass)) {
    table.fail("roughness", "only glossy and metal props have one", R"(add material = "glossy", or remove it)");
  }
  return material;
}

PropSettings read_prop(const Table& table, double smooth_deg = PropSettings().smooth_deg) {
  if (!table.has("mesh")) table.fail_later("mesh", "a prop needs a mesh", R"(add mesh = "file.obj")");
  return {table.path("mesh").value_or(""), read_plain_material(table),
          table.number("smooth_deg", {0, 89}).value_or(smooth_deg)};
}

float read_metres(const Table& table, std::string_view key, Range millimetres, float usual) {
  const std::optional<double> given = table.number(key, millimetres);
  return given ? static_cast<float>(*given / 1000) : usual;
}

void read_fabric_finish(const Table& fabric, Finish& finish) {
  finish.thickness = fabric.number("thickness_mm", {0.01, 20}).value_or(fabric.has("knit") ? 2 : 0.32) / 1000;
  finish.nap = read_metres(fabric, "nap_mm", {0, 20}, 0);
  finish.fade = static_cast<float>(fabric.number("fade", {0, 1}).value_or(0));
  finish.openwork.pitch = read_metres(fabric, "net_mm", {0.2, 100}, 0);
  finish.openwork.share =
      static_cast<float>(fabric.number("openness", {0, 0.98}).value_or(finish.openwork.pitch > 0 ? 0.6 : 0));
}

void read_stitches(const Table& garment, Needlework& needlework) {
  using Stitch = Needlework::Stitch;
  const auto stitch = [&](const char* key) {
    return read_named<Stitch>(garment, key,
                              {{"lock", Stitch::lock}, {"twin", Stitch::twin}, {"overlock", Stitch::overlock}})
        .value_or(Stitch::lock);
  };
  needlework.hem = read_metres(garment, "hem_mm", {0, 50}, needlework.hem);
  needlework.topstitch = read_metres(garment, "topstitch_mm", {0, 50}, needlework.topstitch);
  needlework.on_seams = stitch("seam_stitch");
  needlework.on_hems = stitch("hem_stitch");
  needlework.stitch_length = read_metres(garment, "stitch_mm", {0.5, 20}, needlework.stitch_length);
  needlework.thread_width = read_metres(garment, "thread_mm", {0.05, 2}, needlework.thread_width);
}

Finish read_finish(const Table& garment) {
  Finish finish;
  read_fabric_finish(garment.fabric("fabric"), finish);
  // A ready-made mesh may be a tablecloth, and a knit is bound off, so they are stitched only on request.
  if (!garment.has("pattern") || garment.fabric("fabric").has("knit")) finish.needlework = {0, 0};
  finish.creases = static_cast<float>(garment.number("creases", {0, 3}).value_or(garment.has("pattern") ? 1 : 0));
  read_stitches(garment, finish.needlework);
  if (garment.is_text("wear")) {
    finish.wear = garment.choice("wear", {"pressed", "worn"}) == "worn" ? 1 : 0;
  } else {
    finish.wear = static_cast<float>(garment.number("wear", {0, 1}).value_or(finish.wear));
  }
  finish.fade = static_cast<float>(garment.number("fade", {0, 1}).value_or(finish.fade));
  finish.needlework.thread = read_linear_colour(garment, "thread_colour");
  finish.button_colour = read_linear_colour(garment, "button_colour");
  return finish;
}

void read_set(const Table& set, RenderSettings& settings) {
  settings.floor.present = set.flag("floor").value_or(true);
  settings.floor.albedo = read_linear_colour(set, "floor_albedo").value_or(settings.floor.albedo);
  settings.background.colour = read_linear_colour(set, "backdrop_colour").value_or(settings.background.colour);
  if (set.flag("sweep").value_or(false)) settings.sweep = settings.background.colour;
  const Vec3f colour = read_linear_colour(set, "mannequin_colour").value_or(Vec3f{0.44F, 0.41F, 0.375F});
  if (set.choice("mannequin", {"matte", "invisible"}) != "invisible") {
    settings.mannequin = Material{Material::Kind::glossy, colour, 0.55F};
  }
}

void read_background(const Table& render, Background& background) {
  using Kind = Background::Kind;
  if (render.is_list("background") || render.text("background").value_or("").starts_with('#')) {
    background = {Kind::colour, read_linear_colour(render, "background", 1e4).value_or(Vec3f{})};
    return;
  }
  background.kind =
      read_named<Kind>(
          render, "background",
          {{"backdrop", Kind::backdrop}, {"environment", Kind::environment}, {"transparent", Kind::transparent}})
          .value_or(Kind::backdrop);
}

/// A count of samples that stands alone is taken literally: no early stop and no denoising.
Sampling read_sampling(const Table& render) {
  Sampling sampling;
  const auto samples = render.integer("samples", {1, 65536});
  const auto noise = render.number("noise", {0, 1});
  sampling.seconds = render.number("time_limit_s", {0.01, 1e6});
  sampling.samples = samples.value_or(noise || sampling.seconds ? 4096 : 128);
  sampling.noise = noise.value_or(samples || sampling.seconds ? 0 : 0.014);
  sampling.by_oidn = render.is_text("denoise") && render.choice("denoise", {"oidn"});
  sampling.denoise = sampling.by_oidn || render.flag("denoise").value_or(!samples);
  sampling.seed = render.integer("seed", {-2e9, 2e9}).value_or(sampling.seed);
  sampling.filter =
      read_named<PixelFilter>(render, "filter",
                              {{"blackman-harris", PixelFilter::blackman_harris}, {"box", PixelFilter::box}})
          .value_or(sampling.filter);
  return sampling;
}

std::optional<std::array<int, 2>> whole_pair(const Table& table, std::string_view key, Range range) {
  const auto values = table.numbers(key, 2, range);
  if (!values) return {};
  const std::array pair{static_cast<int>((*values)[0]), static_cast<int>((*values)[1])};
  if (pair[0] != (*values)[0] || pair[1] != (*values)[1]) table.fail(key, "these are not whole numbers", "round them");
  return pair;
}

}  // namespace

std::string camera_name(const Table& camera, std::size_t index) {
  const std::string fallback = view_of(camera).value_or(index == 0 ? "front" : fmt::format("camera{}", index));
  return safe_file_name(camera.text("name").value_or(fallback));
}

RenderSettings read_render_settings(const Table& job) {
  RenderSettings settings{has_scene(job)};
  for (const Table& garment : job.tables("garment")) settings.garments.push_back(read_finish(garment));
  for (const Table& prop : job.tables("prop")) settings.props.push_back(read_prop(prop));
  constexpr double kSolidSmoothDeg = 55;  // its mesh is coarse, and keeps only sharper edges than this
  for (const Table& solid : job.tables("solid")) settings.solids.push_back(read_prop(solid, kSolidSmoothDeg));
  for (const Table& strand : job.tables("strand"))
    settings.strands.push_back({read_plain_material(strand), read_strand_radius(strand)});
  for (const Table& knit : job.tables("knit")) settings.knits.push_back(read_knit_look(knit));
  constexpr double kOverheadDeg = 89.9;  // just short of the pole, so that the azimuth still says which way is up
  settings.is_flat_lay = read_display(job) == sim::Display::flat;
  const double elevation_deg = settings.is_flat_lay ? kOverheadDeg : CameraSettings().elevation_deg;
  std::set<std::string> names;
  for (const Table& table : job.tables("camera")) {
    const std::string& name =
        settings.cameras.emplace_back(read_camera(table, settings.cameras.size(), elevation_deg)).name;
    if (!names.insert(name).second) table.fail("name", "another camera is named \"" + name + "\"", "name each its own");
    if (name.size() > 4 && name.find_last_not_of("0123456789") == name.size() - 5 && name[name.size() - 5] == '.') {
      table.fail("name", "it ends like the number of a frame", "leave out the dot");
    }
  }
  if (settings.cameras.empty()) settings.cameras.emplace_back().elevation_deg = elevation_deg;
  read_set(job.table("set"), settings);

  const Table render = job.table("render");
  if (const auto size = whole_pair(render, "size", {1, 16383})) {
    settings.width = (*size)[0];
    settings.height = (*size)[1];
    if (settings.width * settings.height > 8192 * 8192) {
      render.fail("size", "this is more than 8,192 by 8,192 pixels", "make it smaller");
    }
  }
  settings.bounces = render.integer("bounces", {1, 256}).value_or(settings.bounces);
  settings.photons = render.integer("photons", {0, 1 << 25}).value_or(settings.photons);
  settings.sampling = read_sampling(render);
  // Every pixel of yarn is an edge, which the estimate of noise takes for noise.
  constexpr int kUsualSamplesOnYarn = 32;
  const bool is_asked = render.has("samples") || render.has("noise") || render.has("time_limit_s");
  settings.samples_on_yarn = is_asked ? settings.sampling.samples : kUsualSamplesOnYarn;
  read_background(render, settings.background);
  settings.smooth_cloth = render.flag("smooth_cloth").value_or(true);
  settings.yarn =
      read_named<YarnDrawing>(
          render, "yarn",
          {{"auto", YarnDrawing::where_seen}, {"curves", YarnDrawing::curves}, {"baked", YarnDrawing::baked}})
          .value_or(settings.yarn);
  if (render.is_text("frames")) {
    if (render.choice("frames", {"all", "last"}) == "last") settings.frames = {0, 0};
  } else {
    settings.frames = whole_pair(render, "frames", {1, 9999});
    if (settings.frames && (*settings.frames)[0] > (*settings.frames)[1]) {
      render.fail("frames", "the first comes after the last", "write [first, last]");
    }
  }
  settings.fps = job.table("sim").number("fps", {1, 1000}).value_or(settings.fps);
  return settings;
}

}  // namespace toile
