#include "stages/sim/fabric_settings.hpp"

#include "core/io/files.hpp"
#include "texturing/maps/u3m_document.hpp"

namespace toile {
namespace {

/// FAST's cantilever includes the friction between yarns, which creeps away in a hanging fabric; less of it does in a
/// tight weave, which is stiff in shear. Fitted to the drape of nine wovens: see docs/fabrics.md.
double resting_share(const FabricSource& source) {
  return clamped(0.52 * std::pow(source.shear.value_or(30) / 30, 0.45), 0.35, 0.8);
}

/// A woven is soft until its crimp is drawn out. This LT is usual for one (Kawabata 1980).
constexpr double kUsualLinearity = 0.6;

/// KES reads the slope of the bending curve, and so leaves out a friction that counts for more in a limp fabric. This
/// is the FAST reading of the same fabric: docs/fabrics.md says how near it comes.
double as_fast_reads_it(double kes) { return 2.6e-6 * std::pow(1e6 * kes, 0.67); }

/// [warp, weft], or one number for both.
std::optional<Vec2d> warp_and_weft(const Table& table, std::string_view key, Range range) {
  if (table.is_list(key)) {
    const std::vector<double> values = table.numbers(key, 2, range).value();
    return Vec2d{values[0], values[1]};
  }
  const std::optional<double> both = table.number(key, range);
  return both ? std::optional(Vec2d{*both, *both}) : std::nullopt;
}

template <class Value>
void take(std::optional<Value>& to, const std::optional<Value>& given, double scale) {
  if (given) to = *given * scale;
}

/// From the per cent extension under a load in gf/cm.
void take_extension(FabricSource& source, const std::optional<Vec2d>& percent, double load, Vec2d linearity) {
  for (int way = 0; percent && way < 2; ++way)
    source.curves[way] = sim::stiffening_to({(*percent)[way] / 100, 100 * load * kNewtonsPerGram}, linearity[way]);
}

/// `strains` are in per cent, or for shear in degrees.
void read_curve(const Table& table, std::string_view strains, std::vector<Vec2d>& curve) {
  if (table.keys().empty()) return;
  const bool is_shear = strains == "degrees";
  const std::vector<double> x = table.numbers(strains, 0, {0, is_shear ? 80. : 400.}).value_or(std::vector<double>());
  const std::vector<double> y = table.numbers("n_per_m", 0, {0, 1e6}).value_or(std::vector<double>());
  const std::size_t first = !x.empty() && !y.empty() && x[0] == 0 && y[0] == 0 ? 1 : 0;
  if (x.size() != y.size() || x.size() <= first || x.size() > 2000) {
    return table.fail_later("n_per_m", "a curve needs two lists of the same length, of 1 to 2,000 points",
                            "give `" + std::string(strains) + "` and `n_per_m`");
  }
  curve.clear();
  for (std::size_t i = first; i < x.size(); ++i) {
    const Vec2d point{is_shear ? std::sin(radians(x[i])) : x[i] / 100, y[i]};
    const Vec2d rise = point - (curve.empty() ? Vec2d() : curve.back());
    if (!(rise.x > 1e-6 && rise.y > 1e-3 * rise.x)) {
      table.fail(rise.x > 1e-6 ? "n_per_m" : strains,
                 "entry " + std::to_string(i + 1) + " does not rise above the one before",
                 "give only the loading, in order, from zero");
    }
    curve.push_back(point);
  }
}

void read_fast(const Table& fast, FabricSource& source) {
  take_extension(source, warp_and_weft(fast, "e100_percent", {0.05, 100}), 100, {kUsualLinearity, kUsualLinearity});
  take(source.shear, fast.number("shear_n_per_m", {0.1, 1e5}), 1);
  take(source.bend, warp_and_weft(fast, "bend_un_m", {0.01, 1e5}), 1e-6 * resting_share(source));
}

void read_kes(const Table& kes, FabricSource& source) {
  take_extension(source, warp_and_weft(kes, "emt_percent", {0.1, 200}),
                 kes.number("load_gf_per_cm", {1, 1000}).value_or(500),
                 warp_and_weft(kes, "lt", {0.1, 1.5}).value_or(Vec2d{kUsualLinearity, kUsualLinearity}));
  take(source.bend, warp_and_weft(kes, "b_gf_cm2_per_cm", {1e-4, 1e3}), kNewtonsPerGram / 100);
  take(source.bend_hysteresis, warp_and_weft(kes, "2hb_gf_cm_per_cm", {0, 100}), kNewtonsPerGram);
  if (const auto g = warp_and_weft(kes, "g_gf_per_cm_deg", {0.01, 1e3}))
    source.shear = (g->x + g->y) / 2 * 100 * kNewtonsPerGram / radians(1);
  if (kes.has("b_gf_cm2_per_cm") && !source.bend_hysteresis)
    source.bend = Vec2d{as_fast_reads_it(source.bend->x), as_fast_reads_it(source.bend->y)} * resting_share(source);
  take(source.density, kes.number("w_mg_per_cm2", {0.5, 500}), 0.01);
  take(source.friction, kes.number("miu", {0, 2}), 1);
}

}  // namespace

FabricSource read_fabric(const Table& table) {
  FabricSource source;
  source.u3m = table.path("u3m").value_or("");
  if (extension_of(source.u3m) == ".u3m") {
    if (const Path curves = physics_of_u3m(source.u3m); std::filesystem::exists(curves)) table.depends_on(curves);
  }
  if (table.has("knit")) {
    source.knit = read_knit_source(table.table("knit"));
    if (source.knit->pattern.empty())
      table.table("knit").fail_later("pattern", "a knit needs its pattern", R"(add pattern = "rib.chart")");
  }
  read_fast(table.table("fast"), source);
  read_kes(table.table("kes"), source);
  take(source.density, table.number("weight_gsm", {5, 5000}), 1e-3);
  take(source.thickness, table.number("thickness_mm", {0.01, 20}), 1e-3);
  take(source.stretch, warp_and_weft(table, "stretch_n_per_m", {1, 1e5}), 1);
  if (source.stretch) source.curves = {};
  read_curve(table.table("warp_curve"), "strain_percent", source.curves[0]);
  read_curve(table.table("weft_curve"), "strain_percent", source.curves[1]);
  read_curve(table.table("shear_curve"), "degrees", source.curves[2]);
  take(source.bend_hysteresis, warp_and_weft(table, "bend_hysteresis_mn", {0, 1000}), 1e-3);
  take(source.shear_hysteresis, table.number("shear_hysteresis_n_per_m", {0, 1000}), 1);
  take(source.shear, table.number("shear_n_per_m", {0.1, 1e5}), 1);
  take(source.bend, warp_and_weft(table, "bend_un_m", {0.01, 1e5}), 1e-6);
  take(source.friction, table.number("friction", {0, 2}), 1);
  source.strain_limit = table.number("strain_limit", {0.005, 2});
  source.creasing = table.number("creasing", {0, 1});
  // The renderer reads these, but only for a garment's main fabric.
  for (const char* key : {"fade", "nap_mm", "net_mm", "openness"}) table.has(key);
  source.damping = table.number("damping_s", {0, 1});
  const auto require = [&](bool given, const char* key) {
    if (!given && source.u3m.empty() && !source.knit)
      table.fail_later(key, "a fabric needs this",
                       "give it, or a lab's reading of it under [fast] or [kes], or a `u3m` file");
  };
  require(source.density.has_value(), "weight_gsm");
  require(source.stretch || (!source.curves[0].empty() && !source.curves[1].empty()), "stretch_n_per_m");
  require(source.bend.has_value(), "bend_un_m");
  return source;
}

}  // namespace toile
