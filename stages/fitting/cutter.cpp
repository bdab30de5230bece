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

double Cutter::felt(std::size_t index, double miss) const {
  const Aim& aim = intent_.aims[index];
  return is_locked(aim) || style_.wishes.change(aim.measure) != 0 ? miss : aim.felt(miss);
}

/// Straight edges may not allow every girth at once. After some passes, the others give way to one that is still tight.
Redrawn Cutter::cut() {
  constexpr int kFairPasses = 7, kMostPasses = 18;
  constexpr double kNear = 0.003, kMostLet = 0.25, kGirthGain = 1.3, kKept = 0.7;
  for (int pass = 1;; ++pass) {
    const std::vector<Warp>& warps = reshaper_.solve(intent_.worn.stretches(intent_.tubes, client_, lettings()));
    std::vector<double> misses = measured(reshaper_.corners());
    const auto may_give_way = [&](std::size_t i) {
      return pass > kFairPasses && !intent_.aims[i].is_hem && !is_locked(intent_.aims[i]) && misses[i] > -kNear;
    };
    std::array<bool, kTubeCount> is_tight{};
    bool is_done = true;
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const Aim& aim = intent_.aims[i];
      misses[i] = felt(i, misses[i] - wanted_[i]);
      is_tight[aim.tube] = is_tight[aim.tube] || (!aim.is_hem && misses[i] < -kNear);
      is_done = is_done && (std::abs(misses[i]) < kNear || may_give_way(i));
    }
    if (is_done || pass == kMostPasses) return redraw(style_.sample, style_.plan, style_.seams, warps);
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const Aim& aim = intent_.aims[i];
      const double most =
          aim.is_hem || is_locked(aim) ? 1 : kMostLet * aim.cloth + std::abs(style_.wishes.change(aim.measure));
      if (!may_give_way(i)) {
        let_[i] = clamped(let_[i] - misses[i] * (aim.is_hem || pass == 1 ? 1 : kGirthGain), -most, most);
      } else if (is_tight[aim.tube] && let_[i] < 0) {
        let_[i] *= kKept;
      }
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
    all.push_back(draped ? *draped - style_.wishes.change(aim.measure) : felt(i, now[i].after - intended_[i]));
  }
  return all;
}

void Cutter::correct(const review::GarmentFit& fit) {
  constexpr double kNoise = 0.004, kMostStep = 0.05, kUneven = 0.01;
  const std::vector<double> found = misses(fit);
  const std::vector<Alteration> now = alterations();
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    if (aim.is_free) continue;
    double miss = found[i];
    // One piece serves both sides of a pair, and would be pulled two ways.
    if (aim.is_hem && aim.tube != kTrunk &&
        (style_.wishes.symmetric || std::ranges::any_of(style_.plan.uses, &PieceUse::pair))) {
      const std::size_t twin = aim.name.starts_with("left") ? i + 1 : i - 1;
      if (twin < found.size() && intent_.aims[twin].measure == aim.measure) miss = (miss + found[twin]) / 2;
    }
    wanted_[i] = now[i].after - clamped(miss - clamped(miss, -kNoise, kNoise), -kMostStep, kMostStep);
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
