#include "dressing/pattern/seams/making_up.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace toile {
namespace {

constexpr double kZipWidth = 0.003, kLaceWidth = 0.004, kLineStep = 0.005;

/// `inward` of a range of an edge, in the direction of the walk; beyond the edge where negative.
Polyline line_beside(const Cutout& cutout, const SewnRange& range, double inward) {
  const Polyline& edge = cutout.edges[range.edge].points;
  const int steps = static_cast<int>(range.length / kLineStep) + 1;
  Polyline line;
  for (int i = 0; i <= steps; ++i)
    line.push_back(point_beside(edge, mix(range.from, range.to, 1.0 * i / steps) * length_of(edge), inward));
  return line;
}

/// A line that starts square to an edge leaves the panel where the next edge slants.
Polyline kept_within(const Panel& panel, Polyline line) {
  std::erase_if(line, [outline = outline_of(panel)](Vec2d point) { return !encloses(outline, point); });
  return line;
}

PanelPoint point_along(const std::vector<SewnRange>& side, const std::vector<Cutout>& cutouts, double share,
                       double inward) {
  double left = 0;
  for (const SewnRange& range : side) left += share * range.length;
  auto range = side.begin();
  for (; range + 1 != side.end() && left > range->length; ++range) left -= range->length;
  const Polyline line = line_beside(cutouts[range->cutout], *range, inward);
  return {range->cutout, point_at(line, length_of(line) * left / range->length)};
}

/// Down from the waist, and curving in to the seam at the foot of the opening.
Polyline fly_stitching(const Cutout& cutout, SewnRange range, double width) {
  const Polyline edge = line_beside(cutout, range, 0);
  if (edge.front().y > edge.back().y) std::swap(range.from, range.to);
  const Polyline near = line_beside(cutout, range, 0), far = line_beside(cutout, range, width);
  const double length = length_of(near), radius = lesser(width, length);
  Polyline line;
  for (int step = 0; step < 8; ++step) {
    const double angle = kPi / 2 * step / 8, along = radius * (1 - std::cos(angle));
    line.push_back(mix(point_at(near, along), point_at(far, along * length_of(far) / length), std::sin(angle)));
  }
  std::ranges::copy(part_of(far, radius * length_of(far) / length, length_of(far)), std::back_inserter(line));
  return line;
}

std::string unused_name(const Pattern& pattern, const std::string& stem) {
  std::string name = stem;
  for (int number = 2; std::ranges::count(pattern.makeup.plies, name, &Ply::name) +
                           std::ranges::count(pattern.panels, name, &Panel::name) >
                       0;
       ++number)
    name = fmt::format("{}_{}", stem, number);
  return name;
}

/// The point within both that is furthest from their edges, among some on a grid.
std::optional<Vec2d> well_within(const Polyline& ply, const Polyline& panel) {
  constexpr int kSide = 24;
  const Bounds<Vec2d> box = bounds_of(ply);
  std::optional<Vec2d> best;
  double most = 0;
  for (int i = 0; i < kSide * kSide; ++i) {
    const int column = i % kSide, row = i / kSide;
    const Vec2d point = box.low + Vec2d{box.size().x * (column + 0.5), box.size().y * (row + 0.5)} / kSide;
    if (!encloses(ply, point) || !encloses(panel, point)) continue;
    const double margin = lesser(nearest_on(closed(ply), point).distance, nearest_on(closed(panel), point).distance);
    if (margin <= most) continue;
    most = margin;
    best = point;
  }
  return best;
}

/// How far the outline goes beyond those of the panel's edges that no seam carries on from.
double overhang_of(const Polyline& outline, const Pattern& pattern, int panel) {
  const std::vector<PanelEdge>& edges = pattern.panels[panel].edges;
  std::vector<bool> sewn(edges.size());
  for (const Seam& seam : pattern.seams) {
    for (const EdgeRef side : {seam.a, seam.b}) {
      if (side.panel == panel) sewn[side.edge] = true;
    }
  }
  const Polyline cloth = outline_of(pattern.panels[panel]);
  double furthest = 0;
  for (const Vec2d point : outline) {
    if (encloses(cloth, point)) continue;
    std::array<double, 2> nearest{1e9, 1e9};  // free, sewn
    for (std::size_t e = 0; e < edges.size(); ++e)
      nearest[sewn[e]] = lesser(nearest[sewn[e]], nearest_on(edges[e].points, point).distance);
    if (nearest[0] < nearest[1]) furthest = greater(furthest, nearest[0]);
  }
  return furthest;
}

/// The ply between two lines beside a range of an edge, cut in one with its panel.
Ply strip_beside(const Cutout& cutout, const SewnRange& range, double from, double to, const std::string& name) {
  Polyline outline = line_beside(cutout, range, from);
  std::ranges::copy(reversed(untangled(line_beside(cutout, range, to))), std::back_inserter(outline));
  if (signed_area(outline) < 0) std::ranges::reverse(outline);
  const Polyline middle = line_beside(cutout, range, to / 2);
  return {.name = name,
          .panel = range.cutout,
          .outline = outline,
          .anchor = middle[middle.size() / 2],
          .part_of_panel = true};
}

/// From the edge to an eyelet and back, so that with the other side's it makes crosses.
Polyline lacing(const Cutout& cutout, const SewnRange& range, double half_gap) {
  constexpr double kEyeletInset = 0.012, kEyeletPitch = 0.028;
  const Polyline edge = line_beside(cutout, range, 1e-4), eyelets = line_beside(cutout, range, half_gap + kEyeletInset);
  const int steps = 2 * (static_cast<int>(range.length / kEyeletPitch) + 1);
  Polyline lace;
  for (int i = 1; i < steps; ++i)
    lace.push_back(point_at(i % 2 == 0 ? edge : eyelets, length_of(i % 2 == 0 ? edge : eyelets) * i / steps));
  return lace;
}

}  // namespace

Ironing ironing_of(const std::vector<Cutout>& cutouts, const SewnRange& range, double factor) {
  return {range.cutout, line_beside(cutouts[range.cutout], range, 0), factor};
}

void add_backing_and_trims(const Cutout& cutout, int panel, Pattern& pattern) {
  constexpr double kSleeveButton = 0.014;
  const PieceUse& use = cutout.use();
  Makeup& makeup = pattern.makeup;
  makeup.backings.push_back(use.backing);
  for (int half = 0; half < (use.fold ? 2 : 1); ++half) {
    for (const auto& [edge, from, to, factor] : use.ironings) {
      constexpr int kChords = 32;
      Polyline line;
      for (int i = 0; i <= kChords; ++i)
        line.push_back(cutout.point({edge, mix(from, to, 1.0 * i / kChords)}, half == 1));
      makeup.ironings.push_back({panel, line, factor});
    }
    for (const auto& [drawn, depth] : use.hems) {
      const int edge = cutout.index_of(drawn, half == 1);
      if (edge == std::ssize(cutout.edges)) continue;
      const SewnRange whole{panel, edge, 0, 1, length_of(cutout.edges[edge].points)};
      makeup.plies.push_back(strip_beside(cutout, whole, 0, depth, unused_name(pattern, cutout.panel.name + "_hem")));
      makeup.plies.back().inside = true;
    }
    for (const EdgePoint& button : use.buttons)
      makeup.trims.push_back(
          {Trim::button, panel, {cutout.point(button, half == 1)}, lesser(kSleeveButton, pattern.button_diameter)});
    for (const Trim::Kind kind : {Trim::stitches, Trim::bar_tack}) {
      for (const std::vector<EdgePoint>& line : kind == Trim::stitches ? use.topstitching : use.bar_tacks) {
        Trim& trim = makeup.trims.emplace_back(Trim{kind, panel});
        for (const EdgePoint& point : line) trim.points.push_back(cutout.point(point, half == 1));
      }
    }
  }
}

void add_closure(const PlannedClosure& closure, const std::array<std::vector<SewnRange>, 2>& sides,
                 const std::vector<Cutout>& cutouts, bool is_shut, Pattern& pattern) {
  if (sides[0].empty() || sides[1].empty()) return;
  std::vector<Trim>& trims = pattern.makeup.trims;
  const auto add_line = [&](Trim::Kind kind, int panel, const Polyline& line, double size) {
    if (const Polyline within = kept_within(pattern.panels[panel], line); within.size() > 1)
      trims.push_back({kind, panel, within, size});
  };
  for (const double share : closure.buttons) {
    // They are sewn to the under side, and show on the top one only through its holes.
    const PanelPoint at =
        is_shut ? point_along(sides[0], cutouts, share, 1e-4)
                : point_along(sides[1], cutouts, share, greater(closure.overlaps[1], closure.button_diameter));
    trims.push_back({Trim::button, at.panel, {at.at}, closure.button_diameter});
  }
  for (int side = 0; side < 2 && closure.zip; ++side) {
    for (const SewnRange& range : sides[side])
      add_line(Trim::zip, range.cutout, line_beside(cutouts[range.cutout], range, kZipWidth / 2), kZipWidth);
  }
  for (int side = 0; side < 2 && closure.laced && is_shut; ++side) {
    for (const SewnRange& range : sides[side])
      add_line(Trim::lace, range.cutout, lacing(cutouts[range.cutout], range, -closure.overlaps[side]), kLaceWidth);
  }
  for (const SewnRange& range : sides[0]) {
    const Cutout& cutout = cutouts[range.cutout];
    if (closure.fly_width > 0)
      add_line(Trim::stitches, range.cutout, fly_stitching(cutout, range, closure.fly_width), 0);
    const double overlap = closure.overlaps[0];
    if (!is_shut || overlap <= 0) continue;
    pattern.makeup.plies.push_back(
        strip_beside(cutout, range, -overlap, overlap, unused_name(pattern, cutout.panel.name + "_overlap")));
  }
}

void add_ply(const Design& design, const SeamPlan& plan, const PlannedPly& planned, const Cutout& host, int panel,
             Pattern& pattern) {
  constexpr double kMostOverhang = 0.008;
  const Cutout own(design, plan, planned.use, false);
  const Polyline drawn = outline_of(own.edges);
  const Bounds<Vec2d> box = bounds_of(drawn);
  const Vec2d at = planned.at ? own.point(*planned.at, false) : Vec2d{box.centre().x, box.high.y};
  const auto laid = [&](Vec2d offset) {
    offset = rotated(offset, planned.turn);
    return host.runs_backwards(planned.host.other_half) ? Vec2d{-offset.x, offset.y} : offset;
  };
  Ply ply{.name = planned.name,
          .panel = panel,
          .warp = laid(own.panel.grain.value_or(Vec2d{0, 1})),
          .inside = planned.inside,
          .fused = own.use().backing.fused};
  const Vec2d on = host.point(planned.on, planned.host.other_half);
  for (const Vec2d point : drawn) ply.outline.push_back(on + laid(point - at));
  if (signed_area(ply.outline) < 0) std::ranges::reverse(ply.outline);

  const std::optional<Vec2d> anchor = well_within(ply.outline, outline_of(pattern.panels[panel]));
  const double overhang = overhang_of(ply.outline, pattern, panel);
  if (!anchor || overhang > kMostOverhang) {
    throw InputError(plan.file, planned.place,
                     anchor ? fmt::format(R"("{}" hangs {:.0f} mm over a free edge of "{}")", ply.name, 1000 * overhang,
                                          host.panel.name)
                            : fmt::format(R"("{}" lies wholly off "{}")", ply.name, host.panel.name),
                     "move it with `on`, `at` and `turn_deg`, or trim it with `take_off_mm`");
  }
  if (unused_name(pattern, ply.name) != ply.name)
    throw InputError(plan.file, planned.place, fmt::format(R"(another piece is named "{}")", ply.name),
                     "rename one of them");
  ply.anchor = *anchor;
  pattern.makeup.plies.push_back(std::move(ply));
}

}  // namespace toile
