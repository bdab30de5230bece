// The ranges of ease are Vogue's, Butterick's and McCall's, from the least wearing ease to the top of "loose".
#include "stages/fitting/model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/body/measurement_sheet.hpp"
#include "dressing/body/measurements.hpp"
#include "dressing/body/source.hpp"

namespace toile::fitting {
namespace {

/// Cloth that is cut too small for a woven still goes on as a knit, and can then be measured.
JobCopy in_jersey(JobCopy job, std::size_t garments) {
  for (std::size_t i = 0; i < garments; ++i) job.garment(i).insert_or_assign("fabric", "jersey");
  return job;
}

/// Nothing for a place that does not decide the size, as a top's waist does not.
std::optional<Bounds<double>> usual_ease(const review::EaseRow& row, const review::GarmentFit& fit, bool is_knit,
                                         bool is_outer) {
  const bool is_top = std::ranges::count(fit.ease, "bust", &review::EaseRow::place) > 0;
  const double give = is_knit ? 0.05 * row.body : 0;
  if (row.place == "bust") return Bounds<double>{(is_outer ? 0.095 : 0.06) - give, is_outer ? 0.254 : 0.203};
  if (row.is_low_waist()) return std::nullopt;
  if (row.place == "waist") return Bounds<double>{0.02 - give, is_top ? HUGE_VAL : 0.03};
  if (row.place == "hip") return Bounds<double>{0.04 - give, HUGE_VAL};
  if (row.place == "upper arm" || row.place == "thigh") return Bounds<double>{0.03 - give, HUGE_VAL};
  return std::nullopt;
}

struct Mannequin {
  toml::table keys;
  double unlikeliness = 0;
};

/// The mannequin of a drape, with the girths changed that give an unusual ease.
Mannequin resized(const Fitting& fitting, toml::table keys, const std::vector<bool>& knits) {
  constexpr double kMostGrowth = 0.15;
  const std::map<std::string, Measure> measures{{"bust", Measure::bust},
                                                {"waist", Measure::waist},
                                                {"hip", Measure::hips},
                                                {"thigh", Measure::thigh},
                                                {"upper arm", Measure::upper_arm}};
  const Measurements own = measure_body(fitting.wearer->standing);
  std::map<Measure, Bounds<double>> room;
  Mannequin mannequin{std::move(keys)};
  bool is_covered = false;
  for (std::size_t i = 0; i < fitting.fit.garments.size(); ++i) {
    const review::GarmentFit& fit = fitting.fit.garments[i];
    for (const review::EaseRow& row : fit.ease) {
      const auto ease = usual_ease(row, fit, knits[i], is_covered);
      if (!ease) continue;
      Bounds<double>& growth =
          room.try_emplace(measures.at(row.place), Bounds<double>{-HUGE_VAL, HUGE_VAL}).first->second;
      growth = {greater(growth.low, row.ease() - ease->high), lesser(growth.high, row.ease() - ease->low)};
    }
    is_covered = is_covered || std::ranges::count(fit.ease, "bust", &review::EaseRow::place) > 0;
    // It has slid down, or else it sits low on every mannequin.
    if (std::ranges::none_of(fit.ease, [](const auto& row) { return row.place == "waist" && !row.is_low_waist(); }))
      mannequin.unlikeliness += 0.1;
    // A long sleeve is meant to end at the wrist, and a long leg at the ankle or the floor.
    for (const review::HemRow& hem : fit.hems) {
      if (hem.landmark == "wrist" || hem.landmark == "ankle")
        mannequin.unlikeliness += 2 * std::abs(hem.above_landmark);
      if (hem.landmark != "wrist" && hem.landmark != "ankle") mannequin.unlikeliness += 0.1;
    }
  }
  for (const auto& [measure, growth] : room) {
    const double change = lesser(clamped(growth.low, 0.0, kMostGrowth * own[measure]), growth.high);
    mannequin.unlikeliness += std::abs(change);
    if (std::abs(change) > 0.005)
      mannequin.keys.insert_or_assign(kMeasures[static_cast<int>(measure)].key,
                                      std::round(1000 * (own[measure] + change)) / 10);
  }
  // Or the others would be estimated anew, from those that were changed.
  for (const Measure measure : {Measure::height, Measure::bust, Measure::waist, Measure::hips}) {
    if (mannequin.keys.size() > 1)
      mannequin.keys.insert(kMeasures[static_cast<int>(measure)].key, std::round(1000 * own[measure]) / 10);
  }
  return mannequin;
}

Model on_likeliest_mannequin(JobCopy job, const std::vector<bool>& knits, const Room& room, const std::string& name) {
  constexpr std::size_t kAlwaysTried = 3;
  const std::size_t garments = knits.size();
  const std::vector<std::pair<std::string, toml::table>> standards{
      {"female", toml::table{{"figure", "female"}}},
      {"male", toml::table{{"figure", "male"}}},
      {"fuller",
       toml::table{{"figure", "female"}, {"height_cm", 168}, {"bust_cm", 98}, {"waist_cm", 81}, {"hips_cm", 104}}},
      {"small",
       toml::table{{"figure", "female"}, {"height_cm", 152}, {"bust_cm", 76}, {"waist_cm", 60}, {"hips_cm", 82}}},
      {"large",
       toml::table{{"figure", "male"}, {"height_cm", 182}, {"bust_cm", 120}, {"waist_cm", 106}, {"hips_cm", 120}}},
      {"child", toml::table{{"figure", "female"}, {"height_cm", 122}}}};
  std::vector<std::pair<Mannequin, Fitting>> found;
  std::string refusal;
  for (std::size_t i = 0; i < standards.size() && (i < kAlwaysTried || found.empty()); ++i) {
    job.set_body(standards[i].second);
    const Fitting fitting = room.try_on(in_jersey(job, garments), name + "-" + standards[i].first);
    if (i == 0) refusal = fitting.refusal;
    if (fitting.refusal.empty()) found.emplace_back(resized(fitting, standards[i].second, knits), fitting);
  }
  if (found.empty())
    throw InputError("", "drafted_for", "the pattern can be worn by none of the standard mannequins: " + refusal,
                     "set `drafted_for` to the body or the measurements that it was drafted for");
  const auto& [mannequin, rough] =
      *std::ranges::min_element(found, {}, [](const auto& each) { return each.first.unlikeliness; });
  job.set_body(mannequin.keys);
  Fitting fitting = room.try_on(job, name);
  if (!fitting.refusal.empty()) fitting = room.try_on(in_jersey(job, garments), name);
  if (!fitting.refusal.empty()) fitting = rough;
  const Measurements own = measure_body(fitting.wearer->standing);
  return {fitting, fmt::format("a mannequin {:.0f} cm tall, with bust {:.0f}, waist {:.0f} and hips {:.0f} cm, which "
                               "is a guess: set `drafted_for` if you know better",
                               100 * own[Measure::height], 100 * own[Measure::bust], 100 * own[Measure::waist],
                               100 * own[Measure::hips])};
}

}  // namespace

Model dress_model(JobCopy job, const std::vector<bool>& knits, const Path& body, const Room& room,
                  const std::string& name) {
  if (body.empty()) return on_likeliest_mannequin(job, knits, room, name);
  // A file that is no body's is refused as that, and not as a drape.
  has_measurements_extension(body) ? static_cast<void>(read_measurements(body))
                                   : static_cast<void>(make_body({.mesh = body}));
  job.set_body(body);
  const Fitting fitting = room.try_on(job, name);
  if (fitting.refusal.empty()) return {fitting, body.filename().string()};
  const Fitting as_knit = room.try_on(in_jersey(job, knits.size()), name);
  if (!as_knit.refusal.empty())
    throw InputError(body, "drafted_for", "the sample size cannot be worn on this body: " + fitting.refusal,
                     "check that it is the one that the pattern was drafted for, or leave `drafted_for` out");
  warn(fmt::format("on {} the pattern is measured in jersey, since in its own cloth {}", body.string(),
                   fitting.refusal));
  return {as_knit, body.filename().string()};
}

}  // namespace toile::fitting
