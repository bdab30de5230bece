#include "stages/fitting/intent.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/cloth_section.hpp"
#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "stages/dress/trial.hpp"
#include "stages/fitting/model.hpp"
#include "stages/sim/settings.hpp"

namespace toile::fitting {
namespace {

using namespace alter;

/// Where the pattern makers' tables of ease end.
constexpr double kVeryLooseHip = 0.152;

bool has_legs(const review::GarmentFit& fit) {
  return std::ranges::count(fit.ease, "thigh", &review::EaseRow::place) > 0 ||
         (std::ranges::count(fit.hems, "hem", &review::HemRow::name) == 0 &&
          std::ranges::count_if(fit.hems, [](const review::HemRow& hem) { return hem.name.ends_with("leg"); }) == 2);
}

Aim girth_aim(const review::EaseRow& row, const Landmarks& at, const Tubes& tubes) {
  const std::map<std::string, std::pair<int, double>> places{
      {"bust", {kTrunk, at.bust.y}},
      {"waist", {kTrunk, at.waist.y}},
      {"hip", {kTrunk, at.hips.y}},
      {"thigh", {kLeftLeg, tubes[kLeftLeg].stations[2].level}},
      {"upper arm", {kLeftArm, tubes[kLeftArm].stations[2].level}}};
  constexpr double kLooseShare = 0.25;
  const auto [tube, level] = places.at(row.place);
  // The bust's ease is over the bust itself, wherever the tape had to go.
  return {row.place, row.place,  tube,       level + (row.place == "bust" ? 0 : row.shift), false,
          row.cloth, row.ease(), row.needed, row.ease() > kLooseShare * row.body,           row.shift};
}

/// Pieces of its own, which are as wide well above the hips as at them, so that only its top seam can size it.
bool has_straight_skirt(const Worn& worn, const Mesh& drape, const Aim& waist, const Aim& hip) {
  std::set<int> panels;
  const auto girth_at = [&](double level) {
    double girth = 0;
    for (const SectionCut& cut : cuts_through(drape, {0, level, 0}, {0, 1, 0})) {
      if (worn.patches[cut.face].tubes[kTrunk] < 0.5) continue;
      girth += cut.flat_length;
      panels.insert(worn.patches[cut.face].panel);
    }
    return girth;
  };
  const double at_hip = girth_at(hip.level), higher = girth_at(mix(hip.level, waist.level, 0.55));
  return std::abs(higher / at_hip - 1) < 0.025 && std::ranges::none_of(worn.patches, [&](const Patch& patch) {
           return panels.contains(patch.panel) && patch.middle().y > waist.level + 0.08;
         });
}

}  // namespace

Design Style::in_size(const std::string& size) const {
  PatternOptions options = source.options;
  options.size = size;
  return read_design(source.pattern, options);
}

std::vector<Style> read_styles(const Job& job) {
  const DressSettings settings = read_dress_settings(job.table());
  const std::vector<Wishes> wishes = read_wishes(job.table());
  std::vector<Style> styles;
  std::optional<Body> mannequin;
  for (int index = 0; index < std::ssize(settings.garments); ++index) {
    if (settings.garments[index].pattern.empty()) continue;
    Style& style = styles.emplace_back(Style{index, settings.garments[index], wishes[index]});
    const FabricSource fabric = read_fabrics(job.table().tables("garment")[index]).usual;
    style.strain_limit = fabric.strain_limit.value_or(fabric.knit ? 0.4 : 0.06);
    style.sample = style.in_size("");
    for (const std::string& remark : style.sample.remarks) warn(style.source.pattern.string() + ": " + remark);
    PatternOptions options = style.source.options;
    options.size.clear();
    options.trial = [&](const Pattern& pattern) {
      return passes_trial(mannequin ? *mannequin : mannequin.emplace(make_body({})), pattern);
    };
    const Sewing sewing = find_sewing(style.sample, options);
    // That refuses it, in the words of any other job.
    if (sewing.proposal && !sewing.proposal->is_usable) read_pattern(style.source.pattern, options);
    const Path file = options.seams.empty() ? seam_file_beside(style.source.pattern) : options.seams;
    style.seams = sewing.proposal ? sewing.proposal->text : std::filesystem::exists(file) ? read_text(file) : "";
    style.plan = sewing.plan;
  }
  if (styles.empty())
    throw InputError(job.table().file(), "", "no garment of this job has a pattern",
                     "add a [[garment]] with `pattern`");
  return styles;
}

void fix_seams(JobCopy& job, const Style& style, const Path& folder) {
  if (style.seams.empty()) return;
  const Path file = folder / fmt::format("garment-{}.seams.toml", style.garment + 1);
  std::filesystem::create_directories(folder);
  write_bytes(file, style.seams);
  job.set_file(job.garment(style.garment), "seams", file);
}

Intent::Intent(const Style& style, const Fitting& given, std::size_t garment, std::string model_name)
    : fitting(given),
      model(std::move(model_name)),
      panel_turns(given.panel_turns[garment]),
      tubes(tubes_of(given.wearer->standing, style.wishes.symmetric)),
      worn(style.sample, style.plan, given.fit.garments[garment].garment, given.panel_turns[garment],
           given.wearer->standing, has_legs(given.fit.garments[garment])) {
  const review::GarmentFit& fit = fitting.fit.garments[garment];
  for (const review::EaseRow& row : fit.ease) aims.push_back(girth_aim(row, fitting.wearer->standing.landmarks, tubes));
  // A high waistband is no bodice.
  std::erase_if(aims, [&](const Aim& aim) { return aim.name == "bust" && worn.top_of(tubes, kTrunk) < aim.level; });
  const auto waist = std::ranges::find(aims, "waist", &Aim::name), hip = std::ranges::find(aims, "hip", &Aim::name);
  if (waist != aims.end() && hip != aims.end() && !has_legs(fit) &&
      std::ranges::none_of(fit.ease, &review::EaseRow::is_low_waist)) {
    is_straight_skirt = has_straight_skirt(worn, fit.garment.mesh, *waist, *hip);
    freedom = is_straight_skirt ? 1 : clamped((hip->ease - greater(waist->ease, 0.0)) / kVeryLooseHip - 1, 0.0, 1.0);
    hip->is_free = is_straight_skirt || (freedom > 0 && hip->is_loose);
  }
  const auto bust = std::ranges::find(aims, "bust", &Aim::name);
  if (bust != aims.end() && waist != aims.end())
    waist->is_free = waist->is_loose || (waist->ease > kVeryLooseHip && waist->cloth > 0.95 * bust->cloth);
  const std::map<std::string, int> ends{{"hem", kTrunk},
                                        {"left sleeve", kLeftArm},
                                        {"right sleeve", kRightArm},
                                        {"left leg", kLeftLeg},
                                        {"right leg", kRightLeg}};
  for (const review::HemRow& row : fit.hems) {
    const int tube = ends.at(row.name);
    const double level = tubes[tube].level_of(row.middle), top = worn.top_of(tubes, is_arm(tube) ? tube : kTrunk);
    if (top < level + 0.02 || (tube >= kLeftLeg && !has_legs(fit))) continue;
    const bool ends_in_band = tube == kTrunk && std::ranges::any_of(worn.patches, [&](const Patch& patch) {
                                return patch.in_band && patch.middle().y < level + 0.02;
                              });
    const bool lies_on_foot = !is_arm(tube) && row.middle.y < fitting.wearer->standing.landmarks.legs[0].end.y;
    aims.push_back({.name = row.name,
                    .measure = is_arm(tube) ? "sleeve" : "hem",
                    .tube = tube,
                    .level = level,
                    .is_hem = true,
                    .is_loose = ends_in_band || lies_on_foot,
                    .top = top,
                    .tilt = row.front - row.back});
  }
}

Body Intent::seated_alike(Body other) const {
  constexpr double kOwn = 0.02;
  const Landmarks& model_at = fitting.wearer->standing.landmarks;
  Landmarks& at = other.landmarks;
  const double seat =
      mix(at.crotch.y, at.waist.y, (model_at.hips.y - model_at.crotch.y) / (model_at.waist.y - model_at.crotch.y));
  at.hips.y = clamped(at.hips.y, seat - kOwn, seat + kOwn);
  return other;
}

std::vector<double> Intent::girths(const std::vector<FlatCorners>& corners) const {
  const std::vector<review::EaseRow> rows = review::ease_rows(worn.recut(corners), {}, *fitting.wearer);
  std::vector<double> all;
  for (const Aim& aim : aims) {
    const auto row = std::ranges::find(rows, aim.name, &review::EaseRow::place);
    all.push_back(row == rows.end() ? aim.cloth : row->cloth);
  }
  return all;
}

double Intent::length_to(const Aim& hem, const std::vector<FlatCorners>& corners) const {
  const double crotch = fitting.wearer->standing.landmarks.crotch.y;
  const double fork = hem.tube == kLeftLeg || hem.tube == kRightLeg ? clamped(crotch, hem.level, hem.top) : hem.top;
  return hem.top - hem.level + worn.lengthening(corners, tubes, hem.tube, hem.level, fork) +
         worn.lengthening(corners, tubes, kTrunk, fork, hem.top);
}

std::optional<double> Intent::miss_at(const Aim& aim, const review::GarmentFit& fit, const Tubes& other) const {
  const std::optional<Finding> found = finding_at(aim, fit, other);
  if (!found || aim.is_loose || aim.is_free) return std::nullopt;
  // A tape that had to go round the client's arms is on other cloth, and has no body of its own to be compared with.
  if (aim.name == "bust" && std::abs(found->shift - aim.shift) > 0.025) return std::nullopt;
  if (aim.is_hem) return level_on(other, aim) - found->value;
  return found->value - aim.ease - wanted_on(other, aim) + growth_on(other, aim);
}

double Aim::felt(double miss) const { return is_free ? lesser(miss + ease / 2, 0.0) : miss; }

double Intent::fullness_on(const Tubes& other) const {
  const auto waist = std::ranges::find(aims, "waist", &Aim::name);
  // Gathers grow in proportion, and flare by less.
  const double share = is_straight_skirt ? 1 : 0.8;
  return waist == aims.end()
             ? 0
             : share * growth_on(other, *waist) / lesser(waist->cloth, waist->cloth - waist->ease + kVeryLooseHip);
}

double Intent::wanted_on(const Tubes& other, const Aim& aim) const {
  const double growth = growth_on(other, aim);
  if (aim.name != "hip") return growth;
  if (freedom == 0) {
    const bool hangs_from_bust = aim.is_loose && std::ranges::any_of(aims, &Aim::is_free);
    return hangs_from_bust ? greater(growth_on(other, aims[0]), growth - aim.ease / 2) : growth;
  }
  return greater(mix(growth, fullness_on(other) * aim.cloth, freedom), growth - greater(aim.ease - kVeryLooseHip, 0.0));
}

double Intent::level_on(const Tubes& other, const Aim& aim) const {
  return other[aim.tube].level_at(tubes[aim.tube].index_of(aim.level));
}

double Intent::growth_on(const Tubes& other, const Aim& aim) const {
  if (aim.is_hem) {
    const int upper = is_arm(aim.tube) ? aim.tube : kTrunk;
    return other[upper].level_at(tubes[upper].index_of(aim.top)) - level_on(other, aim) - (aim.top - aim.level);
  }
  // Of two limbs, the larger.
  const auto girth = [&](const Tubes& of) {
    const double index = tubes[aim.tube].index_of(aim.level);
    return greater(of[aim.tube].girth_at(index), of[aim.tube + (aim.tube != kTrunk)].girth_at(index));
  };
  return girth(other) - girth(tubes);
}

std::vector<Intent> find_intents(const JobCopy& job, const std::vector<Style>& styles, const Room& room) {
  std::map<Path, std::vector<int>> outfits;
  for (const Style& style : styles) outfits[style.wishes.drafted_for].push_back(style.garment);
  JobCopy samples = job;
  for (const Style& style : styles) samples.garment(style.garment).erase("size");
  std::map<Path, Model> models;
  for (const auto& [body, garments] : outfits) {
    const std::string name = outfits.size() == 1 ? "as-drafted" : fmt::format("as-drafted-{}", models.size() + 1);
    std::vector<bool> knits;
    for (const int garment : garments) knits.push_back(std::ranges::find(styles, garment, &Style::garment)->is_knit());
    models.emplace(body, dress_model(samples.for_fitting(garments), knits, body, room, name));
  }
  std::vector<Intent> intents;
  for (const Style& style : styles) {
    const std::vector<int>& garments = outfits.at(style.wishes.drafted_for);
    const Model& model = models.at(style.wishes.drafted_for);
    intents.emplace_back(style, model.fitting, std::ranges::find(garments, style.garment) - garments.begin(),
                         model.words);
  }
  return intents;
}

std::optional<Finding> finding_at(const Aim& aim, const review::GarmentFit& fit, const Tubes& wearer) {
  if (!aim.is_hem) {
    const auto row = std::ranges::find(fit.ease, aim.name, &review::EaseRow::place);
    return row == fit.ease.end() ? std::nullopt : std::optional(Finding{row->ease(), 0, row->shift});
  }
  const auto row = std::ranges::find(fit.hems, aim.name, &review::HemRow::name);
  if (row == fit.hems.end()) return std::nullopt;
  return Finding{wearer[aim.tube].level_of(row->middle), row->front - row->back};
}

std::string in_words(const std::vector<Aim>& aims, const std::vector<double>& misses, double tolerance) {
  const auto amount = [](double miss) { return fmt::format("{:g} cm", std::round(200 * std::abs(miss)) / 2); };
  std::vector<std::string> faults;
  for (std::size_t i = 0; i < aims.size(); ++i) {
    std::string name = aims[i].name;
    double miss = misses[i];
    if (name.starts_with("left") && i + 1 < aims.size() && aims[i + 1].tube == aims[i].tube + 1 &&
        std::abs(misses[i + 1] - miss) < 0.01) {
      name = name.substr(5) + "s";
      miss = std::max(miss, misses[++i], [](double a, double b) { return std::abs(a) < std::abs(b); });
    }
    if (std::abs(miss) <= tolerance) continue;
    if (aims[i].is_hem) {
      faults.push_back(fmt::format("{} {} {}", name, amount(miss), miss > 0 ? "long" : "short"));
    } else {
      faults.push_back(
          fmt::format("{} {} at the {}", amount(miss), miss > 0 ? "loose" : "tight", name == "hip" ? "seat" : name));
    }
  }
  return joined(faults, "; ");
}

}  // namespace toile::fitting
