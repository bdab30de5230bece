#include "stages/knit/settings.hpp"

#include "core/colour.hpp"
#include "core/io/text.hpp"
#include "core/io/web_colour.hpp"
#include "dressing/knit/knitting.hpp"
#include "stages/light/settings.hpp"

namespace toile {
namespace {

struct Fibre {
  double density, packing;  ///< kg/m³, and the share of a yarn's outline that it fills
  float sheen, roughness, hairs;
};

/// Acrylic's packing is fitted to KnitDB. The other packings, and the looks, are assumed.
Fibre read_fibre(const Table& yarn) {
  constexpr Fibre kWool{1310, 0.2, 0.07F, 0.5F, 1.2F};
  return read_named<Fibre>(yarn, "fibre",
                           {{"wool", kWool},
                            {"acrylic", {1180, 0.3, 0.1F, 0.4F, 0.6F}},
                            {"cotton", {1520, 0.35, 0.06F, 0.45F, 0.4F}},
                            {"polyester", {1380, 0.4, 0.2F, 0.3F, 0.1F}},
                            {"silk", {1340, 0.45, 0.4F, 0.22F, 0.1F}}})
      .value_or(kWool);
}

/// In kg/m. A metric count such as "2/30" is two plies, each of 30 metres to the gram.
double read_yarn_mass(const Table& yarn) {
  const std::optional<double> tex = yarn.number("tex", {5, 20000});
  const std::optional<std::string> count = yarn.text("count_nm");
  if (tex && count) yarn.fail("tex", "the count is given twice", "keep either tex or count_nm");
  if (!count) {
    if (!tex) yarn.fail_later("tex", "a yarn needs its count", R"(give tex, or count_nm = "2/30")");
    return 1e-6 * tex.value_or(100);
  }
  const std::vector<std::string_view> parts = split(*count, '/');
  const double single = parts.empty() ? 0 : parse_number(trimmed(parts.back())).value_or(0);
  const double plies = parts.size() == 2 ? parse_number(trimmed(parts[0])).value_or(0) : 1;
  if (parts.size() > 2 || !(single > 0 && plies / single >= 0.005 && plies / single <= 20))
    yarn.fail("count_nm", "this is not a metric count of 5 to 20,000 tex",
              R"(write the plies and each one's count, as "2/30")");
  return 1e-3 * plies / single;
}

double read_yarn_diameter(const Table& yarn) {
  const Fibre fibre = read_fibre(yarn);
  const double usual = 2 * std::sqrt(read_yarn_mass(yarn) / (kPi * fibre.density * fibre.packing));
  return 1e-3 * yarn.number("diameter_mm", {0.05, 30}).value_or(1e3 * usual);
}

Vec3f read_web_colour(const Table& table, std::string_view key, const std::string& text) {
  const std::optional<Vec3f> colour = parse_web_colour(text);
  if (!colour) table.fail(key, "\"" + text + "\" is not a colour", R"(write sRGB as "#1f3a5f")");
  return *colour;
}

}  // namespace

std::vector<Vec3f> KnitLook::palette(const std::vector<std::optional<Vec3f>>& patterns, int count) const {
  constexpr std::array<Vec3f, 5> kContrasts{
      {{0.8F, 0.76F, 0.66F}, {0.03F, 0.06F, 0.18F}, {0.45F, 0.05F, 0.03F}, {0.6F, 0.36F, 0.04F}, {0.06F, 0.2F, 0.09F}}};
  std::vector<Vec3f> all;
  for (int i = 0; i < count; ++i) {
    const Vec3f usual = i == 0 ? colour : kContrasts[(i - (luminance(colour) < 0.4F ? 1 : 0)) % kContrasts.size()];
    all.push_back(i < std::ssize(colours)    ? colours[i]
                  : i < std::ssize(patterns) ? patterns[i].value_or(usual)
                                             : usual);
  }
  return all;
}

KnitSource read_knit_source(const Table& knit) {
  constexpr double kBendPerMass = 9e-5, kUsualLoop = 12;  // Singal et al.'s acrylic, in N·m² for each kg/m; diameters
  const Table yarn = knit.yarn("yarn");
  KnitSource source{knit.path("pattern").value_or("")};
  YarnBuild& build = source.yarn;
  build.mass = read_yarn_mass(yarn);
  build.diameter = read_yarn_diameter(yarn);
  build.bend = 1e-6 * yarn.number("bend_n_mm2", {1e-5, 1e3}).value_or(1e6 * kBendPerMass * build.mass);
  build.firmness = yarn.number("firmness", {0.02, 10}).value_or(build.firmness);
  build.changeover = yarn.number("changeover", {0, 1}).value_or(build.changeover);
  build.set = yarn.number("set", {0, 10}).value_or(build.set);
  const auto read_loop = [&](const Table& table, double usual) {
    const double loop = 1e-3 * table.number("loop_mm", {0.3, 600}).value_or(1e3 * usual);
    if (loop < 7 * build.diameter || loop > 30 * build.diameter)
      table.fail("loop_mm", "a loop must be 7 to 30 times as long as the yarn is thick",
                 "change it, or the yarn's diameter_mm");
    return loop;
  };
  build.loop = read_loop(knit, read_loop(yarn, kUsualLoop * build.diameter));
  if (const auto gauge = knit.number("stitches_per_10cm", {1, 300})) {
    if (knit.has("loop_mm"))
      knit.fail("loop_mm", "the gauge sets the loop", "keep either loop_mm or stitches_per_10cm");
    source.wale = 0.1 / *gauge;
  }
  for (const char* key : {"plies", "twist_per_m", "hairs", "colour"}) yarn.has(key);
  knit.has("colours");
  return source;
}

KnitLook read_knit_look(const Table& knit) {
  const Table yarn = knit.yarn("yarn");
  const Fibre fibre = read_fibre(yarn);
  const double diameter = read_yarn_diameter(yarn);
  constexpr double kUsualPitch = 7;  // diameters
  KnitLook look{
      {static_cast<float>(diameter), yarn.integer("plies", {1, 8}).value_or(2),
       static_cast<float>(
           yarn.number("twist_per_m", {-0.4 / diameter, 0.4 / diameter}).value_or(-1 / (kUsualPitch * diameter))),
       static_cast<float>(yarn.number("hairs", {0, 10}).value_or(fibre.hairs)), fibre.sheen, fibre.roughness},
      read_web_colour(yarn, "colour", yarn.text("colour").value_or("#d9cfb8"))};
  for (const std::string& text : knit.texts("colours").value_or(std::vector<std::string>()))
    look.colours.push_back(read_web_colour(knit, "colours", text));
  return look;
}

KnitPiece read_knit_piece(const Table& knit) {
  KnitPiece piece{read_knit_source(knit), knit.path("curves").value_or("")};
  if (piece.curves.empty() == piece.source.pattern.empty())
    knit.fail_later("pattern", "a knit needs either a pattern or curves",
                    R"(give pattern = "rib.chart", or curves = "scarf.bcc")");
  if (const auto unit = piece.curves.empty() ? std::nullopt : knit.number("unit_mm", {1e-3, 1e4}))
    piece.unit = *unit / 1000;
  if (piece.curves.empty()) {
    piece.stitches = knit.integer("stitches", {2, knit::kMostNeedles});
    piece.rows = knit.integer("rows", {2, knit::kMostCourses});
  }
  piece.centre = knit.vector("centre", {-1e3, 1e3});
  piece.turn = knit.vector("turn_deg", {-360, 360}).value_or(Vec3d()) * radians(1);
  piece.moves = knit.flag("moves").value_or(true);
  piece.tolerance = knit.number("tolerance", {0, 0.3}).value_or(piece.tolerance);
  piece.friction = knit.number("friction", {0, 2}).value_or(piece.friction);
  return piece;
}

}  // namespace toile
