#include "stages/fitting/cutter.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace toile::fitting {

using namespace alter;

Cutter::Cutter(const Style& style, const Intent& intent, const Body& client)
    : style_(style),
      intent_(intent),
      given_(style.in_size(style.source.options.size)),
      client_(steadied(tubes_of(client, style.wishes.symmetric), intent.tubes)),
      reshaper_(style.sample, style.plan, intent.worn,
                style.wishes.symmetric ? twins_of(style.sample, intent.worn) : std::vector<Twins>{}),
      before_(measured(intent.worn.corners_in(style.sample, given_))),
      let_(intent.aims.size()),
      front_let_(intent.aims.size()) {
  std::set<std::string> asked = style.wishes.locked;
  for (const auto& [measure, change] : style.wishes.changes) asked.insert(measure);
  for (const std::string& measure : asked) {
    if (std::ranges::count(intent.aims, measure, &Aim::measure) == 0)
      throw InputError(style.source.pattern, "alter", fmt::format("this garment has no {} to lock or change", measure),
                       "remove that key");
  }
  for (std::size_t i = 0; i < intent.aims.size(); ++i) {
    const Aim& aim = intent.aims[i];
    const double fitted = (aim.is_hem ? aim.top - aim.level : aim.cloth) + intent.wanted_on(client_, aim);
    wanted_.push_back((is_locked(aim) ? before_[i] : fitted) + style.wishes.change(aim.measure));
    if (aim.is_hem && wanted_[i] < 0.3 * fitted)
      throw InputError(style.source.pattern, "alter",
                       fmt::format("the change leaves too little above the {}", aim.name), "shorten it less");
    let_[i] = wanted_[i] - fitted;
  }
  intended_ = wanted_;
}

std::vector<double> Cutter::measured(const std::vector<FlatCorners>& corners) const {
  std::vector<double> all = intent_.girths(corners);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    if (aim.is_hem) all[i] = intent_.length_to(aim, corners);
  }
  return all;
}

/// Length is added below the last place that must fit, if there is room there.
double Cutter::hem_start(const Aim& aim) const {
  const double room = 0.1 + 1.5 * std::abs(style_.wishes.change(aim.measure));
  const Landmarks& at = intent_.fitting.wearer->standing.landmarks;
  if (is_arm(aim.tube)) return aim.top;
  for (const double level : {at.crotch.y, at.hips.y, at.waist.y, at.bust.y}) {
    if (level > aim.level + room && level < aim.top) return level;
  }
  return aim.top;
}

std::array<Letting, kTubeCount> Cutter::lettings() const {
  std::array<Letting, kTubeCount> all;
  const Landmarks& at = intent_.fitting.wearer->standing.landmarks;
  all[kTrunk] = {.girth = {{at.shoulder_point[0].y, 0}},
                 .waist = at.waist.y,
                 .freedom = intent_.freedom,
                 .fullness = intent_.fullness_on(client_)};
  for (std::size_t i = 0; i < let_.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    Letting& letting = all[aim.tube];
    if (aim.is_hem) {
      std::tie(letting.from, letting.hem, letting.length, letting.front) =
          std::tuple(hem_start(aim), aim.level, let_[i], front_let_[i]);
    } else if (aim.tube == kTrunk) {
      letting.girth.push_back({aim.level, let_[i]});
    } else {
      const double end = intent_.tubes[aim.tube].stations[0].level;
      letting.girth = all[aim.tube + 1].girth = {{end, 0}, {aim.level, let_[i]}};
    }
  }
  std::ranges::sort(all[kTrunk].girth);
  return all;
}

Redrawn Cutter::cut() {
  constexpr int kFairPasses = 4, kMostPasses = 9;
  constexpr double kNear = 0.002, kMostLet = 0.2;
  for (int pass = 1;; ++pass) {
    const std::vector<Warp>& warps = reshaper_.solve(intent_.worn.stretches(intent_.tubes, client_, lettings()));
    const std::vector<double> now = measured(reshaper_.corners());
    double worst = 0;
    for (std::size_t i = 0; i < now.size(); ++i) worst = greater(worst, std::abs(wanted_[i] - now[i]));
    if (worst < kNear || pass == kMostPasses) return redraw(style_.sample, style_.plan, style_.seams, warps);
    for (std::size_t i = 0; i < now.size(); ++i) {
      const Aim& aim = intent_.aims[i];
      // Straight edges may not allow every girth at once, and then no amount of letting out would help.
      const double most =
          aim.is_hem || is_locked(aim) ? 1 : kMostLet * aim.cloth + std::abs(style_.wishes.change(aim.measure));
      // Then it is left loose at the others, not tight at this one.
      const bool gives_way = pass > kFairPasses && !aim.is_hem && !is_locked(aim) && now[i] > wanted_[i];
      if (!gives_way)
        let_[i] = clamped(let_[i] + (wanted_[i] - now[i]) * (pass > kFairPasses && !aim.is_hem ? 1.4 : 1), -most, most);
    }
  }
}

std::vector<Alteration> Cutter::alterations() const {
  const std::vector<double> now = measured(reshaper_.corners());
  std::vector<Alteration> all;
  for (std::size_t i = 0; i < now.size(); ++i) all.push_back({before_[i], now[i]});
  return all;
}

std::vector<double> Cutter::misses(const review::GarmentFit& fit) const {
  std::vector<double> all;
  const std::vector<Alteration> now = alterations();
  for (std::size_t i = 0; i < now.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    const std::optional<double> draped = is_locked(aim) ? std::nullopt : intent_.miss_at(aim, fit, client_);
    all.push_back(draped ? *draped - style_.wishes.change(aim.measure) : now[i].after - intended_[i]);
  }
  return all;
}

void Cutter::correct(const review::GarmentFit& fit) {
  constexpr double kGain = 0.85, kMostStep = 0.05, kUneven = 0.01;
  const std::vector<double> found = misses(fit);
  const std::vector<Alteration> now = alterations();
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    double miss = found[i];
    // One piece serves both sides of a pair, and would be pulled two ways.
    if (aim.is_hem && aim.tube != kTrunk &&
        (style_.wishes.symmetric || std::ranges::any_of(style_.plan.uses, &PieceUse::pair))) {
      const std::size_t twin = aim.name.starts_with("left") ? i + 1 : i - 1;
      if (twin < found.size() && intent_.aims[twin].measure == aim.measure) miss = (miss + found[twin]) / 2;
    }
    wanted_[i] = now[i].after - clamped(miss * kGain, -kMostStep, kMostStep);
    const std::optional<Finding> finding = finding_at(aim, fit, client_);
    if (aim.is_hem && aim.tube == kTrunk && !is_locked(aim) && finding && std::abs(finding->tilt - aim.tilt) > kUneven)
      front_let_[i] += clamped(0.3 * (finding->tilt - aim.tilt), -0.015, 0.015);
  }
}

void Cutter::let_out(double girth) {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    if (!intent_.aims[i].is_hem && !is_locked(intent_.aims[i])) wanted_[i] += girth;
  }
}

void Cutter::take_in_waist(double girth) {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    if (intent_.aims[i].name == "waist" && !is_locked(intent_.aims[i])) wanted_[i] -= girth;
  }
}

}  // namespace toile::fitting
