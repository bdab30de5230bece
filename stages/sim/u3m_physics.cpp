#include "stages/sim/u3m_physics.hpp"
#include "stages/knit/cells.hpp"

#include <algorithm>
#include <numeric>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "texturing/archive.hpp"
#include "texturing/maps/u3m_document.hpp"

namespace toile {
namespace {

using nlohmann::json;

/// One loading of a strip: clamp distance in metres against force in newtons for each metre of width.
struct LoadCurve {
  double length;
  std::vector<Vec2d> samples;
};

LoadCurve curve_of(const json& test, std::size_t cycle) {
  const std::vector<double> values = test.at("samplesTree").at(cycle);
  const double width = test.at("width").get<double>() / 100;
  LoadCurve curve{test.at("length").get<double>() / 100, {}};
  for (std::size_t i = 0; i + 1 < values.size(); i += 2)
    curve.samples.push_back({values[i] / 100, values[i + 1] * kNewtonsPerGram / width});
  if (curve.samples.size() < 4) throw std::domain_error("a curve has fewer than four samples");
  return curve;
}

/// The secant from where the strip is taut to 5% strain, or to the end of the first loading if that comes first.
double stretch_modulus(const json& direction) {
  const LoadCurve curve = curve_of(direction.at("S2"), 0);
  const auto taut = std::ranges::find_if(curve.samples, [&](Vec2d sample) { return sample.x >= curve.length - 1e-4; });
  const auto end =
      std::find_if(taut, curve.samples.end(), [&](Vec2d sample) { return sample.x >= 1.05 * curve.length; });
  if (taut == curve.samples.end()) throw std::domain_error("a stretch curve never draws the strip taut");
  const Vec2d rise = (end == curve.samples.end() ? curve.samples.back() : *end) - *taut;
  return rise.y / rise.x * curve.length;
}

/// The first loading from where the strip is taut. Single samples are noisy, so each point is the mean of several.
std::vector<Vec2d> stretch_curve(const json& direction) {
  constexpr int kPoints = 20;
  const LoadCurve curve = curve_of(direction.at("S2"), 0);
  const auto taut = std::ranges::find_if(curve.samples, [&](Vec2d sample) { return sample.x >= curve.length - 1e-4; });
  const auto end = std::ranges::max_element(curve.samples, {}, &Vec2d::x);
  if (taut >= end) throw std::domain_error("a stretch curve never draws the strip taut");
  const auto mean = [](auto first, auto last) {
    return std::accumulate(first, last, Vec2d()) / static_cast<double>(last - first);
  };
  const std::ptrdiff_t run = std::max<std::ptrdiff_t>(1, (end - taut) / kPoints);
  const double slack = mean(taut + 1 - std::min(run, taut + 1 - curve.samples.begin()), taut + 1).y;
  std::vector<Vec2d> points{{0, 0}};
  for (auto first = taut + 1; end + 1 - first >= run; first += run) {
    const Vec2d sample = mean(first, first + run);
    const Vec2d point{(sample.x - taut->x) / curve.length, sample.y - slack}, rise = point - points.back();
    if (rise.y > rise.x && rise.x > 1e-6) points.push_back(point);
  }
  if (points.size() < 2) throw std::domain_error("a stretch curve does not rise");
  return {points.begin() + 1, points.end()};
}

/// A strip clamped at both ends pushes back with Euler's load, 4π²B/L², once it has buckled. Pushed both up and down,
/// its weight cancels.
double bending_rigidity(const json& direction) {
  double sum = 0;
  int tests = 0;
  for (const char* name : {"D1", "U1"}) {
    if (!direction.contains(name) || direction[name].is_null()) continue;
    const LoadCurve curve = curve_of(direction[name], 0);
    const std::size_t half = curve.samples.size() / 2;
    double buckled = 0;
    for (std::size_t i = half; i < curve.samples.size(); ++i)
      buckled += curve.samples[i].y / static_cast<double>(curve.samples.size() - half);
    sum += std::abs(curve.samples[0].y - buckled) * square(curve.length / (2 * kPi));
    ++tests;
  }
  return sum / tests;
}

json curves_of(const Path& file, FabricSource& source) {
  std::optional<Archive> archive;
  Path document = file;
  if (extension_of(file) == ".u3ma") {
    const auto& names = archive.emplace(file).names();
    const auto name = std::ranges::find(names, ".u3m", [](const std::string& entry) { return extension_of(entry); });
    if (name == names.end()) throw std::domain_error("the zip holds no .u3m file");
    document = *name;
  }
  const auto read = [&](const Path& name) {
    return parse_u3m(archive ? archive->read(name.lexically_normal().string()) : read_bytes(name), file);
  };
  json root = read(document);
  if (root.contains("raw_data")) return root;
  const json& physics = root.at("material").at("physics");
  if (!source.density && physics.value("weight", json()).is_number())
    source.density = physics["weight"].get<double>() / 1000;
  if (!source.thickness && physics.value("thickness", json()).is_number())
    source.thickness = physics["thickness"].get<double>() / 1000;
  return read(document.parent_path() / physics.at("devices").at("fab").get<std::string>());
}

double plausible(double value, double low, double high, const std::string& what) {
  if (!(value >= low && value <= high)) throw std::domain_error("the curves give no plausible " + what);
  return value;
}

void read_force_curves(FabricSource& source) {
  const json raw = curves_of(source.u3m, source).at("raw_data");
  source.density = plausible(source.density ? *source.density : raw.at("M").get<double>() / 1000, 0.005, 5, "weight");
  const auto stretch = [&](const char* direction) {
    return plausible(stretch_modulus(raw.at(direction)), 1, 1e5, "stretch");
  };
  const auto bend = [&](const char* direction) {
    return plausible(bending_rigidity(raw.at(direction)), 1e-8, 0.1, "bending");
  };
  if (!source.stretch) {
    source.stretch = {stretch("L"), stretch("W")};
    for (const int way : {0, 1}) {
      if (source.curves[way].empty()) source.curves[way] = stretch_curve(raw.at(way == 0 ? "L" : "W"));
    }
  }
  if (!source.bend) source.bend = {bend("L"), bend("W")};
  if (!source.shear) {
    // On the bias, 4/E = 1/G + 1/E_warp + 1/E_weft.
    const double bias = stretch("B");
    source.shear = 1 / std::max(4 / bias - 1 / source.stretch->x - 1 / source.stretch->y, 1 / bias);
  }
}

void take_from_cell(const KnitCell& cell, FabricSource& source, sim::Fabric& fabric) {
  fabric = {.density = cell.density,
            .thickness = shell_thickness(cell),
            .shear = cell.shear,
            .warp_bend = cell.bend.y,
            .weft_bend = cell.bend.x,
            .friction = 0.5,
            .creasing = 0.1,
            .warp_curl = cell.curl.y,
            .weft_curl = cell.curl.x};
  for (int way = 0; way < 2; ++way) {
    std::vector<Vec2d>& curve = source.curves[1 - way];
    if (source.stretch || !curve.empty()) continue;
    for (const KnitCell::Stretched& state : cell.stretched[way])
      curve.push_back({std::max(state.strain, 1e-3), state.stress});
  }
}

}  // namespace

sim::Fabric resolved(FabricSource source) {
  const auto refuse = [&](const std::exception& error) {
    return InputError(source.u3m, "physics", std::string("the force curves cannot be used: ") + error.what(),
                      "export the material again with its raw physics data, or give the values in the fabric file");
  };
  try {
    if (!source.u3m.empty()) read_force_curves(source);
  } catch (const json::exception& error) {
    throw refuse(error);
  } catch (const std::domain_error& error) {
    throw refuse(error);
  }
  sim::Fabric fabric;
  if (source.knit) take_from_cell(fabric_cell(*source.knit), source, fabric);
  const auto take = [](double& to, const std::optional<double>& given) { to = given.value_or(to); };
  const auto take_pair = [](double& warp, double& weft, const std::optional<Vec2d>& given) {
    if (given) std::tie(warp, weft) = std::pair(given->x, given->y);
  };
  take(fabric.density, source.density);
  take(fabric.thickness, source.thickness);
  take_pair(fabric.warp_stretch, fabric.weft_stretch, source.stretch);
  take(fabric.shear, source.shear);
  take_pair(fabric.warp_bend, fabric.weft_bend, source.bend);
  take(fabric.friction, source.friction);
  take(fabric.damping, source.damping);
  take_pair(fabric.warp_bend_hysteresis, fabric.weft_bend_hysteresis, source.bend_hysteresis);
  take(fabric.shear_hysteresis, source.shear_hysteresis);
  // 2HB over twice B is the curvature that a fold leaves behind.
  constexpr double kHalfCreased = 40;
  if (source.bend_hysteresis) {
    const double left =
        (fabric.warp_bend_hysteresis + fabric.weft_bend_hysteresis) / (2 * (fabric.warp_bend + fabric.weft_bend));
    fabric.creasing = left / (left + kHalfCreased);
  }
  take(fabric.creasing, source.creasing);
  double furthest = 0;
  const auto take_curve = [&](int which, double& modulus, sim::StressCurve& curve) {
    if (source.curves[which].empty()) return;
    const sim::MeasuredStress measured = sim::through_points(source.curves[which]);
    std::tie(modulus, curve) = std::pair(measured.modulus, measured.curve);
    const double last = source.curves[which].back().x;
    furthest = std::max(furthest, which == 2 ? std::sqrt(1 + last) - 1 : last);
  };
  take_curve(0, fabric.warp_stretch, fabric.warp_curve);
  take_curve(1, fabric.weft_stretch, fabric.weft_curve);
  take_curve(2, fabric.shear, fabric.shear_curve);
  // Left unsaid, the limit is the strain under 25 N/m, a firm pull, and no less than a woven's. Its barrier, which
  // begins halfway, must leave the curves alone.
  const double firm = std::clamp(25 / std::min(fabric.warp_stretch, fabric.weft_stretch), fabric.strain_limit, 0.5);
  fabric.strain_limit = source.strain_limit.value_or(std::max(firm, 2 * furthest));
  return fabric;
}

sim::Fabric fabric_named(const std::string& name) {
  const std::string extension = extension_of(name);
  if (extension == ".u3m" || extension == ".u3ma" || extension == ".json") return resolved({.u3m = name});
  const Table command = Table::load("", {"fabric=" + json_text(json(name))});
  const Table file = command.fabric("fabric");
  const FabricSource source = read_fabric(file);
  file.table("appearance");
  command.reject_unknown_keys();
  return resolved(source);
}

}  // namespace toile
