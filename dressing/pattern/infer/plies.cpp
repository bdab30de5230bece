// Pockets, welts, flaps and facings go where a shell piece is marked with their shape, and else where they usually are.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dressing/pattern/infer/draft.hpp"

namespace toile::infer {
namespace {

/// Takes a ply onto its host, both as they are drawn.
struct Fit {
  int host = -1;
  Vec2d on;
  std::string at;               ///< the ply's point that goes there
  double turn = 0, length = 0;  ///< `length` is how much of the ply's outline bears it out
  bool is_flipped = false;
};

Polyline run_of(const Piece& piece, std::size_t first, std::size_t count) {
  Polyline line;
  for (std::size_t e = first; e < first + count; ++e) {
    const Polyline& points = piece.edges[e % piece.edges.size()].points;
    line.insert(line.end(), points.begin(), points.end());
  }
  return line;
}

Vec2d flipped(Vec2d point, bool is_flipped) { return {is_flipped ? -point.x : point.x, point.y}; }

/// The turn that lays one line on the other from start to start, if they have one shape.
std::optional<double> turn_onto(const Polyline& own, bool is_flipped, const Polyline& line) {
  constexpr int kSamples = 7;
  const double length = toile::length_of(own), other = toile::length_of(line);
  if (std::abs(length - other) > 0.003 + 0.01 * length) return std::nullopt;
  const auto own_at = [&](double share) { return flipped(point_at(own, share * length) - own[0], is_flipped); };
  const double turn = turn_between(own_at(0.45), point_at(line, 0.45 * other) - line[0]);
  for (int i = 1; i <= kSamples; ++i) {
    if (norm(line[0] + rotated(own_at(1.0 * i / kSamples), turn) - point_at(line, other * i / kSamples)) > 0.005)
      return std::nullopt;
  }
  return turn;
}

class Placer {
 public:
  Placer(const Cutting& cutting, Draft& draft) : cutting_(cutting), draft_(draft) {
    for (const auto& [cut, worn] : draft.worn) {
      if (!cutting.cuts[cut].is_mirrored && cutting.cuts[cut].area > 0.04) hosts_.push_back(cut);
    }
  }

  void place(int index) {
    const Words& words = cutting_.blanks[index].words;
    const Piece& piece = cutting_.design.pieces[index];
    const bool is_hidden =
        words.has_any({Word::lining, Word::fusing, Word::bag, Word::inner, Word::notion, Word::binding, Word::strap});
    if (is_hidden || piece.edges.size() > 24 || (words.has(Word::placket) && !words.has(Word::cuff))) return;
    if (words.has(Word::loop)) return place_loops(index);
    const bool is_facing = words.has(Word::facing) && !words.has_any({Word::pocket, Word::cuff});
    Fit fit = fitted(piece, is_facing);
    const bool is_marked = fit.host >= 0;
    if (!is_marked && !is_facing) fit = usual(piece, words);
    if (fit.host < 0) return;
    const Worn& host = draft_.worn.at(fit.host);
    std::string keys = fmt::format(R"(, at = "{}", turn_deg = {:.1f})", fit.at,
                                   degrees(std::remainder(fit.turn + turn_between(host.up, {0, 1}), 2 * kPi)));
    if (fit.is_flipped) keys += ", flip = true";
    if (words.has(Word::facing) && !words.has(Word::cuff)) keys += ", inside = true";
    if (piece.fold && is_marked && !cutting_.piece(fit.host).fold) keys += ", fold = false";
    add(index, fit.host, fit.on, keys, words.has(Word::chest) && cut_count(piece) == 1);
  }

 private:
  void add(int piece, int host, Vec2d on, const std::string& keys, bool on_one_side = false) {
    const std::vector<PieceEdge>& edges = cutting_.piece(host).edges;
    const PieceEdge& edge = *std::ranges::min_element(
        edges, {}, [&](const PieceEdge& each) { return nearest_on(each.points, on).distance; });
    const Nearest foot = nearest_on(edge.points, on);
    const std::string words = fmt::format(
        "{}@{:.4f}+{:.1f}", edge.number, lesser(1.0, foot.along / toile::length_of(edge.points)), 1000 * foot.distance);
    draft_.plies.push_back({piece, {host, words}, !on_one_side, keys});
  }

  bool lies_on(const Piece& ply, const Fit& fit, Vec2d at) const {
    const Vec2d centre = fit.on + rotated(flipped(centroid_of(outline_of(ply.edges)) - at, fit.is_flipped), fit.turn);
    return encloses(outline_of(cutting_.piece(fit.host).edges), centre);
  }

  /// Where the longest run of the ply's edges follows a line of a host: its edge for a facing, else one drawn on it.
  Fit fitted(const Piece& ply, bool is_facing) const {
    Fit best;
    for (const int host : hosts_) {
      const Piece& piece = cutting_.piece(host);
      std::vector<Polyline> lines;
      for (std::size_t e = 0; e < piece.edges.size() && is_facing; ++e) lines.push_back(run_of(piece, e, 1));
      for (std::size_t e = 0; e < piece.edges.size() && is_facing; ++e) lines.push_back(run_of(piece, e, 2));
      for (const std::vector<Polyline>* drawn : {&piece.internal_lines, &piece.guides}) {
        for (std::size_t i = 0; i < lesser<std::size_t>(drawn->size(), 100) && !is_facing; ++i)
          lines.push_back((*drawn)[i]);
      }
      for (const Polyline& line : lines) {
        for (const Polyline& either : {line, reversed(line)}) fit_to(ply, host, either, best);
      }
    }
    return best.length < 0.09 ? Fit{} : best;
  }

  void fit_to(const Piece& ply, int host, const Polyline& line, Fit& best) const {
    const std::size_t count = ply.edges.size();
    for (std::size_t run = 0; run < 2 * count * count; ++run) {
      const std::size_t first = run / 2 % count;
      const Polyline own = run_of(ply, first, run / 2 / count + 1);
      const std::optional<double> turn = turn_onto(own, run % 2 == 1, line);
      if (!turn) continue;
      Fit fit{host, line[0], fmt::format("{}@0", ply.edges[first].number), *turn, toile::length_of(own), run % 2 == 1};
      // A pocket hangs from its line.
      const Vec2d hang =
          rotated(flipped(centroid_of(outline_of(ply.edges)) - centroid_of_line(own), fit.is_flipped), fit.turn);
      fit.length += (dot(hang, draft_.worn.at(host).up) < 0 ? 1e-3 : 0) - (fit.is_flipped ? 1e-4 : 0);
      if (fit.length > best.length + 1e-6 && lies_on(ply, fit, own[0])) best = fit;
    }
  }

  static Vec2d centroid_of_line(const Polyline& line) { return (line.front() + line.back()) / 2; }

  int host_of(Role role, bool at_front) const {
    for (const int host : hosts_) {
      if (const Worn& worn = draft_.worn.at(host);
          worn.role == role && (at_front ? worn.front > 0.3 : worn.front < -0.3))
        return host;
    }
    return -1;
  }

  double height_of(int host) const {
    Bounds<double> levels{};
    for (const Vec2d point : outline_of(cutting_.piece(host).edges)) levels.add(dot(point, draft_.worn.at(host).up));
    return levels.high - levels.low;
  }

  /// The middle of a host's width, at a depth below its top.
  Vec2d across(int host, double depth) const {
    const Vec2d up = draft_.worn.at(host).up;
    const Polyline outline = closed(outline_of(cutting_.piece(host).edges));
    const double level = dot(std::ranges::max(outline, {}, [&](Vec2d point) { return dot(point, up); }), up) - depth;
    Bounds<Vec2d> row;
    for (const auto& [a, b] : segments_of(outline)) {
      if ((dot(a, up) > level) != (dot(b, up) > level)) row.add(mix(a, b, (level - dot(a, up)) / dot(b - a, up)));
    }
    return row.centre();
  }

  Fit usual(const Piece& ply, const Words& words) {
    if (!words.has_any({Word::pocket, Word::welt, Word::flap}) || words.has(Word::facing)) return {};
    const bool on_top = host_of(Role::bodice, true) >= 0;
    const int host = on_top ? host_of(Role::bodice, true) : host_of(Role::trousers, false);
    // Of several that go unmarked, the others are alternatives.
    const bool is_small = words.has(Word::chest) || draft_.has_shirt_collar;
    if (host < 0 || (!on_top && signed_area(outline_of(ply.edges)) > 0.03) ||
        !usual_places_.emplace(is_small, words.has(Word::flap)).second)
      return {};
    // It opens at its longest straight edge, but for a patch, which is deeper than it is wide.
    const bool is_patch = !words.has_any({Word::welt, Word::flap});
    const auto merit = [&](const PieceEdge& edge) {
      const double length = toile::length_of(edge.points), chord = norm(edge.points.back() - edge.points.front());
      return length > 1.002 * chord || edge.number == ply.fold || length < 0.05 ? -1e9 : is_patch ? -length : length;
    };
    const PieceEdge& top = *std::ranges::max_element(ply.edges, {}, merit);
    const Vec2d up = -left_of(top.points.back() - top.points.front());
    const double depth = signed_area(outline_of(ply.edges)) / norm(up);
    const double level = !on_top ? 0.11 : is_small ? 0.22 : lesser(0.62, height_of(host) - greater(0.15, depth + 0.04));
    return {host, across(host, level) + draft_.worn.at(host).up * (words.has(Word::flap) ? 0.015 : 0),
            fmt::format("{}@0.5", top.number), turn_between(up, draft_.worn.at(host).up)};
  }

  /// Loops are cut off one long strip, and stand on the waist seam of each trouser piece.
  void place_loops(int index) {
    constexpr double kLength = 0.05, kWidth = 0.012;
    const std::vector<PieceEdge>& edges = cutting_.design.pieces[index].edges;
    if (edges.size() != 4 || draft_.waist.empty()) return;
    const int end = toile::length_of(edges[0].points) < toile::length_of(edges[1].points) ? 0 : 1;
    const double length = toile::length_of(edges[end + 1].points),
                 spare = greater(0.0, toile::length_of(edges[end].points) - kWidth) / 2;
    const Vec2d up = -left_of(edges[end].points.back() - edges[end].points.front());
    const std::string keys = fmt::format(
        R"(, at = "{}@0.5+22", up_deg = {:.1f}, take_off_mm = {{ {} = {:.1f}, {} = {:.1f}, {} = {:.1f} }})",
        edges[end].number, degrees(std::atan2(up.y, up.x)), edges[end + 1].number, 1000 * spare, edges[end + 2].number,
        1000 * greater(0.0, length - kLength), edges[(end + 3) % 4].number, 1000 * spare);
    for (const Stretch& stretch : draft_.waist[0]) {
      const Place& place = stretch.place;
      if (stretch.length > 0.1 && !cutting_.cuts[place.cut].is_mirrored && !place.other_half)
        draft_.plies.push_back(
            {index, {place.cut, place_words(cutting_, place, (place.from + place.to) / 2)}, true, keys});
    }
  }

  const Cutting& cutting_;
  Draft& draft_;
  std::vector<int> hosts_;
  std::set<std::pair<bool, bool>> usual_places_;  ///< those that are taken: on the chest, and for a flap
};

}  // namespace

void add_plies(const Cutting& cutting, Draft& draft) {
  Placer placer(cutting, draft);
  // Flaps go over their pockets.
  for (const bool flaps : {false, true}) {
    for (const auto& [piece, why] : cutting.set_aside) {
      if (cutting.blanks[piece].words.has(Word::flap) == flaps && !cutting.given.uses.contains(piece))
        placer.place(piece);
    }
  }
}

}  // namespace toile::infer
