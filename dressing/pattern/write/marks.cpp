#include "dressing/pattern/write/marks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace toile {
namespace {

/// How far a ray goes before it meets the loop.
double reach_within(const Polyline& loop, Vec2d from, Vec2d way) {
  double reach = HUGE_VAL;
  for (const auto& [a, b] : segments_of(closed(loop))) {
    const double along = cross(a - from, b - a) / cross(way, b - a), across = cross(a - from, way) / cross(way, b - a);
    if (along > -1e-4 && across >= 0 && across <= 1) reach = lesser(reach, greater(along, 0.0));
  }
  return reach;
}

Segment tick_at(const Piece& piece, const Polyline& outline, const Polyline& edge, double along) {
  constexpr double kDepth = 0.005, kFurthestMark = 0.028, kExact = 5e-5;
  const Vec2d foot = point_at(edge, along), inward = normalized(point_beside(edge, along, 0.001) - foot);
  const double allowance = reach_within(piece.outer, foot, -inward);
  Vec2d start = foot - inward * lesser(allowance, kFurthestMark);
  // Where the cut line's mark would be taken for another place, it stays on the sewing line.
  if (allowance > kFurthestMark || norm(nearest_on(outline, start).point - foot) > kExact) start = foot;
  return {start, start + inward * kDepth};
}

}  // namespace

std::vector<Segment> notch_ticks(const Piece& piece) {
  const Polyline outline = closed(outline_of(piece.edges));
  std::vector<Segment> ticks;
  for (const PieceEdge& edge : piece.edges) {
    const double length = length_of(edge.points);
    for (const Notch& notch : edge.notches) {
      const double along = notch.share * length, half = notch.doubled ? kNotchPairGap / 2 : 0;
      ticks.push_back(tick_at(piece, outline, edge.points, along - half));
      if (notch.doubled) ticks.push_back(tick_at(piece, outline, edge.points, along + half));
    }
  }
  return ticks;
}

double TitlePlace::height_for(const std::string& words) const {
  constexpr double kTallest = 0.012, kLetterWidth = 0.7;
  return std::min({kTallest, 0.45 * radius, width / (kLetterWidth * (words.size() + 1))});
}

TitlePlace title_place(const Piece& piece) {
  constexpr int kSteps = 16;
  const Polyline loop = outline_of(piece.edges), line = closed(loop);
  const Bounds<Vec2d> box = bounds_of(loop);
  TitlePlace best{box.centre(), 0.002, 0.02};
  double most = -HUGE_VAL;
  for (int row = 1; row < kSteps; ++row) {
    for (int column = 1; column < kSteps; ++column) {
      const Vec2d point = box.low + Vec2d{box.size().x * column, box.size().y * row} / kSteps;
      const double depth = nearest_on(line, point).distance, merit = depth - 0.01 * norm(point - box.centre());
      if (merit <= most || !encloses(loop, point)) continue;
      most = merit;
      best = {point, depth, 2 * lesser(reach_within(loop, point, {1, 0}), reach_within(loop, point, {-1, 0}))};
    }
  }
  return best;
}

std::optional<Segment> grain_line(const Piece& piece, const TitlePlace& title) {
  constexpr double kLongestHalf = 0.12;
  if (!piece.grain) return std::nullopt;
  const Polyline loop = outline_of(piece.edges);
  const Vec2d way = *piece.grain, middle = title.centre + left_of(way) * (0.6 * title.radius);
  const auto end = [&](Vec2d towards) {
    return middle + towards * lesser(0.8 * reach_within(loop, middle, towards), kLongestHalf);
  };
  return Segment{end(-way), end(way)};
}

std::optional<Segment> fold_line(const Piece& piece) {
  const auto edge = std::ranges::find_if(piece.edges, [&](const PieceEdge& each) { return each.number == piece.fold; });
  if (edge == piece.edges.end()) return std::nullopt;
  return Segment{edge->points.front(), edge->points.back()};
}

std::vector<int> stitches_of(const Design& design, int piece) {
  std::vector<int> stitches(design.pieces[piece].edges.size(), -1);
  for (int seam = 0; seam < std::ssize(design.seams); ++seam) {
    for (const EdgeRef side : {design.seams[seam].a, design.seams[seam].b}) {
      if (side.panel == piece) stitches[side.edge] = seam;
    }
  }
  return stitches;
}

std::vector<DrawingEntity> aama_entities(const Design& design, int piece) {
  constexpr double kLineSpacing = 0.008;
  const Piece& drawn = design.pieces[piece];
  const TitlePlace title = title_place(drawn);
  std::vector<DrawingEntity> entities;
  const auto add = [&](AamaLayer layer, const Polyline& points, const std::string& text = {}) {
    entities.push_back({points, std::to_string(layer), text});
  };
  Vec2d pen = title.centre;
  const auto say = [&](AamaLayer layer, const std::string& key, const std::string& value) {
    if (value.empty()) return;
    add(layer, {pen}, key + ": " + value);
    pen.y -= kLineSpacing;
  };
  add(kCutLayer, drawn.outer.front() == drawn.outer.back() ? drawn.outer : closed(drawn.outer));
  say(kCutLayer, "Piece Name", drawn.name);
  say(kCutLayer, "Size", design.size);
  say(kCutLayer, "Quantity", drawn.quantity ? std::to_string(*drawn.quantity) : "");
  say(kCutLayer, "Annotation", drawn.description);
  say(kNoteLayer, "Label", drawn.label);
  say(kNoteLayer, "Part", drawn.part);
  say(kNoteLayer, "Allowance", drawn.has_sewing_line ? "" : "unknown");
  if (drawn.placement) {
    std::string numbers;
    for (const Vec3d& row : {drawn.placement->origin, drawn.placement->x_axis, drawn.placement->y_axis})
      numbers += fmt::format("{:.5f} {:.5f} {:.5f} ", row.x, row.y, row.z);
    say(kNoteLayer, "Placement", numbers);
  }
  const std::vector<int> stitches = stitches_of(design, piece);
  for (std::size_t e = 0; e < drawn.edges.size(); ++e) {
    const PieceEdge& edge = drawn.edges[e];
    add(kSewingLayer, edge.points);
    add(kTurnLayer, {edge.points.front()});
    pen = point_beside(edge.points, length_of(edge.points) / 2, kLineSpacing);
    say(kNoteLayer, "Edge", fmt::format("{} {}", edge.number, edge.label));
    if (stitches[e] < 0) continue;
    say(kNoteLayer, "Stitch",
        fmt::format("{}{}", stitches[e] + 1, design.seams[stitches[e]].right_wrong ? " right_wrong" : ""));
  }
  for (const auto& [from, to] : notch_ticks(drawn)) add(kNotchLayer, {from, to});
  if (const auto line = fold_line(drawn)) add(kMirrorLayer, {(*line)[0], (*line)[1]});
  if (const auto line = grain_line(drawn, title)) add(kGrainLayer, {(*line)[0], (*line)[1]});
  for (const Polyline& line : drawn.internal_lines) add(kInternalLayer, line);
  for (const Polyline& line : drawn.guides) add(kGuideLayer, line);
  for (const Polyline& hole : drawn.holes) add(kHoleLayer, closed(hole));
  for (const Vec2d mark : drawn.drill_marks) add(kDrillLayer, {mark});
  return entities;
}

}  // namespace toile
