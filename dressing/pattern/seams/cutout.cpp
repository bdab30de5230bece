#include "dressing/pattern/seams/cutout.hpp"

#include <algorithm>

namespace toile {
namespace {

/// A loop, parted at the two points that lie furthest apart, and clockwise.
std::array<Polyline, 2> legs_of(Polyline loop) {
  if (signed_area(loop) > 0) std::ranges::reverse(loop);
  const auto furthest_from = [&](Vec2d point) {
    return std::ranges::max_element(loop, {}, [&](Vec2d other) { return norm2(other - point); });
  };
  std::rotate(loop.begin(), furthest_from(centroid_of(loop)), loop.end());
  loop.push_back(loop.front());
  const auto tip = furthest_from(loop.front());
  return {Polyline(loop.begin(), tip + 1), Polyline(tip, loop.end())};
}

}  // namespace

Cutout::Cutout(const Design& design, const SeamPlan& plan, int use, bool second, const std::map<int, double>& overlaps)
    : use_(plan.uses[use]), trimmed_(design.pieces[use_.piece].edges), mirrored_(second != use_.flipped) {
  const Piece& piece = design.pieces[use_.piece];
  std::vector<double> distances(trimmed_.size());
  for (const auto& [edge, distance] : use_.take_off) distances[edge] = distance;
  for (const auto& [edge, distance] : overlaps) distances[edge] += distance;
  for (const auto& [edge, share] : use_.elastic) trimmed_[edge].elastic = share;
  for (const auto& [edge, share] : use_.tape) {
    trimmed_[edge].elastic = share;
    trimmed_[edge].taped = true;
  }
  take_off(trimmed_, distances);
  named_ = plan.version > 1 ? piece.edges : trimmed_;
  for (const auto& [from, to] : use_.turned_under) cut_along(trimmed_, {drawn(from), drawn(to)});
  const auto is_lost = [](const PieceEdge& edge) { return edge.points.empty(); };
  edges = trimmed_;
  if (std::erase_if(edges, is_lost) > 0 &&
      (edges.empty() || (use_.fold && std::ranges::count(edges, use_.fold, &PieceEdge::number) == 0)))
    throw InputError(plan.file, "piece \"" + use_.name + "\"", "`turn_under` leaves nothing of it, or of its fold",
                     "move the line");
  edges = unfolded(edges, use_.fold);
  for (PieceEdge& edge : edges) {
    for (Vec2d& point : edge.points) point = upright(point);
    if (mirrored_) std::ranges::reverse(edge.points);
  }
  if (mirrored_) std::ranges::reverse(edges);
  stops.assign(edges.size(), {0, 1});

  const std::string side = !use_.pair ? "" : (use_.side == "left") != second ? "left" : "right";
  panel.name = use_.pair ? use_.name + "_" + side : use_.name;
  panel.label = use_.pair && !use_.label.empty() ? use_.label + " " + side : use_.label;
  if (piece.grain) panel.grain = normalized(upright(*piece.grain));
  if (!use_.up && !use_.pair && !use_.flipped) panel.placement = piece.placement;
  for (int half = 0; half < (use_.fold ? 2 : 1); ++half) {
    for (const PlannedFold& fold : use_.folds)
      panel.folds.push_back({point(fold.from, half == 1), point(fold.to, half == 1), fold.angle, use_.roundness});
    for (const PlannedPleat& pleat : use_.pleats) press(pleat, half == 1);
    for (Polyline dart : use_.darts) {
      for (Vec2d& point : dart) point = upright(in_half(point, half == 1));
      panel.darts.push_back(legs_of(dart));
    }
    for (Polyline hole : piece.holes) {
      for (Vec2d& point : hole) point = upright(in_half(point, half == 1));
      panel.holes.push_back(signed_area(hole) > 0 ? reversed(hole) : hole);
    }
  }
  for (int half = 0; half < (use_.fold ? 2 : 1); ++half) {
    for (const PlannedFold& roll : use_.rolls)
      panel.folds.push_back({point(roll.from, half == 1), point(roll.to, half == 1), roll.angle, use_.roundness});
    panel.rolls += use_.rolls.size();
  }
}

Vec2d Cutout::drawn(const EdgePoint& at) const {
  const Polyline& line = named_[at.edge].points;
  return at.drawn ? *at.drawn : point_beside(line, at.share * length_of(line), at.inward);
}

Vec2d Cutout::point(const EdgePoint& at, bool other_half) const { return upright(in_half(drawn(at), other_half)); }

Vec2d Cutout::as_drawn(Vec2d point, bool other_half) const {
  point = {mirrored_ ? -point.x : point.x, use_.doubled ? 2 * point.y : point.y};
  return in_half(use_.up ? rotated(point, *use_.up - kPi / 2) : point, other_half);
}

bool Cutout::is_in_other_half(Vec2d point) const {
  const auto fold = std::ranges::find_if(trimmed_, [&](const PieceEdge& edge) { return edge.number == use_.fold; });
  return fold != trimmed_.end() &&
         cross(fold->points.back() - fold->points.front(), as_drawn(point, false) - fold->points.front()) < 0;
}

void Cutout::press(const PlannedPleat& pleat, bool other_half) {
  const Polyline& line = trimmed_[pleat.edge].points;
  if (line.empty()) return;
  const auto at = [&](double share, double inward) {
    return upright(in_half(point_beside(line, share * length_of(line), inward), other_half));
  };
  const double fold = trimmed_share(pleat.edge, pleat.fold), inner = (fold + trimmed_share(pleat.edge, pleat.onto)) / 2;
  const std::vector<Segment> outline = segments_of(closed(outline_of(edges)));
  for (const double share : {fold, inner}) {
    const Vec2d start = at(share, 0), way = normalized(at(share, 1) - start);
    double length = pleat.length.value_or(1e9);
    for (const auto& [a, b] : outline) {
      const double along = cross(a - start, b - a) / cross(way, b - a),
                   across = cross(a - start, way) / cross(way, b - a);
      if (along > 1e-3 && across >= 0 && across <= 1) length = lesser(length, along);
    }
    panel.folds.push_back({start, start + way * length, share == fold ? -kRollAngle : kRollAngle});
  }
  if (const double over = 2 * fold - inner; over >= 0 && over <= 1) tacks.push_back({at(over, 0), at(inner, 0)});
}

std::vector<std::array<double, 2>> Cutout::showing(int drawn_edge, double from, double to) const {
  if (trimmed_[drawn_edge].points.empty()) return {};
  from = trimmed_share(drawn_edge, from);
  to = trimmed_share(drawn_edge, to);
  std::vector<double> ends{lesser(from, to), greater(from, to)};
  for (const PlannedPleat& pleat : use_.pleats) {
    if (pleat.edge != drawn_edge) continue;
    for (const double share : {pleat.fold, pleat.onto})
      ends.push_back(clamped(trimmed_share(drawn_edge, share), ends[0], ends[1]));
  }
  std::ranges::sort(ends);
  if (to < from) std::ranges::reverse(ends);
  std::vector<std::array<double, 2>> parts;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    if (std::abs(ends[i + 1] - ends[i]) > kSameShare) parts.push_back({ends[i], ends[i + 1]});
  }
  return parts;
}

double Cutout::trimmed_share(int drawn_edge, double share) const {
  const Polyline &named = named_[drawn_edge].points, &trimmed = trimmed_[drawn_edge].points;
  if (share == 0 || share == 1 || named == trimmed) return share;
  return nearest_on(trimmed, point_at(named, share * length_of(named))).along / length_of(trimmed);
}

int Cutout::index_of(int drawn_edge, bool other_half) const {
  const auto is_it = [&](const PieceEdge& edge) {
    return edge.number == trimmed_[drawn_edge].number && edge.other_half == other_half;
  };
  return static_cast<int>(std::ranges::find_if(edges, is_it) - edges.begin());
}

void Cutout::split() {
  for (std::size_t e = 0; e < edges.size(); ++e) {
    std::ranges::sort(stops[e]);
    stops[e].erase(std::unique(stops[e].begin(), stops[e].end(), [](double a, double b) { return b - a < kSameShare; }),
                   stops[e].end());
    stops[e].back() = 1;
    first_part.push_back(static_cast<int>(panel.edges.size()));
    const double length = length_of(edges[e].points);
    for (std::size_t i = 1; i < stops[e].size(); ++i) {
      panel.edges.push_back(edges[e]);
      if (stops[e].size() > 2)
        panel.edges.back().points = part_of(edges[e].points, stops[e][i - 1] * length, stops[e][i] * length);
    }
  }
}

Vec2d Cutout::upright(Vec2d point) const {
  if (use_.up) point = rotated(point, kPi / 2 - *use_.up);
  return {mirrored_ ? -point.x : point.x, use_.doubled ? point.y / 2 : point.y};
}
Vec2d Cutout::in_half(Vec2d point, bool other_half) const {
  const auto fold = std::ranges::find_if(trimmed_, [&](const PieceEdge& edge) { return edge.number == use_.fold; });
  return other_half ? reflected(point, {fold->points.front(), fold->points.back()}) : point;
}

}  // namespace toile
