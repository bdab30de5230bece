#include "dressing/body/mannequin/mannequin.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry/triangle_tree.hpp"
#include "core/progress.hpp"
#include "dressing/body/landmarks.hpp"
#include "dressing/body/mannequin/form.hpp"
#include "dressing/body/mannequin/level_set.hpp"
#include "dressing/body/repair.hpp"

namespace toile {
namespace {

// In the sculpture's centimetres.
constexpr double kTrialCell = 1.2, kFinalCell = 0.8, kMostWaistShift = 3;
constexpr EdgeSizes kEdges{.shortest = 0.32, .longest = 1.35, .sag = 0.03};

Figure likely_figure(const Measurements& given) {
  using enum Measure;
  // The straighter figure is also the nearer one to a child of either sex.
  if (given[height] > 0 && given[height] < 1.4) return Figure::male;
  if (given[bust] == 0 || given[hips] == 0) return Figure::female;
  if (given[underbust] > 0) {
    return given[underbust] > 0.89 * given[bust] && given[hips] < 1.06 * given[bust] ? Figure::male : Figure::female;
  }
  return given[hips] < 1.03 * given[bust] && given[waist] > 0.8 * given[hips] ? Figure::male : Figure::female;
}

/// Each missing measure differs from the standard as its nearest known ones do.
Measurements completed(Measurements all, const Measurements& standard) {
  using enum Measure;
  const auto ratio = [&](std::initializer_list<Measure> measures, double otherwise) {
    double sum = 0, count = 0;
    for (const Measure measure : measures) {
      sum += all[measure] / standard[measure];
      count += all[measure] > 0 ? 1 : 0;
    }
    return count > 0 ? sum / count : otherwise;
  };
  const auto assume = [&](Measure measure, double factor) {
    if (all[measure] == 0) all[measure] = standard[measure] * factor;
  };
  assume(height, ratio({waist_height, crotch_height, nape_to_waist}, 1));
  const double tall = ratio({height}, 1), stout = ratio({bust, underbust, waist, hips}, std::pow(tall, 0.8));
  assume(bust, ratio({underbust}, stout));
  assume(waist, stout);
  assume(hips, stout);
  assume(underbust, ratio({bust, bust, waist}, 1));
  assume(thigh, ratio({hips}, 1));
  assume(upper_arm, stout);
  assume(neck_base, mix(tall, stout, 0.5));
  assume(wrist, mix(tall, stout, 0.4));
  assume(shoulder_width, mix(tall, stout, 0.45));
  assume(arm_length, tall);
  // A child's head takes more of its height, and its legs less.
  const double head = 0.145 * standard[height] * greater(std::sqrt(tall) - tall, 0.0);
  const double longer_back = all[nape_to_waist] > 0 ? all[nape_to_waist] - standard[nape_to_waist] * tall : 0;
  assume(waist_height, ratio({crotch_height}, tall - (head + longer_back) / standard[waist_height]));
  const double lower_waist = standard[waist_height] * tall - all[waist_height];
  assume(nape_to_waist, tall + (lower_waist - head) / standard[nape_to_waist]);
  assume(crotch_height, tall - 0.8 * lower_waist / standard[crotch_height]);
  return all;
}

struct OddProportion {
  std::string cause;
  std::vector<Measure> suspects;
};

std::vector<OddProportion> odd_proportions(const Measurements& all) {
  using enum Measure;
  std::vector<OddProportion> odd;
  const auto require = [&](const char* what, std::vector<Measure> suspects, double length, double low, double high) {
    if (length >= low * all[height] && length <= high * all[height]) return;
    odd.push_back({fmt::format("{}: {:.1f} cm, but for a height of {:.0f} cm it must be {:.1f} to {:.1f} cm", what,
                               100 * length, 100 * all[height], 100 * low * all[height], 100 * high * all[height]),
                   std::move(suspects)});
  };
  require("the crotch's height", {crotch_height}, all[crotch_height], 0.37, 0.53);
  require("the rise from crotch to waist", {crotch_height, waist_height}, all[waist_height] - all[crotch_height], 0.1,
          0.24);
  require("nape to waist", {nape_to_waist}, all[nape_to_waist], 0.16, 0.32);
  require("the head and neck, above the nape,", {nape_to_waist, waist_height},
          all[height] - all[waist_height] - all[nape_to_waist], 0.09, 0.22);
  require("the arm's length", {arm_length}, all[arm_length], 0.24, 0.43);
  require("the shoulder width", {shoulder_width}, all[shoulder_width], 0.16, 0.34);
  require("the neck's base", {neck_base}, all[neck_base], 0.16, 0.36);
  require("the upper arm", {upper_arm}, all[upper_arm], 0.1, 0.36);
  require("the wrist", {wrist}, all[wrist], 0.07, 0.15);
  require("the thigh", {thigh}, all[thigh], 0.22, 0.64);
  require("the bust", {bust}, all[bust], 0.38, 1.1);
  require("the underbust", {underbust}, all[underbust], 0.33, 1.05);
  require("the waist", {waist}, all[waist], 0.28, 1.1);
  require("the hips", {hips}, all[hips], 0.4, 1.15);
  return odd;
}

/// Without the one value that is out of all proportion, if two or more others agree with each other.
Measurements in_proportion(const Measurements& given, const Measurements& standard, const Path& file) {
  const std::vector<OddProportion> odd = odd_proportions(completed(given, standard));
  if (odd.empty()) return given;
  const auto taken = std::ranges::count_if(given.values, [](double value) { return value > 0; });
  for (const OddProportion& one : odd) {
    for (const Measure suspect : one.suspects) {
      Measurements rest = given;
      rest[suspect] = 0;
      if (taken < 3 || !odd_proportions(completed(rest, standard)).empty()) continue;
      warn(fmt::format("{}{}; {} is estimated from the others", file.empty() ? "" : file.string() + ": ", one.cause,
                       kMeasures[static_cast<int>(suspect)].key));
      return rest;
    }
  }
  throw InputError(file, "", odd[0].cause, "check the height and that measurement, and their units");
}

Body mesh_form(const Sculpture& sculpture, const Measurements& dials, double waist_shift, bool finished,
               const Path& file) {
  const Form form(sculpture, dials, waist_shift);
  const SignedDistanceField field = [&](Vec3d point) { return form.distance(point); };
  Mesh mesh = surface_nets(field, form.box(), finished ? kFinalCell : kTrialCell);
  // The grid may cut a fingertip off as a piece of its own.
  drop_stray_pieces(mesh);
  if (finished) mesh = remesh(std::move(mesh), field, kEdges);
  const Bounds<Vec3d> box = bounds_of(mesh.points);
  for (Vec3d& point : mesh.points) point = (point - Vec3d{0, box.low.y, 0}) * (dials[Measure::height] / box.size().y);
  return find_landmarks(std::move(mesh), file, dials[Measure::waist_height]);
}

struct MannequinTrial {
  Measurements dials, found;
  double waist_shift = 0;
  Body body;
  double miss = HUGE_VAL;
};

/// As at a fitting: measure, turn each dial by what its measure lacks, and try again.
struct Fitting {
  const Sculpture& sculpture;
  const Measurements &wanted, &first_dials;
  const Path& file;

  MannequinTrial best_trial(Measurements dials, double waist_shift, bool finished, int most_tries,
                            double close_enough) const {
    MannequinTrial best;
    for (int attempt = 0; attempt < most_tries && best.miss > close_enough; ++attempt) {
      MannequinTrial tried{.dials = dials,
                           .waist_shift = waist_shift,
                           .body = mesh_form(sculpture, dials, waist_shift, finished, file),
                           .miss = 0};
      tried.found = measure_body(tried.body);
      for (const MeasureFacts& facts : kMeasures) {
        const Measure measure = facts.measure;
        if (wanted[measure] == 0) continue;
        const double lack = wanted[measure] - tried.found[measure], first = first_dials[measure];
        tried.miss = greater(tried.miss, std::abs(lack));
        dials[measure] = clamped(dials[measure] + 0.9 * lack, 0.8 * first, 1.2 * first);
      }
      // Where the trunk has a narrowest level, that is steered to the waist's height.
      if (const auto narrowest = narrowest_waist(tried.body)) {
        const double lack = dials[Measure::waist_height] - *narrowest;
        waist_shift = clamped(waist_shift + 100 * lack, -kMostWaistShift, kMostWaistShift);
        if (waist_shift != tried.waist_shift) tried.miss = greater(tried.miss, lesser(std::abs(lack), 0.0099));
      }
      // A trial that crosses itself loses to any that does not; the next one's dials, and so its mesh, will differ.
      if (finished && !TriangleTree(tried.body.mesh).crossings(tried.body.mesh, 1).empty()) tried.miss += 1;
      if (tried.miss < best.miss) best = std::move(tried);
    }
    return best;
  }
};

}  // namespace

Body build_mannequin(const Measurements& given, const Path& file) {
  const Sculpture& sculpture = sculpture_of(given.figure.value_or(likely_figure(given)));
  const bool standard = std::ranges::all_of(given.values, [](double value) { return value == 0; });
  const Measurements wanted = standard ? sculpture.standard : in_proportion(given, sculpture.standard, file);
  const Measurements first = completed(wanted, sculpture.standard);

  // The coarse trials are quick, and mostly leave the finished one nothing to correct.
  const Fitting fitting{sculpture, wanted, first, file};
  const MannequinTrial coarse = fitting.best_trial(first, 0, false, 8, 0.005);
  MannequinTrial finished = fitting.best_trial(coarse.dials, coarse.waist_shift, true, 3, 0.008);
  const Measurements& found = finished.found;
  for (const auto& [measure, key, low, high] : kMeasures) {
    if (wanted[measure] == 0 || std::abs(found[measure] - wanted[measure]) <= 0.01) continue;
    warn(fmt::format("the mannequin's {} is {:.1f}, not {:.1f}: the other measurements leave no room for it", key,
                     100 * found[measure], 100 * wanted[measure]));
  }
  return std::move(finished.body);
}

}  // namespace toile
