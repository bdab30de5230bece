// Girths and lengths are those of people from about ten years up, with the ease of close to very loose garments.
#include "dressing/pattern/infer/parts.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/parallel.hpp"
#include "dressing/pattern/infer/insets.hpp"
#include "dressing/pattern/infer/pinches.hpp"

namespace toile::infer {
namespace {

constexpr double kCostOfPart = 2;
constexpr std::size_t kPartsPerSet = 3, kPartsPerCut = 8, kMostRaglanRings = 80;

/// `flaring` is the sign of the corners that gores make at their seams.
double rough(const Border& loop, double flaring = 0) {
  double score = 0;
  double turn = 0;
  for (const Stretch& stretch : loop) {
    // A step of a few millimetres is a slip of the pen.
    turn += stretch.stop.turn;
    if (stretch.length < 0.008) continue;
    Stop stop = stretch.stop;
    stop.turn = std::exchange(turn, 0);
    score += passing_score(stop) * (!stop.seam ? 1 : stop.turn * flaring > 0 ? 0.1 : 0.4);
  }
  return score;
}

double curving(const Border& loop) {
  double sum = 0;
  for (const Stretch& stretch : loop)
    sum += std::abs(stretch.bend) + 4 * stretch.sag / stretch.length +
           (stretch.stop.seam ? 0 : std::abs(stretch.stop.turn));
  return sum;
}

/// That a loop is a bodice's hem, and does not climb.
double levelness(const Border& loop) {
  double climb = 0;
  for (const Stretch& stretch : loop) climb += std::abs(stretch.end.y - stretch.start.y);
  return -greater(0.0, climb / length_of(loop) - 0.25) * 20;
}

double darts_in(const Border& border) {
  return static_cast<double>(std::ranges::count_if(border, [](const Stretch& stretch) { return stretch.stop.dart; }));
}

double towards(double round, double front) { return std::cos(2 * kPi * (round - front)); }

double word_score(const Cutting& cutting, const CutSet& cuts, Role role) {
  const auto suits = [&](Word word) {
    switch (word) {
      case Word::body:
        return role == Role::bodice || role == Role::strapless;
      case Word::sleeve:
        return role == Role::sleeve;
      case Word::leg:
        return role == Role::trousers;
      case Word::skirt:
        return role == Role::skirt;
      case Word::cuff:
        return role == Role::cuff;
      case Word::waistband:
        return role == Role::waistband;
      default:
        return false;
    }
  };
  double score = 0;
  for (int cut = 0; cut < std::ssize(cutting.cuts); ++cut) {
    if (!cuts[cut]) continue;
    const Words& words = cutting.words(cut);
    // The first of these that it has is what it is: a trouser cuff is a cuff.
    constexpr Word kKinds[] = {Word::cuff,   Word::waistband, Word::hood, Word::collar,
                               Word::sleeve, Word::skirt,     Word::leg,  Word::body};
    const auto* kind = std::ranges::find_if(kKinds, [&](Word word) { return words.has(word); });
    const bool is_limb = role == Role::sleeve || role == Role::cuff;
    score += kind != std::end(kKinds) ? (suits(*kind) ? 1.5 : -14)
             : is_limb && !cutting.whole_edges && words.has_any({Word::front, Word::back, Word::gusset}) ? -3
                                                                                                         : 0;
    if (cutting.blanks[cutting.cuts[cut].blank].is_spare) score -= 2;
    // A strip with no name may be anything, and only a good fit should make a band of it.
    if (!cutting.whole_edges && kind == std::end(kKinds) && (role == Role::waistband || role == Role::cuff)) score -= 5;
    if (cutting.given.uses.contains(cutting.cuts[cut].blank)) score += 8;
    score += worth_of(cutting, cut);
  }
  return score;
}

/// Positive if the sleeve is a left one: its cap is then walked from the underarm up the back.
double left_sleeve_score(const Cutting& cutting, const Ring& ring) {
  const Border cap = part(ring.top, {lowest_stop(ring.top), static_cast<int>(ring.top.size())});
  const double length = length_of(cap);
  double along = 0, score = 0, hollow = 0;
  for (const Stretch& stretch : cap) {
    const auto side_at = [&](double distance) { return clamped((0.5 - distance / length) / 0.08, -1.0, 1.0); };
    if (stretch.stop.mark == Mark::double_notch) score += 2 * side_at(along);
    // Of a two-piece sleeve's seams, that at the back comes higher.
    if (stretch.stop.seam && ring.members > 1) score += 8 * (stretch.start.y - cap[0].start.y) * side_at(along);
    const Words& words = cutting.words(stretch.place.cut);
    const double named = static_cast<int>(words.has(Word::back)) - static_cast<int>(words.has(Word::front));
    score += 2 * named * side_at(along + stretch.length / 2) * stretch.length / length;
    // The front is cut fuller at the top, so the crown lies towards it.
    if (&stretch != cap.data()) hollow += 0.1 * lesser(stretch.stop.turn, 0.0) * -side_at(along);
    along += stretch.length;
  }
  for (const Stance& stance : ring.stances) {
    const Words& words = cutting.words(stance.cut);
    const Cut& cut = cutting.cuts[stance.cut];
    if (cut.twin >= 0) score += cut.is_mirrored ? -0.01 : 0.01;
    if (!cutting.whole_edges)
      score += (static_cast<int>(words.has(Word::left)) - static_cast<int>(words.has(Word::right))) *
               (cut.is_mirrored ? -0.5 : 0.5);
  }
  return clamped(score + hollow, -2.0, 2.0);
}

class Reader {
 public:
  Reader(const Cutting& cutting, const Ring& ring)
      : cutting_(cutting),
        ring_(ring),
        top_(length_of(ring.top)),
        bottom_(length_of(ring.bottom)),
        crotch_(crotch_of(cutting, ring)) {
    for (const Join& join : ring.joins) {
      const int one = join.sides[0][0].place.cut, other = join.sides[1][0].place.cut;
      if (!ring.is_mirrored && one != other && cutting.cuts[one].hand == cutting.cuts[other].hand &&
          cutting.cuts[one].mirror < 0)
        twins_ += 1;
      side_darts_ += darts_in(join.sides[0]) + darts_in(join.sides[1]);
      for (const Stretch& stretch : join.sides[0]) hollow_sides_ -= stretch.bulge / ring.members;
    }
  }

  std::vector<Part> parts(const std::vector<const Ring*>& sleeves) {
    const bool may_be_bodice = ring_.area > 0.08 && greater(top_, bottom_) > 0.5;
    if (may_be_bodice) {
      for (const Pinch& shoulders : shoulders_of(cutting_, ring_)) read_bodice(shoulders);
      if (const std::optional<Pinch> raglans = raglans_of(cutting_, ring_, sleeves)) read_bodice(*raglans);
      read_strapless();
    }
    if (crotch_) read_trousers(*crotch_);
    read_skirt();
    read_bands();
    if (!ring_.is_mirrored && ring_.members <= 3) read_sleeve();
    return std::move(parts_);
  }

 private:
  Part begun(Role role, double score) const {
    const bool is_band = role == Role::waistband || role == Role::cuff;
    // The fewer parts the likelier. On the trunk, a cut goes with its mirror image, and one piece seldom goes all
    // round.
    score -= kCostOfPart + 0.7 * static_cast<double>(std::ranges::count_if(ring_.top, is_slit));
    const bool on_trunk = role != Role::sleeve && role != Role::cuff;
    for (const Stance& stance : ring_.stances) {
      const int mirror = cutting_.cuts[stance.cut].mirror;
      const auto is_mirror = [&](const Stance& other) { return cutting_.cuts[other.cut].hand == mirror; };
      const Cut& cut = cutting_.cuts[stance.cut];
      const bool has_both = cut.twin >= 0 && ring_.cuts[cut.twin];
      // There are two of each limb, and a second cut that nothing asks for is a poor excuse for a ring.
      const bool is_alone = cut.twin < 0 && std::ranges::count(cutting_.cuts, cut.shape, &Cut::shape) == 1 &&
                            !cutting_.words(stance.cut).has_any({Word::left, Word::right});
      if (!cutting_.whole_edges && !on_trunk && (has_both || is_alone)) score -= 12;
      if (has_both && cut.axis && !cut_count(cutting_.piece(stance.cut))) score -= 6;
      if (mirror >= 0 && std::ranges::any_of(ring_.stances, is_mirror) != on_trunk)
        score -= on_trunk ? 3 : cutting_.whole_edges ? 0 : 2;
    }
    // Where nothing else decides, the two of a pair must stand the same way up.
    score -= 0.004 *
             std::ranges::min(ring_.top, {}, [](const Stretch& stretch) { return stretch.place.edge; }).place.edge *
             (cutting_.whole_edges ? 0 : 1);
    // Panels that are drawn upright tell which way up a rectangle is.
    for (const Stance& stance : ring_.stances) score += cutting_.whole_edges ? 0.002 * stance.up.y : 0;
    const auto any_has = [&](Word word) {
      return std::ranges::any_of(ring_.stances, [&](const Stance& each) { return cutting_.words(each.cut).has(word); });
    };
    if (cutting_.whole_edges && !on_trunk && any_has(Word::left) && any_has(Word::right)) score -= 6;
    if (cutting_.whole_edges && ring_.members == 1) score -= 2;
    const Cut& first = cutting_.cuts[ring_.stances[0].cut];
    if (on_trunk && role != Role::trousers && ring_.stances.size() == 2 &&
        first.mirror == cutting_.cuts[ring_.stances[1].cut].hand)
      score -= 4;
    return {.role = role,
            .ring = ring_,
            .score =
                ring_.score + score + word_score(cutting_, ring_.cuts, role) - (is_band ? 0 : 3 * ring_.against_grain)};
  }

  /// The members of a skirt or band flare the same way, and are few unless they are alike.
  double evenness() const {
    const double opposed = lesser(-ring_.flare[0], ring_.flare[1]);
    const double unlike = cutting_.whole_edges ? greater(0.0, ring_.members - 2 - twins_) : 0;
    // A front and a back are about as large.
    const double apart =
        ring_.stances.size() == 2
            ? std::log(cutting_.cuts[ring_.stances[0].cut].area / cutting_.cuts[ring_.stances[1].cut].area)
            : 0;
    return -lesser(square(apart / 0.17), 3.0) - clamped(opposed / 0.004, 0.0, 2.0) - 1.5 * unlike;
  }

  /// A band is as deep at one seam as at another.
  double unevenness_of_seams() const {
    Bounds<double> lengths{};
    for (const Join& join : ring_.joins) lengths.add(length_of(join.sides[0]));
    return cutting_.whole_edges && lengths.high > 1.05 * lengths.low ? -5 : 0;
  }

  void keep(Part part) {
    part.fit = part.score;
    for (int cut = 0; cut < std::ssize(cutting_.cuts); ++cut)
      part.fit -= part.ring.cuts[cut] ? worth_of(cutting_, cut) : 0;
    const auto cuts = static_cast<double>(part.ring.cuts.count());
    if (cutting_.whole_edges ? part.score > 3 * cuts : part.fit > kWorstFit * (cuts + 1))
      parts_.push_back(std::move(part));
  }

  /// Chooses between a guess at the centre front and its opposite, by names and darts and where the buttons are.
  void find_front(Part& part, double guess, double certainty) const {
    double score = certainty, named = 0;
    for (const Stance& stance : ring_.stances) {
      const Words& words = cutting_.words(stance.cut);
      named += (static_cast<int>(words.has(Word::front)) - static_cast<int>(words.has(Word::back))) *
               towards(stance.round, guess);
      const double weight = towards(stance.round, guess) / ring_.members;
      if (cutting_.piece(stance.cut).drill_marks.size() > 1) score += weight;
      score -= 3 * weight * cutting_.cuts[stance.cut].area / ring_.area;
      const bool has_fold = ring_.is_mirrored && cutting_.cuts[stance.cut].axis;
      if (has_fold && part.role != Role::bodice) score += 0.3 * towards(stance.round, guess);
    }
    for (const Stretch& stretch : ring_.top)
      score -= stretch.stop.dart && part.role != Role::bodice ? 0.3 * towards(stretch.round, guess) : 0;
    for (const Stretch& stretch : ring_.bottom) score -= stretch.stop.dart ? 0.4 * towards(stretch.round, guess) : 0;
    // The front of a waist is longer than its back.
    for (const Stretch& stretch : ring_.top) {
      if (cutting_.whole_edges && ring_.members == 2)
        score += (towards(stretch.round + (stretch.round_end - stretch.round) / 2, guess) > 0 ? 8 : -8) *
                 stretch.length / top_;
    }
    part.front = score + 3 * named >= 0 ? guess : guess + 0.5;
    part.certainty = std::abs(score + 3 * named);
    part.score += 0.4 * std::abs(named);
    for (const Stance& stance : ring_.stances) {
      const Words& words = cutting_.words(stance.cut);
      const double sign = static_cast<int>(words.has(Word::front)) - static_cast<int>(words.has(Word::back));
      if (sign * towards(stance.round, part.front) < -0.3 && !cutting_.whole_edges) part.score -= 6;
    }
  }

  /// Without pinches to go by, the centre is where the ring was mirrored, or in the middle of a cut or on a seam.
  double centre() const {
    if (ring_.is_mirrored) return 0;
    return ring_.stances[0].round + (ring_.members == 4 ? -ring_.stances[0].round : 0);
  }

  static double leftness(const Border& loop, double front) {
    double sum = 0;
    for (const Stretch& stretch : loop)
      sum += towards((stretch.round + stretch.round_end) / 2, front + 0.25) * stretch.length;
    return sum > 0 ? 1 : -1;
  }

  void add_legs(const Pinch& crotch, Part& part) const {
    std::ranges::copy(crotch.joins, std::back_inserter(part.ring.joins));
    for (const Border& leg : crotch.loops) part.ends.push_back({Opening::limb, leg, leftness(leg, part.front)});
  }

  void read_bodice(const Pinch& pinch) {
    const double waist = lesser(darts_in(ring_.bottom) + side_darts_, 4.0);
    Part part = begun(Role::bodice, 2 + pinch.score + 0.3 * waist + within(bottom_, 0.55, 4, 0.15) +
                                        within(ring_.area, 0.15, 3, 0.3));
    find_front(part, pinch.front, pinch.certainty);
    part.alone = 2;
    part.neck = pinch.neck;
    std::ranges::copy(pinch.joins, std::back_inserter(part.ring.joins));
    for (std::size_t i = 0; i < pinch.loops.size(); ++i) {
      const bool is_raglan = !pinch.sleeves.empty();
      const double left = leftness(is_raglan ? pinch.joins[i].sides[0] : pinch.loops[i], part.front);
      part.ends.push_back({is_raglan ? Opening::limb : Opening::armhole, pinch.loops[i], left});
      if (!is_raglan) continue;
      const Ring& sleeve = *pinch.sleeves[i];
      part.score += word_score(cutting_, sleeve.cuts, Role::sleeve);
      part.ring.cuts |= sleeve.cuts;
      for (Join join : sleeve.joins) {
        join.sides[0][0].round = -1;
        part.ring.joins.push_back(std::move(join));
      }
      for (const Stance& stance : sleeve.stances) {
        part.ring.stances.push_back({stance.cut, stance.up, part.front + left / 4});
        part.set_in[stance.cut] = Role::sleeve;
      }
    }
    if (crotch_ && pinch.loops.size() == 2) {
      Part one_piece = part;
      one_piece.score += crotch_->score - 3 + within(ring_.area, 0.5, 3, 0.2);
      add_legs(*crotch_, one_piece);
      keep(std::move(one_piece));
    }
    part.score += 0.7 * rough(ring_.bottom) + levelness(ring_.bottom);
    part.ends.push_back({Opening::trunk, ring_.bottom});
    keep(part);
    if (cutting_.whole_edges && part.score > 0 && set_neckwear(cutting_, part)) keep(std::move(part));
  }

  void read_strapless() {
    // A corset is nipped in at the waist, and wider at the hips than at the ribs.
    const double corset = ring_.members >= 6 && hollow_sides_ > 0.002 ? 3 + within(top_ / bottom_, 0.5, 1, 0.1)
                                                                      : within(bottom_ / top_, 0.5, 1.02, 0.15);
    Part part = begun(Role::strapless, -3 + corset + levelness(ring_.bottom) +
                                           0.7 * lesser(darts_in(ring_.bottom) + side_darts_, 6.0) +
                                           0.2 * rough(ring_.top) + 0.7 * rough(ring_.bottom) +
                                           within(top_, 0.65, 1.8, 0.15) + within(bottom_, 0.55, 2.5, 0.15) +
                                           within(ring_.height, 0.1, 0.42, 0.15) + (ring_.members < 4 ? -1 : 0));
    find_front(part, centre(), 0);
    part.is_corset = corset > 0;
    // With a smooth top and no bust darts, it is a skirt upside down.
    if (!cutting_.whole_edges && !part.is_corset && side_darts_ == 0 && ring_.height > 0.3) part.score -= 4;
    part.alone = 0;
    part.ends = {{Opening::trunk, ring_.bottom}};
    keep(std::move(part));
  }

  void read_trousers(const Pinch& crotch) {
    Part part = begun(Role::trousers, 2 + crotch.score + 0.7 * rough(ring_.top) +
                                          0.3 * lesser(darts_in(ring_.top), 4.0) + within(top_, 0.5, 2.5, 0.2));
    std::array<double, 2> rises{};  // front and back; the seat makes the back's the longer
    for (const Join& join : ring_.joins) {
      double bend = 0;
      for (const Stretch& stretch : join.sides[0]) bend += stretch.bend;
      const bool is_centre =
          cutting_.cuts[join.sides[0][0].place.cut].mirror == cutting_.cuts[join.sides[1][0].place.cut].hand;
      if (is_centre && bend < radians(-25)) part.score += 2.5;
      if (is_centre) rises[towards(join.sides[0][0].round, crotch.front) < 0] += length_of(join.sides[0]);
    }
    const double seat = rises[0] > 0 && rises[1] > 0 ? clamped((rises[1] - rises[0]) / 0.05, -1.5, 1.5) : 0;
    find_front(part, crotch.front, crotch.certainty + seat);
    part.top = {Opening::trunk, ring_.top};
    part.alone = within(top_, 0.5, 1.3, 0.2);
    add_legs(crotch, part);
    keep(std::move(part));
  }

  void read_skirt() {
    Part part =
        begun(Role::skirt, 1.3 * twins_ + evenness() + (ring_.members > 2 ? unevenness_of_seams() : 0) +
                               0.7 * (rough(ring_.top, -1) + rough(ring_.bottom, 1)) +
                               0.4 * lesser(darts_in(ring_.top), 4.0) - side_darts_ + within(top_, 0.55, 30, 0.15) +
                               within(bottom_ / top_, 1, 50, 0.2) + within(ring_.height, 0.12, 1.4, 0.5));
    // Where a file may hold alternatives, a shallow ring of them is no frill.
    if (!cutting_.whole_edges) part.score += ring_.members * within(ring_.height, 0.18, 2, 0.3);
    // A short ring of hollow panels is a corset.
    if (ring_.members >= 6 && hollow_sides_ > 0.002 && ring_.height < 0.4) part.score -= 4;
    find_front(part, centre(), 0);
    // A slit is seldom longer than the seam above it.
    for (const Join& join : ring_.joins)
      part.score -=
          join.sides[0].size() == 2 && join.sides[0][0].length > join.sides[0][1].length && join.sides[0][1].sag < 1e-4
              ? 0.2
              : 0;
    part.top = {Opening::trunk, ring_.top};
    part.alone = within(top_, 0.55, 1.25, 0.08) + within(ring_.height, 0.2, 1.2, 0.4) - 1;
    part.ends = {{Opening::trunk, ring_.bottom}};
    keep(part);
    if (part.score > -10 && set_godets(cutting_, part)) keep(std::move(part));
  }

  void read_bands() {
    const double plain = 1.3 * lesser(twins_, 2.0) + evenness() + unevenness_of_seams() + rough(ring_.top, -1) +
                         rough(ring_.bottom, 1) - darts_in(ring_.top) - darts_in(ring_.bottom) - side_darts_;
    Part waist =
        begun(Role::waistband, plain + within(lesser(top_, bottom_), 0.5, 1.4, 0.15) +
                                   within(ring_.height, 0.015, 0.2, 0.2) + within(bottom_ / top_, 1, 1.5, 0.15) -
                                   greater(0, ring_.members - (cutting_.whole_edges ? 2 : 4)));
    find_front(waist, centre(), 0);
    waist.top = {Opening::trunk, ring_.top};
    waist.alone = 0;
    waist.ends = {{Opening::trunk, ring_.bottom}};
    keep(std::move(waist));
    if (ring_.is_mirrored || ring_.members > 2) return;
    const double tallest = cutting_.whole_edges ? 0.6 : 0.2;
    Part cuff =
        begun(Role::cuff, plain - 3 * curving(ring_.top) - 0.5 * curving(ring_.bottom) + within(top_, 0.12, 1.1, 0.2) +
                              within(bottom_ / top_, 1, 3, 0.15) + within(ring_.height, 0.01, tallest, 0.3));
    cuff.top = {Opening::limb, ring_.top};
    cuff.ends = {{Opening::limb, ring_.bottom}};
    keep(std::move(cuff));
  }

  void read_sleeve() {
    // The half of a sleeve is higher on one side than on the other.
    const bool has_level_seams =
        ring_.members == 2 && std::abs(length_of(ring_.joins[0].sides[0]) - length_of(ring_.joins[1].sides[0])) < 0.002;
    const double cap = lesser(curving(ring_.top), 1.0) - (has_level_seams ? 2 : 0);
    Part part = begun(Role::sleeve, 3 * cap - 2 + 0.25 * rough(ring_.top) + 0.7 * rough(ring_.bottom) -
                                        lesser(0.7 * curving(ring_.bottom), 3.0) + within(top_, 0.28, 1.6, 0.2) +
                                        within(bottom_, 0.14, 1.6, 0.2) + within(ring_.height, 0.01, 0.8, 0.2) -
                                        side_darts_ + 1.5 * twins_);
    part.top = {Opening::armhole, ring_.top, left_sleeve_score(cutting_, ring_)};
    part.ends = {{Opening::limb, ring_.bottom}};
    keep(std::move(part));
  }

  const Cutting& cutting_;
  const Ring& ring_;
  double top_, bottom_;  ///< girths
  std::optional<Pinch> crotch_;
  double twins_ = 0;  ///< seams between cuts that are alike, which is usual in a skirt or band
  double side_darts_ = 0, hollow_sides_ = 0;
  std::vector<Part> parts_;
};

/// The best few for each set of cuts in each role, and of those the best for each cut.
std::vector<Part> likeliest(std::vector<Part> parts, std::size_t cuts) {
  std::ranges::stable_sort(parts, std::greater(), [](const Part& part) {
    return std::lround(1000 * part.score / static_cast<double>(part.ring.cuts.count()));
  });
  std::map<std::pair<std::string, Role>, std::vector<double>> per_set;
  std::map<std::tuple<std::size_t, Role, std::size_t>, std::size_t> per_cut;
  std::set<std::tuple<std::string, Role, std::vector<long>>> seen;
  std::vector<Part> kept;
  for (Part& part : parts) {
    // A rectangle is the same either way up.
    std::vector<long> lengths{static_cast<long>(part.ring.joins.size()), std::lround(100 * part.score),
                              part.top ? std::lround(100 * part.top->left) : 0};
    for (const Border* loop : {&part.ring.top, &part.ring.bottom}) {
      for (const Stretch& stretch : *loop) lengths.push_back(std::lround(5000 * stretch.length));
    }
    if (!seen.emplace(part.ring.cuts.to_string(), part.role, lengths).second) continue;
    // Which way up a band is can often be told only by what it is sewn to.
    std::vector<double>& rivals = per_set[{part.ring.cuts.to_string(), part.role}];
    if (rivals.size() >= kPartsPerSet * (rivals.empty() || part.score > rivals[0] - 2 ? 3 : 1)) continue;
    rivals.push_back(part.score);
    // Parts of one role or size must not crowd out those of another.
    const std::size_t size = part.ring.cuts.count();
    bool is_wanted = false;
    for (std::size_t cut = 0; cut < cuts; ++cut)
      is_wanted =
          (part.ring.cuts[cut] && ++per_cut[{cut, part.role, size}] <= (size <= 2 ? kPartsPerCut : kPartsPerSet)) ||
          is_wanted;
    if (is_wanted) kept.push_back(std::move(part));
  }
  return kept;
}

}  // namespace

double worth_of(const Cutting& cutting, int cut) {
  const double area = cutting.cuts[cut].area;
  return cutting.whole_edges ? 8 : 1 + 5 * lesser(area / 0.025, 1.0) + 4 * area;
}

bool is_in_hem(const Cutting& cutting, const Ring& ring, const Join& dart) {
  const Place& leg = dart.sides[0][0].place;
  const auto spans_it = [&](const Stretch& stretch) {
    return is_slit(stretch) && stretch.place.cut == leg.cut && stretch.place.edge == leg.edge;
  };
  const Stretch& after = *std::ranges::min_element(cutting.cuts[leg.cut].border, {}, [&](const Stretch& stretch) {
    return norm(stretch.start - dart.sides[1].back().end);
  });
  return std::ranges::any_of(ring.bottom, spans_it) ||
         std::ranges::count(ring.bottom, after.place, &Stretch::place) > 0;
}

std::vector<Part> parts_of(const Cutting& cutting, const std::vector<Ring>& rings) {
  std::vector<const Ring*> sleeves;
  for (const Ring& ring : rings) {
    const bool suits = !ring.is_mirrored && ring.members <= 2 && length_of(ring.bottom) < 0.7 &&
                       length_of(ring.top) > 0.35 && ring.against_grain < 0.5 && rough(ring.bottom) > -2;
    if (suits && !cutting.whole_edges && sleeves.size() < kMostRaglanRings) sleeves.push_back(&ring);
  }
  std::vector<std::vector<Part>> by_ring(rings.size());
  parallel_for(static_cast<int>(rings.size()), 8,
               [&](int i) { by_ring[i] = Reader(cutting, rings[i]).parts(sleeves); });
  std::vector<Part> parts;
  for (std::vector<Part>& some : by_ring) std::ranges::move(some, std::back_inserter(parts));
  return likeliest(std::move(parts), cutting.cuts.size());
}

}  // namespace toile::infer
