#include "core/makeup.hpp"

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/json.hpp"

namespace toile {

constexpr int kMakeupVersion = 1;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Vec2d, x, y)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Ply, name, panel, outline, anchor, warp, inside, fused, part_of_panel)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Backing, plies, fused, lined)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Trim, kind, panel, points, size)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Ironing, panel, line, factor)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Drawstring, panel, eyelet, length, radius)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(WornFold, panel, at, along, curvature, area)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Handle, density, bend, stretch, creasing)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Makeup, plies, backings, trims, ironings, drawstrings, folds, handles)

bool Makeup::fits(std::size_t panels) const {
  const auto is_known = [&](int panel) { return static_cast<std::size_t>(panel) < panels; };
  const auto is_sound = [](const std::vector<Vec2d>& points, std::size_t fewest) {
    return points.size() >= fewest && std::ranges::all_of(points, [](Vec2d point) { return norm(point) < 100; });
  };
  return std::ranges::all_of(plies, [&](const Ply& ply) { return is_known(ply.panel) && is_sound(ply.outline, 3); }) &&
         std::ranges::all_of(trims,
                             [&](const Trim& trim) { return is_known(trim.panel) && is_sound(trim.points, 1); }) &&
         std::ranges::all_of(ironings,
                             [&](const Ironing& ironing) {
                               return is_known(ironing.panel) && is_sound(ironing.line, 2) && ironing.factor > 0.1 &&
                                      ironing.factor < 10;
                             }) &&
         std::ranges::all_of(drawstrings,
                             [&](const Drawstring& end) {
                               return is_known(end.panel) && is_sound({end.eyelet}, 1) && end.radius > 1e-4 &&
                                      end.length > end.radius && end.length < 10;
                             }) &&
         std::ranges::all_of(folds,
                             [&](const WornFold& fold) {
                               return is_known(fold.panel) && is_sound({fold.at, fold.along}, 2) &&
                                      fold.curvature >= 0 && fold.curvature < 1e6 && fold.area >= 0 && fold.area < 1e4;
                             }) &&
         std::ranges::all_of(handles,
                             [](const Handle& handle) {
                               return std::min({handle.density, handle.bend, handle.stretch}) > 0 &&
                                      handle.creasing >= 0 && handle.creasing <= 1;
                             }) &&
         std::ranges::all_of(backings, [](const Backing& backing) { return backing.plies >= 1; });
}

bool names_piece(std::string_view key, std::string_view piece) {
  if (!piece.starts_with(key)) return false;
  piece.remove_prefix(key.size());
  return piece.empty() || piece == "_left" || piece == "_right";
}

std::string drawstring_name(std::size_t garment, std::size_t end) {
  return "garment" + std::to_string(garment) + "_drawstring" + std::to_string(end);
}

void write_makeup(const Path& file, const std::vector<Makeup>& garments) {
  write_bytes(file, json_text({{"version", kMakeupVersion}, {"garments", garments}}) + "\n");
}

std::vector<Makeup> read_makeup(const Path& file) try {
  if (!std::filesystem::exists(file)) return {};
  const nlohmann::json json = json_from(read_bytes(file));
  if (json.at("version") != kMakeupVersion)
    throw InputError(file, "version", "a later toile wrote this", "run `toile run` again");
  return json.at("garments");
} catch (const nlohmann::json::exception& error) {
  throw InputError(file, "", error.what(), "run `toile run` again");
}

}  // namespace toile
