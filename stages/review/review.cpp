#include "stages/review/review.hpp"

#include <fmt/core.h>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "render/tone/picture_file.hpp"
#include "stages/review/assets.hpp"
#include "stages/review/embed.hpp"
#include "stages/review/map_pictures.hpp"
#include "stages/review/page_data.hpp"

namespace toile::review {
namespace {

using nlohmann::json;

constexpr int kFitFormatVersion = 1, kMapQuality = 88;
constexpr std::array kSheetEndings{".png", ".versus.png", ".third.png"};

/// The same for every variant, so that their pictures have one scale.
Bounds<Vec3d> frame_of(const std::vector<FitReport>& fits, std::size_t garment) {
  Bounds<Vec3d> frame;
  for (const FitReport& fit : fits) {
    if (garment >= fit.garments.size()) continue;
    for (const Vec3d& point : fit.garments[garment].garment.mesh.points) frame.add(point);
  }
  return frame;
}

std::string caption_of(MapKind map, const FitReport& fit) {
  std::string caption(kScales[map].meaning);
  for (std::size_t i = 0; map == kStrain && i < fit.garments.size(); ++i) {
    const auto [low, high, empty] = fit.garments[i].strain_limits;
    caption += fmt::format("; the limit of {} is {:g}{}% stretch", fit.garments[i].garment.name, 100 * low,
                           high > low ? fmt::format(" to {:g}", 100 * high) : "");
  }
  return caption;
}

/// Gives the page's pictures, and writes the same as sheets with their legends.
json draw_maps(const std::vector<FitReport>& fits, std::size_t variant, const std::string& label, const Path& folder) {
  const FitReport& fit = fits[variant];
  json maps = json::object();
  for (const MapKind map : {kStrain, kTension, kPressure, kDistance}) {
    const std::string key(kScales[map].key);
    const Path file = folder / (key + kSheetEndings.at(variant));
    if (fit.garments.at(0).maps.values[map].empty()) continue;
    std::vector<std::vector<Image>> sheet{{draw_legend(map, label + ". " + caption_of(map, fit))}};
    for (std::size_t i = 0; i < fit.garments.size(); ++i) {
      std::vector<Image>& row = sheet.emplace_back(1, draw_worn(fit.garments[i], fit.body, map, frame_of(fits, i)));
      if (fit.garments[i].has_pattern) row.push_back(draw_flat(fit.garments[i], map));
      json pictures = json::array();
      for (const Image& picture : row) pictures.push_back(data_url(picture, kMapQuality));
      maps[key].push_back(std::move(pictures));
    }
    write_picture(file, paste_together(sheet), "", 0);
  }
  return maps;
}

json scale_data() {
  json scales = json::array();
  for (const Scale& scale : kScales) {
    scales.push_back({{"key", scale.key},
                      {"title", scale.title},
                      {"unit", scale.unit},
                      {"meaning", scale.meaning},
                      {"stops", scale.stops}});
  }
  return scales;
}

}  // namespace

std::string write_review(const std::vector<Variant>& variants, const std::string& title, bool with_frames,
                         const Path& folder) {
  json page{{"title", title}, {"version", TOILE_VERSION}, {"scales", scale_data()}};
  for (const Vec3f& colour : kStopColours) page["colours"].push_back({colour.x, colour.y, colour.z});
  json tables{{"version", kFitFormatVersion}};
  std::vector<FitReport> fits;
  std::string text;
  for (const Variant& variant : variants) {
    const Results results(variant.source, with_frames && !variant.source.as_is ? Stage::tonemap : Stage::light);
    const FitReport& fit = fits.emplace_back(read_fit(results.work()));
    json entry{{"label", variant.label}, {"remark", variant.remark}, {"garments", to_json(fit)}};
    if (!fit.garments.empty() && !fit.garments[0].maps.has_loads()) entry["preview"] = true;
    tables["variants"].push_back(entry);
    entry["view"] = view_data(results, fit, variant.field_paths);
    entry["frames"] = with_frames ? frame_data(results) : json::array();
    page["variants"].push_back(std::move(entry));
    text += variant.label + "\n" + as_text(fit);
  }

  // An earlier review's sheets must not pass for this one's.
  for (const Scale& scale : kScales) {
    for (const char* ending : kSheetEndings) std::filesystem::remove(folder / (std::string(scale.key) + ending));
  }
  for (std::size_t i = 0; i < variants.size(); ++i)
    page["variants"][i]["maps"] = draw_maps(fits, i, variants[i].label, folder);
  write_bytes(folder / "fit.json", json_text(tables, 1) + "\n");
  write_bytes(folder / "index.html", page_with(kPageTemplate, page));
  return text;
}

}  // namespace toile::review
