#include "stages/review/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/io/obj.hpp"
#include "dressing/body/store.hpp"
#include "sim/model/rest_shape.hpp"
#include "stages/sim/draped.hpp"

namespace toile::review {
namespace {

using nlohmann::json;

/// The solver keeps cloth up to 2 mm off the skin.
constexpr double kTouchingMm = 3;

void require_matching(bool matching, const Path& file) {
  if (!matching) throw InputError(file, "", "it does not belong with the files beside it", "run `toile run` again");
}

/// A mesh with no flat pieces rests as it was given.
void lay_flat_as_given(Mesh& cloth, std::size_t index, const Path& file) {
  const std::vector<Garment> given = read_garments(file);
  require_matching(index < given.size() && given[index].mesh.faces.size() == cloth.faces.size(), file);
  for (int face = 0; face < std::ssize(cloth.faces); ++face)
    cloth.flat.push_back(sim::laid_flat(given[index].mesh, face));
}

double rounded(double value, int places = 1) {
  const double scale = std::pow(10, places);
  return std::round(value * scale) / scale + 0.0;
}

double centimetres(double metres) { return rounded(100 * metres); }

json summary_of(const GarmentFit& fit) {
  const Maps& maps = fit.maps;
  json summary{{"peak_stretch_percent", rounded(100 * maps.peak(maps.stretch))},
               {"peak_strain_percent_of_limit", rounded(maps.peak(maps.values[kStrain]))},
               {"mean_strain_percent_of_limit", rounded(maps.mean(maps.values[kStrain]))}};
  if (maps.has_loads()) {
    summary.update({{"peak_tension_n_per_m", rounded(maps.peak(maps.values[kTension]))},
                    {"mean_tension_n_per_m", rounded(maps.mean(maps.values[kTension]), 2)},
                    {"peak_pressure_pa", rounded(maps.peak(maps.values[kPressure]))},
                    {"mean_pressure_pa", rounded(maps.mean(maps.values[kPressure]))}});
  }
  std::vector<double> touching = maps.values[kDistance];
  if (touching.empty()) return summary;
  summary["mean_distance_mm"] = rounded(maps.mean(touching));
  for (double& distance : touching) distance = distance < kTouchingMm ? 100 : 0;
  summary["touching_percent"] = rounded(maps.mean(touching));
  return summary;
}

}  // namespace

FitReport read_fit(const WorkFolder& work) {
  const Path dressed = work.results(Stage::dress), draped = work.results(Stage::sim);
  FitReport fit;
  std::optional<Wearer> wearer;
  if (std::filesystem::exists(draped / "body.obj")) {
    fit.body = read_obj(draped / "body.obj");
    Body standing = read_body(dressed);
    require_matching(standing.mesh.points.size() == fit.body.points.size(), draped / "body.obj");
    wearer.emplace(std::move(standing), fit.body.points);
  }
  std::vector<Garment> garments = read_draped(draped / "cloth.obj").shells;
  const std::vector<GarmentLoads> loads = read_loads(draped / "loads.json");
  require_matching(loads.size() == garments.size(), draped / "loads.json");
  for (std::size_t i = 0; i < garments.size(); ++i) {
    const bool has_pattern = !garments[i].mesh.flat.empty();
    GarmentFit& one =
        fit.garments.emplace_back(GarmentFit{std::move(garments[i]), has_pattern, bounds_of(loads[i].strain_limit)});
    Mesh& cloth = one.garment.mesh;
    require_matching((loads[i].tension.empty() || loads[i].tension.size() == cloth.points.size()) &&
                         loads[i].bearing.size() == loads[i].tension.size() &&
                         loads[i].strain_limit.size() >= one.garment.panel_names.size() && one.strain_limits.low > 0,
                     draped / "loads.json");
    if (!has_pattern) lay_flat_as_given(cloth, i, dressed / "cloth.obj");
    one.maps = maps_of(one.garment, loads[i], fit.body);
    if (!wearer) continue;
    one.ease = ease_rows(cloth, one.maps, *wearer);
    one.hems = hem_rows(cloth, *wearer);
  }
  return fit;
}

json to_json(const FitReport& fit) {
  json all = json::array();
  for (const GarmentFit& one : fit.garments) {
    json entry{{"name", one.garment.name},
               {"strain_limit_percent", {rounded(100 * one.strain_limits.low), rounded(100 * one.strain_limits.high)}},
               {"summary", summary_of(one)},
               {"ease", json::array()},
               {"hems", json::array()}};
    for (const EaseRow& row : one.ease) {
      entry["ease"].push_back({{"place", row.place},
                               {"body_cm", centimetres(row.body)},
                               {"garment_cm", centimetres(row.cloth)},
                               {"ease_cm", centimetres(row.ease())},
                               {"needed_cm", centimetres(row.needed)},
                               {"taken_higher_cm", centimetres(row.shift)},
                               {"stretch_percent", rounded(100 * row.stretch)},
                               {"pressure_pa", one.maps.has_loads() ? json(rounded(row.pressure)) : json()},
                               {"verdict", row.verdict()}});
    }
    for (const HemRow& row : one.hems) {
      entry["hems"].push_back({{"name", row.name},
                               {"front_cm", centimetres(row.front)},
                               {"back_cm", centimetres(row.back)},
                               {"lowest_cm", centimetres(row.lowest)},
                               {"highest_cm", centimetres(row.highest)},
                               {"landmark", row.landmark},
                               {"above_landmark_cm", centimetres(row.above_landmark)}});
    }
    all.push_back(entry);
  }
  return all;
}

std::string as_text(const FitReport& fit) {
  std::string text;
  for (const GarmentFit& one : fit.garments) {
    std::string name = one.garment.name;
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter < 32; }, '?');
    text += one.maps.has_loads()
                ? fmt::format("  {}: strain up to {:.0f}% of the limit, pressure up to {:.0f} Pa\n", name,
                              one.maps.peak(one.maps.values[kStrain]), one.maps.peak(one.maps.values[kPressure]))
                : fmt::format("  {}: a preview, with no forces\n", name);
    for (const EaseRow& row : one.ease) {
      text += fmt::format("    {:<12} body {:5.1f}  garment {:5.1f}  ease {:+5.1f} cm  {}\n", row.place, 100 * row.body,
                          100 * row.cloth, 100 * row.ease(), row.verdict());
    }
    for (const HemRow& row : one.hems) {
      const double cm = 100 * row.above_landmark;
      const std::string where =
          std::abs(cm) < 0.5 ? "at" : fmt::format("{:.0f} cm {}", std::abs(cm), cm < 0 ? "below" : "above");
      text += fmt::format("    {:<12} front {:.1f}, back {:.1f} cm from the floor; {} the {}\n", row.name,
                          100 * row.front, 100 * row.back, where, row.landmark);
    }
  }
  return text;
}

}  // namespace toile::review
