#include "dressing/pattern/infer/pinches.hpp"

#include <algorithm>

namespace toile::infer {
namespace {

constexpr std::size_t kMostKept = 12;

double lowest(const Border& border) {
  double y = 1e9;
  // A curve between two stops hangs below its chord where it is hollow.
  for (const Stretch& stretch : border)
    y = std::min({y, stretch.start.y, stretch.end.y,
                  (stretch.start.y + stretch.end.y) / 2 - (stretch.bend < 0 ? stretch.sag : 0)});
  return y;
}

double middle_round(const Border& border) {
  const Border half = measured_off(border, 0, length_of(border) / 2);
  if (half.empty()) return border[0].round;
  const Stretch& last = border[lesser(half.size(), border.size()) - 1];
  return mix(last.round, last.round_end, half.back().length / last.length);
}

long seams_within(const Border& border) {
  return std::count_if(border.begin() + 1, border.end(), [](const Stretch& stretch) { return stretch.stop.seam; });
}

/// The neckline is cut lower in front.
void read_neckline(const Border& one, const Border& other, Pinch& pinch) {
  const auto depth = [](const Border& arc) { return (arc.front().start.y + arc.back().end.y) / 2 - lowest(arc); };
  const double deeper = depth(one) - depth(other);
  pinch.front = middle_round(deeper > 0 ? one : other);
  pinch.certainty = lesser(std::abs(deeper) / 0.03, 1.0);
}

struct Shoulder {
  const Side *a, *b;
  double score;
};

/// Walking to the left, `outer_end` is +1 if the side ends at the arm, and -1 if it starts there.
double shoulder_score(const Side& side, double outer_end) {
  const Vec2d chord = chord_of(side.border);
  const double slope = degrees(std::atan2(-chord.y * outer_end, -chord.x));
  const double off = greater(0.0, greater(-2 - slope, slope - 42));
  return side.score - square(off / 14) - square(side.bend / radians(25)) + within(side.length, 0.01, 0.3, 0.3) -
         20 * (1 - norm(chord) / side.length);
}

std::vector<Shoulder> shoulder_seams(const Cutting& cutting, const Ring& ring, const std::vector<Side>& sides) {
  std::vector<Shoulder> found;
  for (const Side& a : sides) {
    if (shoulder_score(a, 1) < -6) continue;
    for (const Side& b : sides) {
      if (shoulder_score(b, -1) < -6 || overlap(ring.top, a.run, b.run)) continue;
      const Border armhole = part(ring.top, between(ring.top, a.run, b.run));
      if (armhole.empty() || seams_within(armhole) == 0) continue;
      double seam = seam_score(cutting, a, b);
      // The two shoulders of one front are alike, and are not sewn to each other.
      const int one = a.border.back().place.cut, other = b.border[0].place.cut;
      if (cutting.cuts[one].shape == cutting.cuts[other].shape)
        seam -= one == other ? 6 : cutting.cuts[one].mirror >= 0 ? 5 : 1;
      const double depth = greater(a.border.back().end.y, b.border[0].start.y) - lowest(armhole);
      const double level = std::abs(a.border[0].start.y - b.border.back().end.y);
      const double score = seam + shoulder_score(a, 1) + shoulder_score(b, -1) +
                           within(length_of(armhole), 0.3, 0.9, 0.2) + within(depth, 0.1, 0.4, 0.25) -
                           square(level / 0.15);
      if (score > -6) found.push_back({&a, &b, score});
    }
  }
  std::ranges::stable_sort(found, std::greater(),
                           [](const Shoulder& shoulder) { return std::lround(1000 * shoulder.score); });
  found.resize(lesser(found.size(), kMostKept));
  return found;
}

void add_shoulder(const Border& top, const Shoulder& shoulder, Pinch& pinch) {
  pinch.score += shoulder.score;
  pinch.joins.push_back({{shoulder.a->border, shoulder.b->border}, Join::shoulder});
  pinch.loops.push_back(pinched(top, shoulder.a->run, shoulder.b->run)[0]);
}

/// A side that passes through one seam, with the lengths before and after that.
struct Underarm {
  Side side;
  double before = 0;
};

std::vector<Underarm> underarms_of(const Border& top) {
  std::vector<Underarm> found;
  for (const Side& side : sides_of(top, -5)) {
    if (seams_within(side.border) != 1 || side.length < 0.25) continue;
    const auto seam = std::find_if(side.border.begin() + 1, side.border.end(),
                                   [](const Stretch& stretch) { return stretch.stop.seam; });
    if (seam->start.y < lesser(side.border[0].start.y, side.border.back().end.y) - 0.05)
      found.push_back({side, length_of({side.border.begin(), seam})});
  }
  return found;
}

}  // namespace

std::vector<Pinch> shoulders_of(const Cutting& cutting, const Ring& ring) {
  const Border& top = ring.top;
  const std::vector<Side> sides = sides_of(top, -5);
  const std::vector<Shoulder> seams = shoulder_seams(cutting, ring, sides);
  std::vector<Pinch> best;
  for (std::size_t i = 0; i < seams.size(); ++i) {
    for (std::size_t j = i + 1; j < seams.size(); ++j) {
      const Shoulder &one = seams[i], &other = seams[j];
      const auto whole = [&](const Shoulder& shoulder) {
        return Run{shoulder.a->run.first, shoulder.a->run.count + between(top, shoulder.a->run, shoulder.b->run).count +
                                              shoulder.b->run.count};
      };
      if (overlap(top, whole(one), whole(other))) continue;
      const Border first = part(top, between(top, one.b->run, other.a->run)),
                   second = part(top, between(top, other.b->run, one.a->run));
      if (first.empty() || second.empty()) continue;
      Pinch pinch;
      add_shoulder(top, one, pinch);
      add_shoulder(top, other, pinch);
      append(pinch.neck, first, merged(first[0].stop, one.a->border[0].stop));
      append(pinch.neck, second, merged(second[0].stop, other.a->border[0].stop));
      read_neckline(first, second, pinch);
      pinch.score +=
          within(length_of(pinch.neck), 0.32, 1.7, 0.2) +
          within(length_of(pinch.loops[0]) / length_of(pinch.loops[1]), 0.97, 1.03, cutting.whole_edges ? 0.4 : 0.05);
      if (best.empty() || pinch.score > best[0].score + 1e-6) best = {pinch};
    }
  }
  if (!seams.empty() && !ring.is_mirrored) {
    Pinch& lone = best.emplace_back(Pinch{.score = -3});
    add_shoulder(top, seams[0], lone);
    lone.neck = pinched(top, seams[0].a->run, seams[0].b->run)[1];
    lone.front = middle_round(lone.loops[0]) + 0.25;
  }
  return best;
}

std::optional<Pinch> crotch_of(const Cutting& cutting, const Ring& ring) {
  const Border& bottom = ring.bottom;
  const auto is_corner = [](const Stop& stop) { return stop.turn > radians(30); };
  if (std::ranges::count_if(bottom, is_corner, &Stretch::stop) < 4) return std::nullopt;
  std::vector<Side> sides = sides_of(bottom, -9);
  std::erase_if(sides, [&](const Side& side) { return !is_corner(side.border[0].stop) || !is_corner(side.after); });
  // Each side runs from the left of the body to the right.
  std::erase_if(sides, [&](const Side& side) {
    const Cut &first = cutting.cuts[side.border[0].place.cut], &last = cutting.cuts[side.border.back().place.cut];
    return first.mirror >= 0 && first.mirror != last.hand;
  });
  // Two inseams meet at any angle.
  for (Side& side : sides) {
    double sharpest = 0;
    for (std::size_t i = 1; i < side.border.size(); ++i)
      sharpest = lesser(sharpest, side.border[i].stop.seam ? passing_score(side.border[i].stop) : 0);
    side.score -= sharpest;
    side.bend = 0;
  }
  const bool is_cut_in_legs =
      std::ranges::none_of(ring.stances, [&](const Stance& stance) { return cutting.cuts[stance.cut].mirror < 0; });
  std::optional<Pinch> best;
  for (const Side& a : sides) {
    for (const Side& b : sides) {
      if (&b <= &a || overlap(bottom, a.run, b.run)) continue;
      const auto [one, other] = pinched(bottom, a.run, b.run);
      if (one.empty() || other.empty()) continue;
      // It joins a front to a back, and not the left to the right.
      const Place &first = a.border[0].place, &last = b.border.back().place;
      if (cutting.cuts[first.cut].mirror == cutting.cuts[last.cut].hand ||
          (ring.is_mirrored && last.cut == a.border[0].image.cut && last.edge == a.border[0].image.edge))
        continue;
      const double score = seam_score(cutting, a, b) + a.score + b.score + within(length_of(one), 0.2, 1.5, 0.2) +
                           within(length_of(one) / length_of(other), 0.98, 1.02, 0.04) +
                           0.4 * (smoothness(one) + smoothness(other));
      if (score < -6 || (best && score <= best->score + 1e-6)) continue;
      // The back is the wider.
      const auto width = [&](const Side& side) { return std::abs(chord_of(side.border).x); };
      best = {score,
              {{{a.border, b.border}, is_cut_in_legs ? Join::inseam : Join::crotch}},
              {one, other},
              {},
              middle_round(width(a) < width(b) ? a.border : b.border),
              0.2};
    }
  }
  return best;
}

std::optional<Pinch> raglans_of(const Cutting& cutting, const Ring& ring, const std::vector<const Ring*>& sleeves) {
  struct Raglan {
    Side body, cap;
    const Ring* sleeve;
    double score;
  };
  const std::vector<Underarm> armholes = underarms_of(ring.top);
  if (armholes.size() < 2) return std::nullopt;
  std::vector<Raglan> found;
  for (const Ring* sleeve : sleeves) {
    if ((sleeve->cuts & ring.cuts).any()) continue;
    for (const Underarm& cap : underarms_of(sleeve->top)) {
      for (const Underarm& hole : armholes) {
        const double score = length_score(hole.before, cap.side.length - cap.before) +
                             length_score(cap.before, hole.side.length - hole.before) + hole.side.score +
                             cap.side.score + sleeve->score +
                             within(length_of(sleeve->top) - cap.side.length, 0.03, 0.25, 0.2) +
                             given_score(cutting, hole.side.border, cap.side.border);
        if (score > -1) found.push_back({hole.side, cap.side, sleeve, score});
      }
    }
  }
  std::ranges::stable_sort(found, std::greater(),
                           [](const Raglan& raglan) { return std::lround(1000 * raglan.score); });
  for (std::size_t j = 1; j < found.size(); ++j) {
    const Raglan &one = found[0], &other = found[j];
    if ((one.sleeve->cuts & other.sleeve->cuts).any() || overlap(ring.top, one.body.run, other.body.run)) continue;
    const std::array arcs{part(ring.top, between(ring.top, other.body.run, one.body.run)),
                          part(ring.top, between(ring.top, one.body.run, other.body.run))};
    if (arcs[0].empty() || arcs[1].empty()) continue;
    Pinch pinch{.score = one.score + other.score};
    for (const Raglan* raglan : {&one, &other}) {
      const Border& arc = arcs[pinch.sleeves.size()];
      Border over = part(raglan->sleeve->top,
                         {raglan->cap.run.end(), static_cast<int>(raglan->sleeve->top.size()) - raglan->cap.run.count});
      for (Stretch& stretch : over) stretch.round = stretch.round_end = middle_round(raglan->body.border);
      append(pinch.neck, arc, {.seam = true});
      append(pinch.neck, over, {.seam = true});
      pinch.joins.push_back({{raglan->body.border, raglan->cap.border}, Join::shoulder});
      pinch.loops.push_back(raglan->sleeve->bottom);
      pinch.sleeves.push_back(raglan->sleeve);
    }
    read_neckline(arcs[0], arcs[1], pinch);
    pinch.score += within(length_of(pinch.neck), 0.32, 1.0, 0.2);
    return pinch;
  }
  return std::nullopt;
}

}  // namespace toile::infer
