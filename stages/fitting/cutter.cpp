#include "stages/fitting/cutter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/alter/relief.hpp"
#include "dressing/pattern/outline.hpp"

namespace toile::fitting {

using namespace alter;

namespace {

bool crosses_itself(const Piece& piece) {
  std::vector<Segment> segments;
  for (const PieceEdge& edge : piece.edges) {
    std::ranges::copy_if(segments_of(edge.points), std::back_inserter(segments),
                         [](const Segment& segment) { return segment[0] != segment[1]; });
  }
  return first_crossing(segments).has_value();
}

}  // namespace

Cutter::Cutter(const Style& style, const Intent& intent, const Body& client)
    : style_(style),
      intent_(intent),
      given_(style.in_size(style.source.options.size)),
      client_(steadied(tubes_of(intent.seated_alike(client), style.wishes.symmetric), intent.tubes)),
      reshaper_(style.sample, style.plan, intent.worn,
                style.wishes.symmetric ? twins_of(style.sample, intent.worn) : std::vector<Twins>{}),
      before_(measured(intent.worn.corners_in(style.sample, given_))),
      chalk_{{},
             std::vector<double>(intent.aims.size()),
             std::vector<double>(intent.aims.size()),
             std::vector(intent.worn.patches.size(), Stretch{0, 0, 0})} {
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
    chalk_.wanted.push_back((is_locked(aim) ? before_[i] : fitted) + style.wishes.change(aim.measure));
    if (aim.is_hem && chalk_.wanted[i] < 0.3 * fitted)
      throw InputError(style.source.pattern, "alter",
                       fmt::format("the change leaves too little above the {}", aim.name), "shorten it less");
    chalk_.let[i] = chalk_.wanted[i] - fitted;
  }
  intended_ = chalk_.wanted;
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
                 .fullness = intent_.fullness_on(client_),
                 .skirt = std::ranges::count(intent_.aims, int{kLeftLeg}, &Aim::tube) == 0 ? 1.0 : 0.0};
  for (std::size_t i = 0; i < chalk_.let.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    Letting& letting = all[aim.tube];
    if (aim.is_hem) {
      std::tie(letting.from, letting.hem, letting.length, letting.front) =
          std::tuple(hem_start(aim), aim.level, chalk_.let[i], chalk_.front_let[i]);
    } else if (aim.tube == kTrunk) {
      letting.girth.push_back({aim.level, chalk_.let[i]});
    } else {
      const double end = intent_.tubes[aim.tube].stations[0].level;
      letting.girth = all[aim.tube + 1].girth = {{end, 0}, {aim.level, chalk_.let[i]}};
    }
  }
  std::ranges::sort(all[kTrunk].girth);
  return all;
}

double Cutter::felt(std::size_t index, double miss) const {
  const Aim& aim = intent_.aims[index];
  return is_locked(aim) || style_.wishes.change(aim.measure) != 0 ? miss : aim.felt(miss);
}

/// A narrow piece has little area with which to resist, so a great change may wring it until it turns over.
Redrawn Cutter::cut() {
  constexpr int kMostStiffenings = 3;
  const std::vector<double> let = chalk_.let;
  for (int round = 0;; ++round) {
    Redrawn pattern = cut_to_measure();
    bool is_sound = true;
    for (int piece = 0; piece < std::ssize(pattern.design.pieces) && round < kMostStiffenings; ++piece) {
      if (!crosses_itself(pattern.design.pieces[piece]) || crosses_itself(style_.sample.pieces[piece])) continue;
      reshaper_.stiffen(piece);
      is_sound = false;
    }
    if (is_sound) return pattern;
    chalk_.let = let;
  }
}

/// Straight edges may not allow every girth at once. After some passes, the others give way to one that is still tight.
Redrawn Cutter::cut_to_measure() {
  constexpr int kFairPasses = 7, kMostPasses = 18;
  constexpr double kNear = 0.003, kGirthGain = 1.3, kKept = 0.7;
  // To be rid of drag lines a girth may be left a little loose, and more if that has not been enough.
  const double slack = !dragged_ ? 0 : 0.007 + 0.01 * greater(reliefs_ - 4, 0);
  for (int pass = 1;; ++pass) {
    std::vector<Stretch> stretches = intent_.worn.stretches(intent_.tubes, client_, lettings());
    for (std::size_t i = 0; i < stretches.size(); ++i)
      stretches[i] = {stretches[i].xx + chalk_.relief[i].xx, stretches[i].xy + chalk_.relief[i].xy,
                      stretches[i].yy + chalk_.relief[i].yy};
    const std::vector<Warp>& warps = reshaper_.solve(stretches);
    std::vector<double> misses = measured(reshaper_.corners());
    const auto may_give_way = [&](std::size_t i) {
      return pass > kFairPasses && !intent_.aims[i].is_hem && !is_locked(intent_.aims[i]) && misses[i] > -kNear;
    };
    std::array<bool, kTubeCount> is_tight{};
    bool is_done = true;
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const Aim& aim = intent_.aims[i];
      misses[i] = felt(i, misses[i] - chalk_.wanted[i]);
      if (!aim.is_hem && !is_locked(aim)) misses[i] -= clamped(misses[i], 0.0, slack);
      is_tight[aim.tube] = is_tight[aim.tube] || (!aim.is_hem && misses[i] < -kNear);
      is_done = is_done && (std::abs(misses[i]) < kNear || may_give_way(i));
    }
    if (is_done || pass == kMostPasses) {
      Redrawn pattern = redraw(style_.sample, style_.plan, style_.seams, warps);
      last_cut_ = pattern.design;
      return pattern;
    }
    for (std::size_t i = 0; i < misses.size(); ++i) {
      const Aim& aim = intent_.aims[i];
      const double most =
          aim.is_hem || is_locked(aim) ? 1 : most_let_ * aim.cloth + std::abs(style_.wishes.change(aim.measure));
      if (!may_give_way(i)) {
        chalk_.let[i] = clamped(chalk_.let[i] - misses[i] * (aim.is_hem || pass == 1 ? 1 : kGirthGain), -most, most);
      } else if (is_tight[aim.tube] && chalk_.let[i] < 0) {
        chalk_.let[i] *= kKept;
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
  constexpr double kNoise = 0.004, kFold = 0.05, kMostStep = 0.05, kUneven = 0.01;
  last_worn_ = chalk_;
  dragged_ = false;
  const std::vector<double> found = misses(fit);
  const std::vector<Alteration> now = alterations();
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    if (aim.is_free) continue;
    // Far more cloth than was cut is a fold that the tape ran along.
    double miss = aim.is_hem || found[i] < kFold ? found[i] : kFold / 3;
    if (aim.is_hem && aim.tube != kTrunk) {
      // One piece serves both sides of a pair. Otherwise too, half of what differs is how the cloth happened to fall.
      const bool is_pair = style_.wishes.symmetric || std::ranges::any_of(style_.plan.uses, &PieceUse::pair);
      const std::size_t twin = aim.name.starts_with("left") ? i + 1 : i - 1;
      if (twin < found.size() && intent_.aims[twin].measure == aim.measure)
        miss = mix(miss, found[twin], is_pair ? 0.5 : 0.25);
    }
    chalk_.wanted[i] = now[i].after - clamped(miss - clamped(miss, -kNoise, kNoise), -kMostStep, kMostStep);
    const std::optional<Finding> finding = finding_at(aim, fit, client_);
    if (aim.is_hem && aim.tube == kTrunk && !is_locked(aim) && finding && std::abs(finding->tilt - aim.tilt) > kUneven)
      chalk_.front_let[i] += clamped(0.3 * (finding->tilt - aim.tilt), -0.015, 0.015);
  }
}

void Cutter::relieve(const Worn& tried, const Design& written) {
  constexpr double kComfortable = 0.4;
  std::vector<FlatCorners> corners = reshaper_.corners();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const int piece = intent_.worn.patches[i].piece;
    const Vec2d laid = written.pieces[piece].edges[0].points[0] - last_cut_.pieces[piece].edges[0].points[0];
    for (Vec2d& corner : corners[i]) corner += laid;
  }
  add_relief(chalk_.relief, intent_.worn, corners, tried, kComfortable * style_.strain_limit);
  ++reliefs_;
  dragged_ = true;
}

void Cutter::try_again(const std::string& refusal) {
  const auto says = [&](const char* words) { return refusal.find(words) != std::string::npos; };
  const bool slips = says("slid") || says("fall"), is_misshapen = says("crosses itself");
  if (is_misshapen) most_let_ /= 3;
  for (std::size_t i = 0; i < chalk_.wanted.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    if (last_worn_) {
      chalk_.wanted[i] = (chalk_.wanted[i] + last_worn_->wanted[i]) / 2;
      chalk_.let[i] = last_worn_->let[i];
    }
    if (aim.is_hem || is_locked(aim)) continue;
    if (is_misshapen) chalk_.let[i] = style_.wishes.change(aim.measure);
    if (slips && aim.name == "waist") chalk_.wanted[i] -= last_worn_ ? 0.01 : 0.025;
    if (!slips && !is_misshapen && !last_worn_) chalk_.wanted[i] += 0.015;
  }
}

}  // namespace toile::fitting
