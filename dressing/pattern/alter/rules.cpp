#include "dressing/pattern/alter/rules.hpp"

#include <algorithm>

namespace toile::alter {
namespace {

// Against the patches' strain squared, times their area in square metres.
constexpr double kFirm = 1000, kAtNotches = 30, kAlongSeam = 1, kFirmAngle = 1, kAcrossSeam = 0.05,
                 kSquareCorner = 0.002;
constexpr double kSmooth = radians(6), kLongEnough = 0.05, kTinyEdge = 0.005;

bool is_mirrored(const Copy& copy, const SeamPlan& plan) {
  return (copy.second != plan.uses[copy.use].flipped) != copy.other_half;
}
bool runs_forwards(const PlannedSpan& span, const SeamPlan& plan) {
  return (span.from < span.to) != is_mirrored(span.copy, plan);
}

/// One side of a seam, with the share of its length at which each span ends.
struct SeamSide {
  std::vector<PlannedSpan> spans;
  std::vector<int> pieces;
  std::vector<double> ends{0}, marks{0};  ///< the marks are those and the notches
  double length = 0;

  /// Each span is walked `forwards` round its panel, or against that.
  SeamSide(const std::vector<PlannedSpan>& given, bool forwards, const Design& design, const SeamPlan& plan)
      : spans(given) {
    for (PlannedSpan& span : spans) {
      if (runs_forwards(span, plan) != forwards) std::swap(span.from, span.to);
      const PieceEdge& edge = design.pieces[pieces.emplace_back(plan.uses[span.copy.use].piece)].edges[span.edge];
      const double whole = length_of(edge.points);
      for (const Notch& notch : edge.notches) {
        if ((notch.share - span.from) * (span.to - notch.share) > 0)
          marks.push_back(length + whole * std::abs(notch.share - span.from));
      }
      marks.push_back(ends.emplace_back(length += whole * std::abs(span.to - span.from)));
    }
    for (auto* shares : {&ends, &marks}) {
      for (double& share : *shares) share /= length;
    }
    std::ranges::sort(marks);
  }
};

}  // namespace

CuttersRules::CuttersRules(const Design& design, const SeamPlan& plan, std::vector<Twins> twins)
    : design_(design), twins_(std::move(twins)) {
  for (const PlannedSeam& seam : plan.seams) add_seam(seam, plan);
  for (const PlannedClosure& closure : plan.closures) add_seam(closure.seam, plan);
  for (int piece = 0; piece < std::ssize(design.pieces); ++piece) {
    const auto use = std::ranges::find(plan.uses, piece, &PieceUse::piece);
    if (use != plan.uses.end()) add_headings(piece, use->fold);
  }
}

CuttersRules::Spot CuttersRules::spot_at(int piece, int edge, double share) const {
  return {piece, edge, share, point_on(design_.pieces[piece].edges[edge], share)};
}

void CuttersRules::add_seam(const PlannedSeam& seam, const SeamPlan& plan) {
  constexpr double kMeeting = 0.006, kChord = 0.01, kStretch = 0.12;
  for (const auto& spans : seam.sides) {
    if (std::ranges::any_of(spans, [](const PlannedSpan& span) { return span.line >= 0; })) return;
  }
  const bool forwards = runs_forwards(seam.sides[0][0], plan);
  const std::array sides{SeamSide(seam.sides[0], forwards, design_, plan),
                         SeamSide(seam.sides[1], forwards == seam.right_wrong, design_, plan)};
  if (!(sides[0].length > 0 && sides[1].length > 0)) return;
  const auto match_up_to = [&](std::array<double, 2> shares, double weight) {
    Match& match = matches_.emplace_back(Match{{}, weight});
    for (const int s : {0, 1}) {
      const SeamSide& side = sides[s];
      for (std::size_t i = 0; i < side.spans.size() && side.ends[i] < shares[s]; ++i) {
        const PlannedSpan& span = side.spans[i];
        const double part = lesser(shares[s], side.ends[i + 1]) - side.ends[i];
        const int steps = lesser(static_cast<int>(part * side.length / kChord), 40) + 2;
        const double step = (span.to - span.from) * part / (side.ends[i + 1] - side.ends[i]) / steps;
        for (int k = 0; k < steps && part > 0; ++k) {
          match.runs[s].push_back({spot_at(side.pieces[i], span.edge, span.from + k * step),
                                   spot_at(side.pieces[i], span.edge, span.from + (k + 1) * step)});
        }
      }
    }
  };
  match_up_to({1, 1}, kFirm);
  add_seam_ends(seam, plan);
  if (seam.on_top) return;
  const double length = greater(sides[0].length, sides[1].length);
  const std::vector<int> meets = meeting_stops(sides[0].marks, sides[1].marks, kMeeting / length);
  for (std::size_t i = 1; i + 1 < meets.size(); ++i) {
    if (meets[i] > 0) match_up_to({sides[0].marks[i], sides[1].marks[meets[i]]}, kAtNotches);
  }
  const int parts = lesser(static_cast<int>(length / kStretch), 4) + 2;
  for (int i = 1; i < parts; ++i) match_up_to({1.0 * i / parts, 1.0 * i / parts}, kAlongSeam);
}

CuttersRules::Run CuttersRules::corner_after(int piece, int edge) const {
  constexpr double kEnd = 0.02;
  const int count = static_cast<int>(design_.pieces[piece].edges.size()), own = (edge + count) % count,
            next = (own + 1) % count;
  return {{spot_at(piece, own, 1 - kEnd), spot_at(piece, own, 1)},
          {spot_at(piece, next, 0), spot_at(piece, next, kEnd)}};
}

/// A hem or neckline that runs smoothly over a seam goes on doing so.
void CuttersRules::add_seam_ends(const PlannedSeam& seam, const SeamPlan& plan) {
  if (seam.on_top || seam.sides[0].size() != 1 || seam.sides[1].size() != 1) return;
  const PlannedSpan &a = seam.sides[0][0], &b = seam.sides[1][0];
  if (std::abs(a.to - a.from) != 1 || std::abs(b.to - b.from) != 1) return;
  const bool run_together = (is_mirrored(a.copy, plan) != is_mirrored(b.copy, plan)) != seam.right_wrong;
  for (const int end : {0, 1}) {
    Run steps = corner_after(plan.uses[a.copy.use].piece, a.edge - end);
    for (const auto& step : corner_after(plan.uses[b.copy.use].piece, b.edge - (run_together ? end : 1 - end)))
      steps.push_back(step);
    double turn = 0, shortest = kLongEnough;
    for (const int i : {0, 2})
      turn += turn_between(steps[i][1].point - steps[i][0].point, steps[i + 1][1].point - steps[i + 1][0].point);
    for (const auto& step : steps)
      shortest = lesser(shortest, length_of(design_.pieces[step[0].piece].edges[step[0].edge].points));
    if (std::abs(turn - kPi) < kSmooth) headings_.push_back({steps, kAcrossSeam * square(shortest / kLongEnough)});
  }
}

void CuttersRules::add_headings(int piece, std::optional<int> fold) {
  constexpr double kSquare = radians(1.5);
  const Piece& drawn = design_.pieces[piece];
  const int count = static_cast<int>(drawn.edges.size());
  std::pair<double, int> anchor{0, -1};
  for (int edge = 0; edge < count; ++edge) {
    const int next = (edge + 1) % count;
    const Run steps = corner_after(piece, edge);
    const double turn = turn_between(steps[0][1].point - steps[0][0].point, steps[1][1].point - steps[1][0].point);
    const bool on_fold = drawn.edges[edge].number == fold || drawn.edges[next].number == fold;
    const bool is_square = std::abs(turn - kPi / 2) < (on_fold ? 4 : 1) * kSquare;
    const double length = length_of(drawn.edges[edge].points);
    // A very short edge turns a long way for a small shift.
    const double steadiness = square(lesser(lesser(length, length_of(drawn.edges[next].points)) / kLongEnough, 1.0));
    if (std::abs(turn) < kSmooth || is_square)
      headings_.push_back({steps, steadiness * (is_square && !on_fold ? kSquareCorner : kFirmAngle)});
    const Vec2d way = normalized(drawn.edges[edge].points.back() - drawn.edges[edge].points.front());
    if (drawn.edges[edge].number == fold) anchor = {HUGE_VAL, edge};
    if (drawn.grain && is_straight(drawn.edges[edge]) && std::abs(cross(way, *drawn.grain)) < 0.002)
      anchor = std::max(anchor, {length, edge});
  }
  if (anchor.first > kLongEnough)
    headings_.push_back({{{spot_at(piece, anchor.second, 0), spot_at(piece, anchor.second, 1)}}, kFirmAngle});
}

Vec2d CuttersRules::step_of(const std::array<Spot, 2>& step, const std::vector<Warp>& warps) const {
  const auto now = [&](const Spot& spot) {
    return spot.point + shift_of(design_.pieces[spot.piece], warps[spot.piece], spot.edge, spot.share);
  };
  return now(step[1]) - now(step[0]);
}

void CuttersRules::add_slope(Residual& residual, const std::array<Spot, 2>& step, Vec2d slope) const {
  for (const int end : {0, 1}) {
    const Spot& spot = step[end];
    for (const auto& [control, weight] : controls_of(design_.pieces[spot.piece], spot.edge, spot.share))
      residual.slopes[{spot.piece, control}] += slope * (end == 0 ? -weight : weight);
  }
}

void CuttersRules::add_straightness(const std::vector<Warp>& warps, std::vector<Residual>& all) const {
  for (int piece = 0; piece < std::ssize(warps); ++piece) {
    for (int edge = 0; edge < std::ssize(design_.pieces[piece].edges); ++edge) {
      if (!is_straight(design_.pieces[piece].edges[edge])) continue;
      const std::array chord{spot_at(piece, edge, 0), spot_at(piece, edge, 1)};
      const Vec2d run = step_of(chord, warps), aside = left_of(normalized(run)),
                  drawn = chord[1].point - chord[0].point;
      // No patch is fine enough to keep so short an edge from turning over.
      for (const Vec2d way : {Vec2d{1, 0}, Vec2d{0, 1}}) {
        if (norm(drawn) < kTinyEdge)
          add_slope(all.emplace_back(Residual{kAtNotches, dot(way, run - drawn)}), chord, way);
      }
      for (const int control : {kControlsPerEdge * edge + 1, kControlsPerEdge * edge + 2}) {
        const Vec2d shift = warps[piece][control];
        Residual& residual = all.emplace_back(Residual{kFirm, dot(aside, shift), {{{piece, control}, aside}}});
        add_slope(residual, chord, aside * (-dot(run, shift) / greater(norm2(run), 1e-12)));
      }
    }
  }
}

void CuttersRules::add_likeness(const Twins& twins, const std::vector<Warp>& warps, std::vector<Residual>& all) const {
  const auto [one, other] = twins.pieces;
  const int count = static_cast<int>(design_.pieces[one].edges.size());
  for (int edge = 0; edge < count; ++edge) {
    const int twin = (twins.turn - edge - 1 + count) % count;
    for (const double share : {0.0, 1.0 / 3, 2.0 / 3}) {
      const std::array own{spot_at(one, edge, share), spot_at(one, edge, share + 1.0 / 3)};
      const std::array mirrored{spot_at(other, twin, 1 - share), spot_at(other, twin, 2.0 / 3 - share)};
      for (const Vec2d way : {Vec2d{1, 0}, Vec2d{0, 1}}) {
        const Vec2d twin_way = reflected(way, {Vec2d{}, twins.mirror});
        Residual& residual =
            all.emplace_back(Residual{kFirm, dot(way, step_of(own, warps)) - dot(twin_way, step_of(mirrored, warps))});
        add_slope(residual, own, way);
        add_slope(residual, mirrored, -twin_way);
      }
    }
  }
}

std::vector<Residual> CuttersRules::residuals(const std::vector<Warp>& warps) const {
  std::vector<Residual> all;
  for (const Match& match : matches_) {
    std::array<double, 2> drawn{};
    for (const int side : {0, 1}) {
      for (const auto& [from, to] : match.runs[side]) drawn[side] += norm(to.point - from.point);
    }
    if (!(lesser(drawn[0], drawn[1]) > 0)) continue;
    Residual& residual = all.emplace_back(Residual{match.weight});
    for (const int side : {0, 1}) {
      const double factor = (side == 0 ? 1 : -1) * lesser(drawn[0], drawn[1]) / drawn[side];
      for (const auto& step : match.runs[side]) {
        const Vec2d now = step_of(step, warps);
        residual.value += factor * norm(now);
        add_slope(residual, step, normalized(now) * factor);
      }
    }
  }
  for (const Heading& heading : headings_) {
    Residual& residual = all.emplace_back(Residual{heading.weight});
    double sign = 1;
    for (const auto& step : heading.steps) {
      const Vec2d now = step_of(step, warps);
      residual.value += sign * turn_between(step[1].point - step[0].point, now);
      add_slope(residual, step, left_of(now) * (sign / greater(norm2(now), 1e-16)));
      sign = -sign;
    }
  }
  add_straightness(warps, all);
  for (const Twins& twins : twins_) add_likeness(twins, warps, all);
  return all;
}

}  // namespace toile::alter
