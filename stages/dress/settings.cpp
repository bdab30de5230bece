#include "stages/dress/settings.hpp"

#include <algorithm>

#include "stages/dress/body_settings.hpp"
#include "stages/dress/fineness.hpp"
#include "stages/dress/pattern_settings.hpp"

namespace toile {
namespace {

PanelChoice read_choice(const Table& panel) {
  PanelChoice choice;
  const std::map<std::string, Region> regions{{"trunk", Region::trunk},
                                              {"leg", Region::trunk},
                                              {"arm", Region::arm},
                                              {"neck", Region::neck},
                                              {"head", Region::head}};
  if (const auto part = panel.choice("part", {"trunk", "leg", "arm", "neck", "head"}))
    choice.region = regions.at(*part);
  if (const auto facing = panel.choice("facing", {"front", "back"}))
    choice.facing = *facing == "front" ? Facing::front : Facing::back;
  if (const auto side = panel.choice("side", {"left", "right"})) choice.side = *side == "left" ? 0 : 1;
  if (const auto up = panel.number("up_deg", {-360, 360})) choice.up = radians(*up);
  choice.height = panel.number("top_m", {0, 3});
  return choice;
}

DressSettings::GarmentSource read_garment(const Table& garment) {
  DressSettings::GarmentSource source{garment.path("pattern").value_or(""), garment.path("mesh").value_or(""),
                                      read_pattern_options(garment), read_fineness(garment).edge};
  const Table panels = garment.table("panels");
  for (const std::string& name : panels.keys()) source.choices[name] = read_choice(panels.table(name));
  return source;
}

}  // namespace

DressSettings read_dress_settings(const Table& job) {
  DressSettings settings;
  const BodySource body = read_body_source(job);
  if (!job.table("body").keys().empty()) settings.body = body;
  for (const Table& garment : job.tables("garment")) {
    const auto& source = settings.garments.emplace_back(read_garment(garment));
    if (source.pattern.empty() == source.mesh.empty()) {
      garment.fail_later("pattern", "a garment needs either `pattern` or `mesh`", "give one of them, and only one");
    }
    if (!source.pattern.empty()) settings.body = body;
  }
  // A [body] that only names a motion still asks for the mannequin, so it counts towards the fingerprint.
  if (std::ranges::all_of(settings.garments, &Path::empty, &DressSettings::GarmentSource::pattern)) {
    for (const char* key : {"motion", "pose"}) job.table("body").has(key);
  }
  return settings;
}

}  // namespace toile
