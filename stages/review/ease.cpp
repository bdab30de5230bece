#include "stages/review/ease.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "core/geometry/cloth_section.hpp"

namespace toile::review {
namespace {

constexpr double kShiftStep = 0.005, kLooseShare = 0.25, kLeastTurnOfOpen = 0.7, kLowWaist = 0.08;

struct TapePosition {
  std::string place;
  Plane plane;  ///< on the standing body, with its normal upwards
  PartSet parts;
  std::vector<BodyPart> outside;  ///< a line of cloth round one of these as well is not this girth
  double needed_share;
  double farthest_shift;
  bool keeps_girth = false;  ///< the body's girth is that of the usual place, wherever the garment's is taken
};

/// Where `measure_body` puts its tapes.
std::vector<TapePosition> tape_positions(const Landmarks& at) {
  const std::vector arms{BodyPart::left_arm, BodyPart::right_arm};
  // A low waistband is still what holds trousers up.
  const double lowest_waist = lesser(-kLowWaist, 0.8 * (at.hips.y - at.waist.y));
  std::vector<TapePosition> positions{{"bust", level_plane(at.bust.y), kAllButArms, arms, 0.055, -0.12, true},
                                      {"waist", level_plane(at.waist.y), kAllButArms, arms, 0.015, lowest_waist},
                                      {"hip", level_plane(at.hips.y), kAllButArms, arms, 0.04, 0.06}};
  for (int side = 0; side < 2; ++side) {
    const Plane thigh = level_plane(at.crotch.y - 0.02 * at.crown.y);
    positions.push_back({"thigh", thigh, {leg_part(side)}, {leg_part(1 - side)}, 0.06, -0.1});
  }
  for (int side = 0; side < 2; ++side) {
    const Limb& arm = at.arms[side];
    const Plane plane{mix(arm.root, arm.middle, 0.55), normalized(arm.root - arm.middle)};
    positions.push_back({"upper arm", plane, {arm_part(side)}, {BodyPart::trunk}, 0.1, 0.08});
  }
  return positions;
}

/// Cuts end to end.
using SectionCurve = std::vector<SectionCut>;

void reverse(SectionCut& cut) {
  std::swap(cut.edges[0], cut.edges[1]);
  std::swap(cut.ends[0], cut.ends[1]);
}

std::vector<SectionCurve> lines_of(const std::vector<SectionCut>& cuts) {
  std::multimap<Edge, int> at_edge;
  for (int i = 0; i < std::ssize(cuts); ++i) {
    for (const Edge& edge : cuts[i].edges) at_edge.emplace(edge, i);
  }
  std::vector<bool> used(cuts.size());
  const auto extend = [&](SectionCurve& line) {
    while (true) {
      const Edge last = line.back().edges[1];
      const auto [first, end] = at_edge.equal_range(last);
      const auto next = std::find_if(first, end, [&](const auto& entry) { return !used[entry.second]; });
      if (next == end) return;
      used[next->second] = true;
      if (line.emplace_back(cuts[next->second]).edges[0] != last) reverse(line.back());
    }
  };
  std::vector<SectionCurve> lines;
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    if (used[i]) continue;
    used[i] = true;
    SectionCurve& line = lines.emplace_back(1, cuts[i]);
    extend(line);
    std::ranges::reverse(line);
    std::ranges::for_each(line, reverse);
    extend(line);
  }
  return lines;
}

double winding_number(const SectionCut& cut, const Vec3d& centre, const Vec3d& normal) {
  const Vec3d from = cut.ends[0] - centre, to = cut.ends[1] - centre;
  return std::atan2(dot(cross(from, to), normal), dot(from, to)) / (2 * kPi);
}

double winding_number(const SectionCurve& line, const Vec3d& centre, const Vec3d& normal) {
  double turns = 0;
  for (const SectionCut& cut : line) turns += winding_number(cut, centre, normal);
  return std::abs(turns);
}

/// An open line counts if it ends at an opening, which runs across the tape; not at a hem, which runs along it.
bool goes_round(const SectionCurve& line, const Mesh& cloth, const Plane& plane) {
  const auto is_opening = [&](const Edge& edge) {
    return std::abs(dot(normalized(cloth.points[edge[1]] - cloth.points[edge[0]]), plane.normal)) > 0.8;
  };
  const Edge first = line.front().edges[0], last = line.back().edges[1];
  return winding_number(line, plane.point, plane.normal) > kLeastTurnOfOpen &&
         (first == last || (is_opening(first) && is_opening(last)));
}

bool encloses(const SectionCurve& line, const Body& body, const Plane& plane, BodyPart part) {
  const std::vector<Vec3d> points = section_points(body, plane, {part});
  const auto inside = [&](const Vec3d& point) { return winding_number(line, point, plane.normal) > 0.5; };
  return 2 * std::ranges::count_if(points, inside) > std::ssize(points);
}

/// A buttoned front goes round more than once, and the overlap gives no room.
void drop_overlap(SectionCurve& line, const Plane& plane) {
  if (line.front().edges[0] == line.back().edges[1]) return;
  for (double over = winding_number(line, plane.point, plane.normal) - 1; over > 0 && line.size() > 1;
       line.pop_back()) {
    const double last = std::abs(winding_number(line.back(), plane.point, plane.normal));
    if (last > over) {
      line.back().flat_length *= 1 - over / last;
      return;
    }
    over -= last;
  }
}

Plane carried_plane(const Tape& tape, const Wearer& wearer) {
  std::vector<Vec3d> points;
  Plane plane{tape.centre, {}};
  for (const Vec3d& point : tape.points)
    plane.point += (points.emplace_back(wearer.carried(point)) - point) / static_cast<double>(tape.points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    plane.normal += cross(points[i] - plane.point, points[(i + 1) % points.size()] - plane.point);
  return {plane.point, normalized(plane.normal)};
}

std::optional<EaseRow> measure_at(const TapePosition& position, const Mesh& cloth, const Maps& maps,
                                  const Wearer& wearer) {
  const auto tape_at = [&](double shift) {
    return tape_round(wearer.standing, {position.plane.point + position.plane.normal * shift, position.plane.normal},
                      position.parts);
  };
  for (int step = 0; step * kShiftStep <= std::abs(position.farthest_shift); ++step) {
    const double shift = std::copysign(step * kShiftStep, position.farthest_shift);
    const Tape tape = tape_at(shift);
    if (tape.points.size() < 3) continue;
    const Plane plane = carried_plane(tape, wearer);
    std::optional<EaseRow> innermost;
    for (SectionCurve& line : lines_of(cuts_through(cloth, plane.point, plane.normal))) {
      const auto takes_in = [&](BodyPart part) { return encloses(line, wearer.posed, plane, part); };
      if (!goes_round(line, cloth, plane) || std::ranges::any_of(position.outside, takes_in)) continue;
      drop_overlap(line, plane);
      const double body = position.keeps_girth ? tape_at(0).girth : tape.girth;
      EaseRow row{position.place, body, 0, position.needed_share * body, shift + 0.0, 0, 0};
      for (const SectionCut& cut : line) {
        row.cloth += cut.flat_length;
        if (maps.stretch.empty()) continue;
        for (const int vertex : cloth.faces[cut.face]) {
          row.stretch += maps.stretch[vertex] * cut.flat_length / 3;
          if (maps.has_loads()) row.pressure += maps.values[kPressure][vertex] * cut.flat_length / 3;
        }
      }
      row.stretch /= row.cloth;
      row.pressure /= row.cloth;
      if (!innermost || row.cloth < innermost->cloth) innermost = row;
    }
    if (innermost) return innermost;
  }
  return {};
}

}  // namespace

bool EaseRow::is_low_waist() const { return place == "waist" && shift < -kLowWaist - kShiftStep / 2; }

std::string EaseRow::verdict() const {
  if (ease() < needed) return ease() < 0 ? "stretched" : "tight";
  return ease() < needed + kLooseShare * body ? "fits" : "loose";
}

std::vector<EaseRow> ease_rows(const Mesh& cloth, const Maps& maps, const Wearer& wearer) {
  std::vector<EaseRow> rows;
  for (const TapePosition& position : tape_positions(wearer.standing.landmarks)) {
    const std::optional<EaseRow> row = measure_at(position, cloth, maps, wearer);
    if (!row) continue;
    if (rows.empty() || rows.back().place != row->place) {
      rows.push_back(*row);
    } else if (row->ease() < rows.back().ease()) {
      rows.back() = *row;
    }
  }
  return rows;
}

}  // namespace toile::review
