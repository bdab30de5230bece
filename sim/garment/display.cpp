#include "sim/garment/display.hpp"

#include <algorithm>

#include "core/geometry/curves.hpp"

namespace toile::sim {
namespace {

constexpr double kBarRadius = 0.009, kWireRadius = 0.002, kClipRadius = 0.006;

/// Moves each garment along x to a place of its own, and gives how far. A tube is wider once it is flat.
std::vector<double> side_by_side(Wardrobe& wardrobe) {
  std::vector<Garment> garments = wardrobe.garments();
  std::vector<double> shifts;
  double width = 0;
  for (const Garment& garment : garments) {
    const Bounds<Vec3d> box = bounds_of(garment.mesh.points);
    const double own = box.size().x + 0.6 * box.size().z;
    shifts.push_back(width + own / 2 - box.centre().x);
    width += own;
  }
  for (int i = 0; i < std::ssize(garments); ++i) {
    shifts[i] -= width / 2;
    for (Vec3d& point : garments[i].mesh.points) point.x += shifts[i];
    wardrobe.set_points(i, garments[i].mesh.points);
  }
  return shifts;
}

Mesh tube(const std::vector<Vec3d>& points, double radius) {
  Curves curves{"", points, {std::vector<int>(points.size())}};
  std::iota(curves.lines[0].begin(), curves.lines[0].end(), 0);
  subdivide(curves, 0.02);
  const Mesh mesh = tubes_round(curves, radius);
  return {mesh.points, mesh.faces};
}

Mesh hook_from(Vec3d foot, double stem) {
  constexpr double kRadius = 0.022;
  std::vector<Vec3d> points{foot, foot + Vec3d{0, stem - 0.008, 0}};
  for (int degrees = -60; degrees <= 200; degrees += 20)
    points.push_back(foot +
                     Vec3d{kRadius * std::cos(radians(degrees)), stem + kRadius * (1 + std::sin(radians(degrees))), 0});
  return tube(points, kWireRadius);
}

/// False if the cloth does not lie over both shoulders.
bool hang_by_shoulders(const Mesh& cloth, const Shoulders& at, std::span<BoundaryCondition> holds, Hangers& hangers) {
  const auto is_on = [&](Vec3d point, int side) {
    const Vec3d run = at.tip[side] - at.neck[side];
    const double t = clamped(dot(point - at.neck[side], run) / norm2(run), 0.0, 0.9);
    const Vec3d off = point - (at.neck[side] + run * t);
    return std::abs(off.x) < 0.015 && std::abs(off.z) < 0.012 && std::abs(off.y) < 0.05;
  };
  for (int side = 0; side < 2; ++side) {
    if (std::ranges::none_of(cloth.points, [&](Vec3d point) { return is_on(point, side); })) return false;
  }
  // As a hanger's notches or flocking do, or a wide neck would slip off.
  for (std::size_t vertex = 0; vertex < cloth.points.size(); ++vertex) {
    if (is_on(cloth.points[vertex], 0) || is_on(cloth.points[vertex], 1))
      holds[vertex] = {cloth.points[vertex], {1, 0, 0}, 20, 0.008F, BoundaryCondition::on_plane};
  }
  // Under the skin, where there is no cloth.
  const Vec3d down{0, -2.2 * kBarRadius, 0}, middle = mix(at.neck[0], at.neck[1], 0.5) + down * 0.6;
  const auto tip = [&](int side) { return mix(at.tip[side], at.neck[side], 0.1) + down; };
  append(hangers.bars, tube({tip(0), at.neck[0] + down, middle, at.neck[1] + down, tip(1)}, kBarRadius));
  append(hangers.hooks, hook_from(middle, 0.07));
  return true;
}

/// Pulls the top edge out flat, with its front before its back.
void hang_by_clips(const Mesh& cloth, std::span<BoundaryCondition> holds, Hangers& hangers) {
  constexpr double kTopDepth = 0.12, kGap = 0.004, kDrop = 0.03;
  const double top = bounds_of(cloth.points).high.y;
  std::vector<int> rim;
  for (const EdgeFaces& edge : edges_of(cloth.faces)) {
    const Vec3d a = cloth.points[edge.ends[0]], b = cloth.points[edge.ends[1]];
    if (edge.faces[1] < 0 && a.y > top - kTopDepth && std::abs(a.y - b.y) < 0.7 * norm(a - b))
      rim.insert(rim.end(), edge.ends.begin(), edge.ends.end());
  }
  if (rim.empty())
    rim.push_back(static_cast<int>(std::ranges::max_element(cloth.points, {}, &Vec3d::y) - cloth.points.begin()));
  Bounds<Vec3d> box;
  for (const int vertex : rim) box.add(cloth.points[vertex]);
  // The ring is taken for an ellipse, and each point keeps its place along that.
  const Vec3d half = box.size() / 2 + Vec3d{1e-3, 0, 1e-3}, centre{box.centre().x, top, box.centre().z};
  const auto arc = [&](double angle) {
    double length = 0;
    for (int i = 0; i < 16; ++i)
      length += std::hypot(half.x * std::cos(angle * (i + 0.5) / 16), half.z * std::sin(angle * (i + 0.5) / 16));
    return length * angle / 16;
  };
  for (const int vertex : rim) {
    const Vec3d off = cloth.points[vertex] - centre;
    const double angle = std::atan2(off.x / half.x, std::abs(off.z) / half.z);
    holds[vertex] = {centre + Vec3d{0.98 * arc(angle), 0, std::copysign(kGap * std::sqrt(std::cos(angle)), off.z)},
                     {},
                     30,
                     0.008F,
                     BoundaryCondition::at_point};
  }
  const Vec3d across{arc(kPi / 2), 0, 0}, bar = centre + Vec3d{0, kDrop, 0};
  append(hangers.bars, tube({bar - across, bar + across}, 0.7 * kBarRadius));
  append(hangers.hooks, hook_from(bar, 0.04));
  for (const double side : {-0.75, 0.75}) {
    for (const double face : {-1, 1}) {
      append(hangers.hooks, tube({bar + across * side + Vec3d{0, 0.01, 0.007 * face},
                                  centre + across * side + Vec3d{0, -0.018, (kGap + kClipRadius) * face}},
                                 kClipRadius));
    }
  }
}

}  // namespace

Hangers hang_up(Wardrobe& wardrobe, const Shoulders& shoulders) {
  const std::vector<double> shifts = side_by_side(wardrobe);
  Hangers hangers;
  hangers.holds.resize(wardrobe.scene.cloth.points.size());
  std::size_t first = 0;
  std::vector<Garment> garments = wardrobe.garments();
  for (int i = 0; i < std::ssize(garments); ++i) {
    Mesh& cloth = garments[i].mesh;
    // All hang from one rail, clear of the floor.
    constexpr double kRise = 0.2;
    const double lift = shoulders.neck[0].y + kRise - bounds_of(cloth.points).high.y;
    for (Vec3d& point : cloth.points) point.y += lift;
    wardrobe.set_points(i, cloth.points);
    Shoulders moved = shoulders;
    for (int side = 0; side < 2; ++side) {
      for (Vec3d* point : {&moved.neck[side], &moved.tip[side]}) *point += Vec3d{shifts[i], lift, 0};
    }
    const std::span holds = std::span(hangers.holds).subspan(first, cloth.points.size());
    if (!hang_by_shoulders(cloth, moved, holds, hangers)) hang_by_clips(cloth, holds, hangers);
    first += cloth.points.size();
  }
  return hangers;
}

void lay_down(Wardrobe& wardrobe) {
  constexpr double kAboveFloor = 0.004;
  side_by_side(wardrobe);
  std::vector<Garment> garments = wardrobe.garments();
  for (int i = 0; i < std::ssize(garments); ++i) {
    std::vector<Vec3d>& points = garments[i].mesh.points;
    const Bounds<Vec3d> box = bounds_of(points);
    for (Vec3d& point : points) point = {point.x, point.z - box.low.z + kAboveFloor, box.centre().y - point.y};
    wardrobe.set_points(i, points);
  }
}

}  // namespace toile::sim
