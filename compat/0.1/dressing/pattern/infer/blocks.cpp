#include "dressing/pattern/infer/blocks.hpp"

#include <algorithm>

namespace toile::inline proposing {
namespace {

constexpr double kNever = 1e9;
constexpr std::size_t kMostCorners = 80;

struct Within {
  double low = -kNever, high = kNever;
  /// Nothing within the range but a slight pull to its middle, and 1 at `scale` outside it.
  double cost(double value, double scale) const {
    const double outside = greater(0.0, greater(low - value, value - high)) / scale;
    const double pull = high - low < kNever / 2 ? 0.05 * square((value - (low + high) / 2) / (high - low + scale)) : 0;
    return lesser(pull, 0.1) + (outside < 1 ? square(outside) : outside);
  }
};

struct LineShape {
  BlockLine run;
  Within x, y;             ///< its start, in the box of the half
  double heading, spread;  ///< of its chord, in degrees
  double most_bend = 9;    ///< its farthest from the chord, over the chord's length
  Within bulge;            ///< the area outside the chord, over the chord's length squared
  double corner_cost = 1;  ///< for a corner within it
  int half = 1;            ///< 0 for a mirror image; -1 for one that crosses the centre
};

struct Block {
  Part part;
  std::vector<LineShape> runs;
  Within width, height;  ///< of the half, in metres
  double rarity = 0;     ///< added unless the name says this part
  bool as_half = true, as_whole = true;
};

const LineShape kBodyHem{kHem, {0, 0.2}, {0, 0.25}, 0, 22, 0.25}, kBodySide{kSide, {0.72, 1}, {0, 0.3}, 90, 22, 0.2};
const LineShape kBodyCentre{kCentre, {0, 0.12}, {0.1, 1}, 270, 7, 0.04, {}, 2};
const LineShape kShoulderLine{kShoulder, {0.2, 1}, {0.65, 1}, 160, 25, 0.08, {}, 2};
const LineShape kNeckline{kTop, {0.1, 0.8}, {0.85, 1}, 220, 45, 9, {}, 0.3};
const LineShape kSleeveHem{kHem, {0, 0.15}, {0, 0.15}, 0, 15, 0.07},
    kUnderarm{kSide, {0.35, 1}, {0, 0.15}, 78, 30, 0.12};

std::vector<LineShape> four_sided(double hem_corners) {
  return {{kHem, {}, {}, 0, 20, 9, {}, hem_corners},
          {kSide, {0, 1}, {}, 100, 180},
          {kTop, {0, 1}, {}, 180, 20, 9, {}, 0.6}};
}

Block band(Part part, double rarity) { return {part, four_sided(1), {0.02, 0.8}, {0.008, 0.3}, rarity, false}; }

const std::vector<Block> kBlocks{
    {Part::kBody,
     {kBodyHem,
      kBodySide,
      {kArmhole, {0.7, 1}, {0.3, 0.9}, 112, 28, 9, {-9, 0}, 0.3},
      kShoulderLine,
      kNeckline,
      kBodyCentre},
     {0.1, 0.5},
     {0.2, 1.6}},
    // Raglan.
    {Part::kBody,
     {kBodyHem,
      kBodySide,
      {kArmhole, {0.8, 1}, {0.4, 0.85}, 128, 16, 0.2},
      {kTop, {0.12, 0.55}, {0.9, 1}, 215, 40, 9, {}, 0.5},
      kBodyCentre},
     {0.1, 0.5},
     {0.3, 1.6},
     0.3},
    // Strapless, or over one shoulder.
    {Part::kBody,
     {kBodyHem, kBodySide, {kTop, {0.75, 1}, {0.4, 1}, 175, 45, 9, {}, 1.5}, kBodyCentre},
     {0.1, 0.4},
     {0.1, 0.6},
     2},
    {Part::kYoke,
     {{kHem, {0, 0.1}, {0, 0.3}, 0, 15, 0.1},
      {kArmhole, {0.8, 1}, {0, 0.4}, 90, 30},
      {kShoulder, {0.8, 1}, {0.3, 1}, 162, 20, 0.08},
      kNeckline,
      kBodyCentre},
     {0.12, 0.35},
     {0.04, 0.3},
     9},
    {Part::kSleeve,
     {kSleeveHem, kUnderarm, {kArmhole, {0.85, 1}, {0.1, 0.9}, 180, 15, 9, {0.09, 9}, 1.5}},
     {0.1, 0.4},
     {0.08, 0.85},
     0,
     false},
    // Raglan.
    {Part::kSleeve,
     {kSleeveHem, kUnderarm, {kArmhole, {0.85, 1}, {0.15, 0.8}, 125, 20, 0.2}, {kTop, {0, 0.45}, {0.85, 1}, 180, 35}},
     {0.12, 0.4},
     {0.2, 1},
     0.3,
     false},
    // The front or back of a sleeve with a seam along the top of the arm.
    {Part::kSleeve,
     {{kHem, {0, 0.15}, {0, 0.15}, 0, 15, 0.01},
      {kSide, {0.3, 1}, {0, 0.15}, 80, 35, 0.02},
      {kArmhole, {0.7, 1}, {0.05, 0.95}, 145, 30, 9, {}, 0.5},
      {kCentre, {0, 0.3}, {0.85, 1}, 270, 12, 0.03}},
     {0.08, 0.5},
     {0.05, 0.9},
     4,
     true,
     false},
    {Part::kLeg,
     {{kHem, {0, 0.5}, {0, 0.08}, 0, 12, 0.1},
      {kSide, {0.6, 1}, {0, 0.08}, 90, 14, 0.12},
      {kTop, {0.7, 1}, {0.85, 1}, 178, 18, 0.1},
      {kCrotch, {0.08, 0.55}, {0.88, 1}, 250, 17, 9, {-9, -0.02}, 0.5},
      {kCentre, {0, 0.08}, {0.03, 0.85}, 278, 18, 0.12}},
     {0.18, 0.7},
     {0.25, 1.4},
     0,
     true,
     false},
    // In one piece, with no side seam.
    {Part::kLeg,
     {kSleeveHem,
      {kSide, {0.25, 1}, {0, 0.1}, 80, 20, 0.12},
      {kArmhole, {0.85, 1}, {0.08, 0.85}, 106, 16, 9, {-9, -0.02}, 0.5},
      {kTop, {0.5, 0.92}, {0.78, 1}, 180, 15, 0.1}},
     {0.2, 0.5},
     {0.25, 1.4},
     0.1,
     false},
    {Part::kHood,
     {{kHem, {0, 0.3}, {0, 0.3}, 5, 35, 9, {}, 0.3},
      {kTop, {0.55, 1}, {0, 0.4}, 130, 25, 9, {0.1, 9}, 0.3},
      {kCentre, {0, 0.2}, {0.85, 1}, 270, 15, 0.15, {}, 0.3}},
     {0.15, 0.5},
     {0.25, 0.7},
     3,
     true,
     false},
    {Part::kSkirt, four_sided(0.12), {0.04, 3}, {0.25, 4}, 0.8, false},
    band(Part::kCollar, 1.2),
    band(Part::kWaistband, 1.3),
    band(Part::kCuff, 1.4),
};

const Block kBelowYoke{Part::kBody,
                       {kBodyHem,
                        kBodySide,
                        {kArmhole, {0.8, 1}, {0.5, 0.95}, 115, 25, 9, {-9, 0}},
                        {kTop, {0.55, 0.95}, {0.9, 1}, 180, 10, 0.05},
                        kBodyCentre},
                       {0.1, 0.5},
                       {0.2, 1.6},
                       0.3};

/// The same span on the other side of the centre, which starts at the image of this one's end.
LineShape mirror_image(LineShape run, const LineShape& next) {
  run.x = {1 - next.x.high, 1 - next.x.low};
  run.y = next.y;
  run.heading = -run.heading;
  run.half = 0;
  return run;
}

std::vector<LineShape> other_hand(const std::vector<LineShape>& runs) {
  std::vector<LineShape> mirrored;
  for (std::size_t i = runs.size(); i-- > 0;) mirrored.push_back(mirror_image(runs[i], runs[(i + 1) % runs.size()]));
  return mirrored;
}

std::vector<LineShape> both_halves(std::vector<LineShape> runs) {
  if (runs.back().run == kCentre) runs.pop_back();
  for (LineShape& run : runs) run.x = {0.5 + run.x.low / 2, 0.5 + run.x.high / 2};
  for (std::size_t i = runs.size() - 2; i > 0; --i) runs.push_back(mirror_image(runs[i], runs[i + 1]));
  runs[0] = mirror_image(runs[0], runs[1]);
  LineShape& top = runs[runs.size() / 2];
  if (top.heading != 180) top.spread = 12;
  top.heading = 180;
  runs[0].half = top.half = -1;
  return runs;
}

/// A piece's outline with its darts closed.
struct Contour {
  std::vector<EdgeRange> links;
  Polyline corners;           ///< the start of each link
  std::vector<double> turns;  ///< at each corner
  Polyline points;

  struct Span {
    Vec2d chord;
    double length = 0, bend = 0, bulge = 0, sharpness = 0;
  };
  std::vector<std::vector<Span>> spans;  ///< by first corner and number of links
};

EdgeRange link_of(const RecognisedPiece& candidate, int edge) {
  return {candidate.piece, edge, 0, 1, length_of(candidate.edges[edge].points)};
}

Vec2d heading_at(const Polyline& line, bool at_end) {
  constexpr double kStep = 0.004;
  return at_end ? line.back() - point_at(line, length_of(line) - kStep) : point_at(line, kStep) - line.front();
}

/// A dart is a narrow cut with legs of one length, each of one edge or of several.
std::vector<bool> find_darts(RecognisedPiece& candidate) {
  constexpr double kWidestAngle = radians(45), kWidestMouth = 0.11;
  const int count = static_cast<int>(candidate.edges.size());
  std::vector<bool> in_dart(count);
  for (int tip = 0; tip < count; ++tip) {
    const Vec2d point = candidate.edges[tip].points.front();
    const Polyline& arriving = candidate.edges[(tip + count - 1) % count].points;
    if (std::abs(turn_between(heading_at(arriving, true), heading_at(candidate.edges[tip].points, false))) <
        radians(90))
      continue;
    for (int step = 0; 2 * step + 5 <= count; ++step) {
      const int in = (tip + count - 1 - step) % count, out = (tip + step) % count;
      const Polyline &a = candidate.edges[in].points, &b = candidate.edges[out].points;
      const double opening = turn_between(b.back() - point, a.front() - point);
      const bool goes_on =
          step == 0 || (std::abs(turn_between(b.front() - point, b.back() - b.front())) < radians(25) &&
                        std::abs(turn_between(point - a.back(), a.back() - a.front())) < radians(25));
      if (in_dart[in] || in_dart[out] || !goes_on || opening > 0 || -opening > kWidestAngle ||
          norm(a.front() - b.back()) > kWidestMouth || std::abs(length_of(a) - length_of(b)) > 0.15 * length_of(a)) {
        break;
      }
      candidate.darts.emplace_back(reversed(Chain{link_of(candidate, in)})[0], link_of(candidate, out));
      in_dart[in] = in_dart[out] = true;
    }
  }
  return in_dart;
}

Contour contour_of(RecognisedPiece& candidate) {
  const std::vector<bool> in_dart = find_darts(candidate);
  Contour contour;
  for (std::size_t e = 0; e < in_dart.size(); ++e) {
    if (!in_dart[e]) contour.links.push_back(link_of(candidate, static_cast<int>(e)));
  }
  const std::size_t count = contour.links.size();
  const auto line = [&](std::size_t i) -> const Polyline& {
    return candidate.edges[contour.links[i % count].edge].points;
  };
  for (std::size_t i = 0; i < count; ++i) {
    contour.corners.push_back(line(i).front());
    contour.turns.push_back(turn_between(heading_at(line(i + count - 1), true), heading_at(line(i), false)));
    contour.points.insert(contour.points.end(), line(i).begin(), line(i).end());
  }
  contour.spans.assign(count, std::vector<Contour::Span>(count));
  for (std::size_t first = 0; first < count; ++first) {
    Polyline points;
    Contour::Span span;
    for (std::size_t links = 1; links < count; ++links) {
      const std::size_t last = (first + links - 1) % count;
      points.insert(points.end(), line(last).begin(), line(last).end());
      if (links > 1) span.sharpness += greater(0.0, std::abs(contour.turns[last]) - radians(25)) / radians(60);
      span.length += contour.links[last].length;
      span.chord = points.back() - points.front();
      const double chord2 = norm2(span.chord) + 1e-12;
      span.bulge = signed_area(points) / chord2;
      span.bend = 0;
      for (const Vec2d point : points)
        span.bend = greater(span.bend, std::abs(cross(span.chord, point - points.front())) / chord2);
      contour.spans[first][links] = span;
    }
  }
  return contour;
}

struct Fit {
  double cost = kNever;
  std::vector<int> starts;  ///< of each run, rising, and the first again a lap later
};

/// The cheapest way round the outline that gives each run at least one link.
Fit fit_runs(const Contour& contour, const std::vector<LineShape>& runs, Vec2d up, const Bounds<Vec2d>& box) {
  const int count = static_cast<int>(contour.links.size()), run_count = static_cast<int>(runs.size());
  if (count < run_count) return {};
  const Vec2d across = -left_of(up);
  std::vector<double> costs(std::size_t{1} * run_count * count * count);
  for (int r = 0; r < run_count; ++r) {
    const LineShape& run = runs[r];
    const Vec2d heading = rotated(across, radians(run.heading));
    for (int i = 0; i < count; ++i) {
      const Vec2d at = Vec2d{dot(contour.corners[i], across), dot(contour.corners[i], up)} - box.low;
      const double start = run.x.cost(at.x / box.size().x, 0.12) + run.y.cost(at.y / box.size().y, 0.12) +
                           1.5 * clamped(1 - contour.turns[i] / radians(45), 0.0, 2.0);
      for (int links = 1; links < count; ++links) {
        const Contour::Span& span = contour.spans[i][links];
        costs[(r * count + i) * count + links] =
            start + Within{-run.spread, run.spread}.cost(degrees(turn_between(heading, span.chord)), 15) +
            Within{-kNever, run.most_bend}.cost(span.bend, 0.05) + run.bulge.cost(span.bulge, 0.04) +
            run.corner_cost * span.sharpness;
      }
    }
  }
  Fit best;
  for (int first = 0; first < count; ++first) {
    std::vector total(run_count + 1, std::vector(count + 1, kNever));
    std::vector came_from(run_count + 1, std::vector(count + 1, 0));
    total[0][0] = 0;
    for (int r = 0; r < run_count; ++r) {
      for (int from = r; from < count; ++from) {
        for (int to = from + 1; to <= count && to - from < count && total[r][from] < best.cost; ++to) {
          const double sum = total[r][from] + costs[(r * count + (first + from) % count) * count + to - from];
          if (!(sum < total[r + 1][to])) continue;
          total[r + 1][to] = sum;
          came_from[r + 1][to] = from;
        }
      }
    }
    if (total[run_count][count] >= best.cost) continue;
    best = {total[run_count][count], std::vector<int>(run_count + 1)};
    for (int r = run_count, at = count; r >= 0; at = came_from[r--][at]) best.starts[r] = first + at;
  }
  return best;
}

std::array<Half, 2> halves_from(const Contour& contour, const std::vector<LineShape>& runs, const Fit& fit) {
  std::array<Half, 2> halves;
  for (std::size_t r = 0; r < runs.size(); ++r) {
    Chain chain;
    for (int i = fit.starts[r]; i < fit.starts[r + 1]; ++i) chain.push_back(contour.links[i % contour.links.size()]);
    const BlockLine run = runs[r].run;
    if (runs[r].half >= 0) {
      halves[runs[r].half][run] = runs[r].half == 1 ? chain : reversed(chain);
    } else {
      const auto [first, second] = halves_of(chain);
      halves[1][run] = run == kHem ? second : first;
      halves[0][run] = reversed(run == kHem ? first : second);
    }
  }
  return halves;
}

struct Upright {
  Vec2d up;
  double cost, cost_for_band, cost_for_half_sleeve;
};

/// Along the grain; without one, as drawn, or along the longest straight edge of a piece that was turned on a marker.
std::vector<Upright> ways_up(const Piece& piece) {
  const auto straight_length = [](const PieceEdge& edge) {
    const double chord = norm(edge.points.back() - edge.points.front());
    return length_of(edge.points) < 1.0001 * chord ? chord : 0;
  };
  const Polyline& longest = std::ranges::max_element(piece.edges, {}, straight_length)->points;
  std::vector<Upright> ways;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const auto turned = [&](Vec2d way) { return rotated(way, quarter * kPi / 2); };
    if (piece.grain) {
      const double not_as_drawn = 0.3 * (1 - turned(*piece.grain).y);
      const double cost = not_as_drawn + (quarter % 2 == 0 ? 0 : 2);
      ways.push_back({turned(*piece.grain), cost, not_as_drawn / 10, cost});
    } else {
      // Half sleeves are mostly drawn as the arm is held, level.
      ways.push_back({turned({0, 1}), quarter == 0 ? 0 : 1.5, quarter == 0 ? 0 : 1.5, quarter % 2 == 0 ? 0.5 : 0});
      if (longest.front() != longest.back())
        ways.push_back({turned(normalized(longest.back() - longest.front())), 2.5, 2.5, 2.5});
    }
  }
  return ways;
}

/// What speaks against a form of a block before its corners are looked at.
double unlikeliness(const Block& block, int half, const Upright& way, const RecognisedPiece& candidate) {
  const NameEvidence& naming = candidate.naming;
  const bool is_limb = block.part == Part::kSleeve || block.part == Part::kLeg;
  double cost = is_band(block.part)                        ? way.cost_for_band
                : block.part == Part::kSleeve && half >= 0 ? way.cost_for_half_sleeve
                                                           : way.cost;
  cost += naming.parts.contains(block.part) ? lesser(block.rarity, 0.3) : block.rarity + (naming.parts.empty() ? 0 : 5);
  if (is_limb && half < 0 && naming.face) cost += 2;
  if (block.part == Part::kLeg && candidate.edges.back().other_half) cost += 2;
  if (block.part == Part::kBody && half >= 0 && naming.face && naming.side) {
    cost += ((naming.face == kFront) == (naming.side == kLeft)) == (half == 1) ? 0 : 1;
  }
  return cost;
}

bool is_symmetric(const Contour& contour, Vec2d up) {
  constexpr double kNear = 0.005;
  const Vec2d centre = centroid_of(contour.points);
  return std::ranges::all_of(contour.corners, [&](Vec2d corner) {
    return nearest_on(contour.points, reflected(corner, {centre, centre + up})).distance < kNear;
  });
}

void try_block(const Block& block, const Contour& contour, const Upright& way, RecognisedPiece& candidate) {
  const bool any_size = candidate.naming.parts.contains(block.part) && !is_band(block.part);
  Bounds<Vec2d> box;
  for (const Vec2d point : contour.points) box.add({-cross(way.up, point), dot(point, way.up)});
  std::vector<std::vector<LineShape>> forms;
  if (block.as_half && !candidate.edges.back().other_half) forms = {block.runs, other_hand(block.runs)};
  if (block.as_whole) forms.push_back(both_halves(block.runs));
  for (const std::vector<LineShape>& runs : forms) {
    const double width = box.size().x / (runs[0].half < 0 ? 2 : 1);
    const double sizes = block.width.cost(width, 0.3 * width) + block.height.cost(box.size().y, 0.3 * box.size().y);
    double cost = unlikeliness(block, runs[0].half, way, candidate) + (any_size ? lesser(sizes, 1.0) : sizes);
    if (is_band(block.part) && box.size().y > box.size().x) cost += 1;
    if (runs[0].half >= 0 && runs.size() > 4 && is_symmetric(contour, way.up)) cost += 3;
    if (!(cost < candidate.misfit)) continue;
    const Fit fit = fit_runs(contour, runs, way.up, box);
    if (!(cost + fit.cost < candidate.misfit)) continue;
    const std::array<Half, 2> halves = halves_from(contour, runs, fit);
    // Skirts and bands are seldom wider at the top than at the hem.
    if (block.part == Part::kSkirt || is_band(block.part))
      cost += clamped(4 * (length_of(halves[1][kTop]) / length_of(halves[1][kHem]) - 1), 0.0, 1.0);
    const auto has_ends = [](const Half& half) {
      return !half[kHem].empty() && !(half[kTop].empty() && half[kArmhole].empty());
    };
    if (!(cost + fit.cost < candidate.misfit) || (runs[0].half < 0 && !std::ranges::all_of(halves, has_ends))) continue;
    candidate.misfit = cost + fit.cost;
    candidate.part = block.part;
    candidate.up = way.up;
    candidate.halves = halves;
  }
}

/// A triangle, sewn by the two sides that meet at its top.
void fit_godet(RecognisedPiece& candidate) {
  const auto top =
      std::ranges::max_element(candidate.edges, {}, [](const PieceEdge& edge) { return edge.points.front().y; });
  const int down = static_cast<int>(top - candidate.edges.begin());
  candidate.halves[0][kSide] = reversed(Chain{link_of(candidate, down)});
  candidate.halves[1][kSide] = {link_of(candidate, (down + 2) % 3)};
  candidate.part = Part::kGodet;
  candidate.misfit = 0;
}

}  // namespace

RecognisedPiece recognise(const Piece& piece, int index, const NameEvidence& naming, bool design_has_yoke) {
  RecognisedPiece candidate{index, naming, unfolded(piece.edges, piece.fold)};
  if (candidate.naming.is_trimming || candidate.edges.size() > kMostCorners) return candidate;
  if (candidate.naming.parts.contains(Part::kGodet) && candidate.edges.size() == 3) {
    fit_godet(candidate);
    return candidate;
  }
  const Contour contour = contour_of(candidate);
  for (const Upright& way : ways_up(piece)) {
    for (const Block& block : kBlocks) try_block(block, contour, way, candidate);
    if (design_has_yoke) try_block(kBelowYoke, contour, way, candidate);
  }
  return candidate;
}

}  // namespace toile::inline proposing
