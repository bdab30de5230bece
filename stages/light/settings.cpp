#include "stages/light/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/colour.hpp"
#include "core/colour_space.hpp"
#include "core/io/text.hpp"

namespace toile {
namespace {

using LampKind = LampSpec::Kind;
constexpr std::size_t kMostLights = 256;
constexpr Range kLampPlace{-1e5, 1e5};

double required(const Table& light, std::string_view key, Range range) {
  if (!light.has(key)) light.fail_later(key, "this light needs it", fmt::format("add {} = ...", key));
  return light.number(key, range).value_or(0);
}

void read_aim(const Table& light, LampSpec& lamp) {
  if (lamp.kind == LampKind::sun) {
    lamp.aim = -compass_direction(light.number("azimuth_deg", {-360, 360}).value_or(-35),
                                  light.number("elevation_deg", {-90, 90}).value_or(40));
    return;
  }
  if (!light.has("position")) light.fail_later("position", "this light needs it", "add position = [x, y, z]");
  const Vec3d position = light.vector("position", kLampPlace).value_or(Vec3d{0, 3, 0});
  const Vec3d usual = lamp.kind == LampKind::measured ? position - Vec3d{0, 1, 0} : Vec3d{0, 1, 0};
  const Vec3d aim = light.vector("target", kLampPlace).value_or(usual) - position;
  if (norm(aim) < 1e-6) light.fail("target", "the light is at its own target", "give a target that lies elsewhere");
  lamp.position = position.as<float>();
  lamp.aim = normalized(aim).as<float>();
  lamp.spin_deg = static_cast<float>(light.number("spin_deg", {-360, 360}).value_or(0));
}

LightSettings::Light read_light(const Table& light) {
  LightSettings::Light settings;
  LampSpec& lamp = settings.lamp;
  lamp.kind =
      read_named<LampKind>(
          light, "type",
          {{"area", LampKind::area}, {"spot", LampKind::spot}, {"sun", LampKind::sun}, {"ies", LampKind::measured}})
          .value_or(light.has("file") ? LampKind::measured : LampKind::area);
  read_aim(light, lamp);
  lamp.colour = read_linear_colour(light, "colour", 1e3).value_or(lamp.colour);
  if (const auto kelvin = light.number("temperature_k", {1700, 25000})) lamp.colour *= colour_of_temperature(*kelvin);
  if (luminance(lamp.colour) <= 0) light.fail("colour", "a black light gives no light", "remove the light");
  lamp.colour *= 1 / luminance(lamp.colour);

  if (lamp.kind == LampKind::area) {
    const std::vector<double> size = light.numbers("size_m", 2, {1e-3, 1e3}).value_or(std::vector{1.0, 1.0});
    lamp.size_m = Vec2d{size[0], size[1]}.as<float>();
    lamp.strength = static_cast<float>(required(light, "lumens", {0, 1e9}));
  } else if (lamp.kind == LampKind::spot) {
    lamp.cone_deg = static_cast<float>(light.number("cone_deg", {1, 180}).value_or(40));
    lamp.softness = static_cast<float>(light.number("softness", {0, 1}).value_or(0.3));
    lamp.size_m = Vec2f{1, 1} * static_cast<float>(light.number("size_m", {0, 10}).value_or(0.05));
    const auto lumens = light.number("lumens", {0, 1e9});
    if (lumens && light.has("candela")) light.fail("lumens", "candela is given too", "keep one of the two");
    lamp.strength = lumens ? spot_candela(static_cast<float>(*lumens), lamp.cone_deg, lamp.softness)
                           : static_cast<float>(required(light, "candela", {0, 1e9}));
  } else if (lamp.kind == LampKind::sun) {
    lamp.cone_deg = static_cast<float>(light.number("size_deg", {0.05, 90}).value_or(0.53));
    lamp.strength = static_cast<float>(required(light, "lux", {0, 1e6}));
  } else {
    if (!light.has("file")) light.fail_later("file", "this light needs it", R"(add file = "luminaire.ies")");
    settings.ies = light.path("file").value_or("");
    lamp.strength = static_cast<float>(light.number("dimming", {0, 1e3}).value_or(1));
  }
  return settings;
}

}  // namespace

bool has_scene(const Table& job) {
  std::size_t things = 0;
  for (const char* kind : {"garment", "prop", "strand", "solid", "knit", "camera"}) things += job.tables(kind).size();
  return things > 0 || !job.table("body").keys().empty();
}

std::optional<Vec3f> read_linear_colour(const Table& table, std::string_view key, double most) {
  if (!table.is_text(key)) {
    const auto values = table.vector(key, {0, most});
    return values ? std::optional(values->as<float>()) : std::nullopt;
  }
  const std::string text = lower_case(table.text(key).value_or(""));
  if (text.size() != 7 || text[0] != '#' || text.find_first_not_of("0123456789abcdef", 1) != std::string::npos) {
    table.fail(key, fmt::format("\"{}\" is not a colour", text),
               R"(write "#rrggbb" in sRGB, or [r, g, b] in linear light)");
  }
  Vec3f colour;
  for (int c = 0; c < 3; ++c) colour[c] = static_cast<float>(std::stoi(text.substr(1 + 2 * c, 2), nullptr, 16)) / 255;
  return srgb_to_linear(colour);
}

LightSettings read_light_settings(const Table& job) {
  LightSettings settings{has_scene(job)};
  const Table set = job.table("set");
  const std::string name = set.text("environment").value_or("studio");
  const std::vector<std::string> names = built_in_environments();
  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(set.file().parent_path() / name, error);
  if (const auto found = std::ranges::find(names, is_file ? name : as_preset_name(name)); found != names.end()) {
    settings.built_in = *found;
  } else if (is_file) {
    settings.environment = set.path("environment").value_or("");
  } else {
    set.fail("environment", fmt::format("\"{}\" is neither a built-in environment nor a file", name),
             fmt::format("give a path relative to this file, or one of {}", joined(names)));
  }
  settings.layout =
      read_named<MapLayout>(set, "environment_layout", {{"lat-long", MapLayout::lat_long}, {"cross", MapLayout::cross}})
          .value_or(MapLayout::automatic);
  settings.rotation_deg = set.number("environment_rotation_deg", {-360, 360}).value_or(0);
  settings.exposure_ev = set.number("environment_exposure_ev", {-20, 20}).value_or(0);
  settings.follows_camera = set.flag("environment_follows_camera").value_or(settings.built_in == "studio");
  const std::vector<Table> lights = job.tables("light");
  if (lights.size() > kMostLights) job.fail("light", "there are over 256 lights", "put the far ones in an environment");
  for (const Table& light : lights) settings.lights.push_back(read_light(light));
  return settings;
}

}  // namespace toile
