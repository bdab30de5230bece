// A neckband, a collar's stand and fall, or a hood: whichever of the cuts that are left suits the neckline best.
#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/infer/draft.hpp"

namespace toile::infer {
namespace {

/// One cut, or a pair that meets at the centre back, seen from one of its long sides.
struct Strip {
  int cut = 0;
  Border side;                 ///< from the wearer's left to the right
  Border opposite;             ///< or empty
  std::array<Border, 2> ends;  ///< between the two: before `side`, and after it
  std::optional<Join> centre;
  Vec2d up;
  double score = 0;

  double length() const { return length_of(side); }
};

Border joined_up(Border first, const Border& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The longest other side that runs the other way.
std::optional<Run> opposite_of(const Border& loop, const std::vector<Side>& sides, const Side& side) {
  const Side* best = nullptr;
  for (const Side& other : sides) {
    if (overlap(loop, side.run, other.run) ||
        dot(normalized(chord_of(side.border)), normalized(chord_of(other.border))) > -0.8)
      continue;
    if (best == nullptr || other.length + 0.05 * other.score > best->length + 0.05 * best->score) best = &other;
  }
  return best == nullptr ? std::nullopt : std::optional(best->run);
}

/// A hood's seam runs on from the nape over the crown; a collar's is one short edge.
Run centre_seam_after(const Border& loop, Run side, bool is_hood) {
  Run run{side.end(), 1};
  for (double bend = at(loop, run.first).bend; run.count + side.count + 1 < std::ssize(loop); ++run.count) {
    const Stretch& next = at(loop, run.end());
    if (next.stop.turn > radians(45) && (!is_hood || bend > radians(50))) break;
    bend += next.stop.turn + next.bend;
  }
  return run;
}

void add_strips(const Cutting& cutting, int index, std::vector<Strip>& strips) {
  const Cut& cut = cutting.cuts[index];
  const Border& loop = cut.border;
  const std::vector<Side> sides = sides_of(loop, -2.2);
  const bool is_hood = cutting.words(index).has(Word::hood);
  for (const Side& side : sides) {
    const std::optional<Run> opposite = opposite_of(loop, sides, side);
    Strip strip{index, side.border, {}, {}, {}, normalized(left_of(chord_of(side.border))), side.score};
    if (opposite) {
      strip.opposite = part(loop, *opposite);
      strip.ends = {part(loop, between(loop, *opposite, side.run)), part(loop, between(loop, side.run, *opposite))};
    }
    if (!is_hood && opposite && !cut.is_mirrored) strips.push_back(strip);
    if (cut.twin < 0 || cut.axis || (!is_hood && !opposite)) continue;
    const Run seam = centre_seam_after(loop, side.run, is_hood);
    const Border centre = part(loop, seam);
    strip.centre = Join{{{centre, mirrored(centre)}}};
    strip.side = joined_up(side.border, mirrored(side.border));
    strip.opposite = joined_up(mirrored(strip.opposite), strip.opposite);
    strip.ends[1] = mirrored(strip.ends[0]);
    double bend = 0;
    for (const Stretch& stretch : centre) bend += stretch.bend;
    if (is_hood) {
      for (std::size_t i = 1; i < centre.size(); ++i)
        strip.score += centre[i].stop.mark == Mark::none ? passing_score(centre[i].stop) : 0;
      strip.score += within(length_of(centre), 0.35, 0.8, 0.15) + lesser(bend, 1.0);
    } else {
      strip.up = normalized(chord_of(centre));
      strip.score -= square((side.after.turn - kPi / 2) / radians(8)) +
                     square((at(loop, seam.end()).stop.turn - kPi / 2) / radians(8));
    }
    strips.push_back(strip);
  }
}

class Neckwear {
 public:
  Neckwear(const Cutting& cutting, Draft& draft) : cutting_(cutting), draft_(draft), neck_(length_of(draft.neck)) {
    for (int cut = 0; cut < std::ssize(cutting.cuts); ++cut) {
      const Words& words = cutting.words(cut);
      const bool is_other =
          words.has_any({Word::cuff, Word::waistband, Word::sleeve, Word::yoke, Word::gusset, Word::leg, Word::skirt});
      if (!draft.uses(cutting, cutting.cuts[cut].blank) && !is_other) add_strips(cutting, cut, strips_);
    }
  }

  void add() {
    const Strip *best = nullptr, *best_fall = nullptr;
    double most = 0;
    for (const Strip& strip : strips_) {
      const Strip* fall = nullptr;
      double with_fall = 0;
      for (const Strip& other : strips_) {
        if (const double score = fall_score(strip, other); score > with_fall + 1e-6)
          std::tie(with_fall, fall) = std::pair(score, &other);
      }
      const double score = neck_score(strip, fall != nullptr) + with_fall;
      if (score > most + 1e-6) std::tie(most, best, best_fall) = std::tuple(score, &strip, fall);
    }
    if (best != nullptr) sew(*best, best_fall, most > 1 ? 0.95 : 0.7);
  }

 private:
  const Words& words(const Strip& strip) const { return cutting_.words(strip.cut); }
  bool opens() const {
    return std::ranges::any_of(draft_.at_front, [&](int join) {
      return draft_.worn.at(draft_.joins[join].sides[0][0].place.cut).role == Role::bodice;
    });
  }
  double width(const Strip& strip) const {
    return cutting_.cuts[strip.cut].area * (strip.centre ? 2 : 1) / strip.length();
  }
  bool leaves_lapels(const Strip& strip) const {
    return opens() && !words(strip).has_any({Word::rib, Word::hood}) && strip.length() < 0.75 * neck_;
  }

  double name_score(const Strip& strip) const {
    const bool is_spare = cutting_.blanks[cutting_.cuts[strip.cut].blank].is_spare;
    return (words(strip).has_any({Word::collar, Word::stand, Word::hood}) ? 4
            : words(strip).has(Word::rib)                                 ? 3
                                                                          : 1.5) -
           (is_spare ? 1 : 0) - (words(strip).has(Word::under) ? 1.5 : 0);
  }

  /// That a seam which is centred at the back of the neck, and this long, ends at corners or notches.
  double ending_at(double length) const {
    double best = 0;
    for (int stop = 0; stop < std::ssize(draft_.neck); ++stop)
      best = greater(best, 0.5 * length_score(neck_ - 2 * distance_to(draft_.neck, stop), length));
    return best;
  }

  double neck_score(const Strip& strip, bool has_fall) const {
    const double ratio = strip.length() / neck_, score = strip.score + name_score(strip) + ending_at(strip.length()) +
                                                         given_score(cutting_, strip.side, draft_.neck);
    if (words(strip).has(Word::hood)) return score + 3 + within(ratio, 0.9, 1.1, 0.1);
    if (has_fall && leaves_lapels(strip))
      return score + within(strip.length(), 0.3, 0.55, 0.1) + within(width(strip), 0.008, 0.05, 0.2);
    const bool is_shaped = has_fall || words(strip).has(Word::stand);
    // The hollow of a stand's curve is at its top, so that it leans to the neck.
    const double lean = strip.length() < length_of(strip.opposite) - 0.002 ? -0.5 : 0;
    return score + lean + within(ratio, is_shaped ? 0.8 : 0.7, is_shaped ? 1.2 : 1.05, 0.08) +
           within(width(strip), 0.008, has_fall ? 0.05 : 0.11, 0.2);
  }

  double fall_score(const Strip& stand, const Strip& fall) const {
    if (cutting_.cuts[fall.cut].blank == cutting_.cuts[stand.cut].blank || !words(fall).has(Word::collar) ||
        words(fall).has_any({Word::stand, Word::rib}) || !words(stand).has(Word::stand))
      return 0;
    const double top = length_of(stand.opposite);
    // A fall must spread over the shoulders.
    const double spread = clamped((length_of(fall.opposite) - fall.length()) / 0.01, -0.5, 0.5);
    return fall.score + name_score(fall) + spread +
           greater(0.6 * length_score(top, fall.length()), within(fall.length() / top, 0.75, 1.08, 0.05));
  }

  void wear(const Strip& strip, Role role, double confidence) {
    const Cut& cut = cutting_.cuts[strip.cut];
    draft_.worn[strip.cut] = {role, strip.up, strip.side[0].place.other_half ? -1.0 : 1.0, 0, !strip.centre};
    if (!strip.centre) return;
    draft_.worn[cut.twin] = {role, {-strip.up.x, strip.up.y}, -1};
    draft_.joins.push_back({strip.centre->sides, Join::plain, confidence});
  }

  void set(const Strip& strip, const std::string& key, const std::string& value) {
    draft_.worn[strip.cut].keys[key] = value;
    if (strip.centre) draft_.worn[cutting_.cuts[strip.cut].twin].keys[key] = value;
  }

  /// The ends of a jacket's collar go on along the neckline, as the gorge. `sewn` is how much of that is taken.
  void sew_gorge(const Strip& strip, double& sewn, double confidence) {
    if (strip.ends[0].empty() || strip.ends[1].empty()) return;
    const Border before{strip.ends[0].back()}, after{strip.ends[1].front()};
    const double length = before[0].length;
    if (sewn + 2 * length > neck_ - 0.02) return;
    draft_.joins.push_back({{measured_off(draft_.neck, (neck_ + sewn) / 2, length), before}, Join::plain, confidence});
    draft_.joins.push_back(
        {{measured_off(draft_.neck, (neck_ - sewn) / 2 - length, length), after}, Join::plain, confidence});
    sewn += 2 * length;
  }

  /// Where the outer edge of a fall is drafted too short to lie on the shoulders, a tailor stretches it there.
  void stretch_outer_edge(const Strip& fall) {
    const Place &first = fall.opposite.front().place, &last = fall.opposite.back().place;
    if (length_of(fall.opposite) > 1.1 * fall.length() || fall.centre || first.edge != last.edge) return;
    const Piece& piece = cutting_.piece(fall.cut);
    const bool starts_at_fold = first.from > first.to;
    set(fall, "iron",
        fmt::format("{{ \"{}@{}\" = 1.45 }}", piece.edges[first.edge].number,
                    !piece.fold      ? "0.25..0.75"
                    : starts_at_fold ? "0..0.5"
                                     : "0.5..1"));
  }

  void sew(const Strip& strip, const Strip* fall, double confidence) {
    const bool is_hood = words(strip).has(Word::hood), has_lapels = fall != nullptr && leaves_lapels(strip);
    wear(strip, is_hood ? Role::hood : Role::collar, confidence);
    double sewn = has_lapels ? strip.length() : neck_;
    const bool is_gathered = std::abs(strip.length() / sewn - 1) > 0.08;
    draft_.joins.push_back({{measured_off(draft_.neck, (neck_ - sewn) / 2, sewn), strip.side},
                            is_gathered ? Join::gathered : Join::plain,
                            confidence});
    if (has_lapels) {
      sew_gorge(strip, sewn, confidence);
      draft_.roll_ends = {measured_off(draft_.neck, (neck_ - sewn) / 2, sewn).front().place,
                          measured_off(draft_.neck, (neck_ + sewn) / 2, 0.01).front().place};
    }
    if (fall != nullptr) {
      wear(*fall, Role::collar, confidence);
      const double top = length_of(strip.opposite), length = has_lapels ? top : lesser(top, fall->length());
      draft_.joins.push_back(
          {{measured_off(strip.opposite, (top - length) / 2, length), fall->side}, Join::rolled, confidence});
      for (const Strip* each : {&strip, fall}) {
        set(*each, "plies", "2");
        set(*each, "fused", "true");
      }
      if (has_lapels) {
        sew_gorge(*fall, sewn, confidence);
        stretch_outer_edge(*fall);
      }
    } else if (!is_hood && !words(strip).has(Word::stand) && !strip.ends[0].empty() && !strip.ends[1].empty()) {
      if (opens()) draft_.at_front.push_back(static_cast<int>(draft_.joins.size()));
      draft_.joins.push_back({{strip.ends[1], strip.ends[0]}, Join::plain, confidence});
    }
    draft_.has_shirt_collar = fall != nullptr && !has_lapels;
  }

  const Cutting& cutting_;
  Draft& draft_;
  double neck_;  ///< its length
  std::vector<Strip> strips_;
};

}  // namespace

void add_neckwear(const Cutting& cutting, Draft& draft) {
  if (!draft.neck.empty() && !cutting.whole_edges) Neckwear(cutting, draft).add();
}

}  // namespace toile::infer
