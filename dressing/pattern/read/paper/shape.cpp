#include "dressing/pattern/read/paper/shape.hpp"

#include <algorithm>

namespace toile::paper {

double area_of(const Box& box) { return box.empty ? 0 : box.size().x * box.size().y; }

bool meet(const Box& a, const Box& b) {
  return !a.empty && !b.empty && a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y &&
         b.low.y <= a.high.y;
}

Box common(const Box& a, const Box& b) {
  return meet(a, b) ? Box{greater(a.low, b.low), lesser(a.high, b.high), false} : Box{};
}

Box grown(Box box, double margin) {
  return {box.low - Vec2d{margin, margin}, box.high + Vec2d{margin, margin}, box.empty};
}

bool holds(const Box& box, Vec2d point) { return meet(box, {point, point, false}); }

bool is_rectilinear(const Polyline& line) {
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2d step = line[i] - line[i - 1];
    if (lesser(std::abs(step.x), std::abs(step.y)) > 2e-3 * norm(step)) return false;
  }
  return true;
}

bool is_rectangle(const Polyline& line) {
  const double box = area_of(bounds_of(line));
  return line.size() > 4 && line.front() == line.back() && box > 0 && std::abs(signed_area(line)) > 0.998 * box;
}

bool is_straight(const Polyline& line) { return norm(line.back() - line.front()) > 0.9999 * length_of(line); }

Polyline turning_points(const Polyline& line) {
  Polyline kept{line.front()};
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    if (std::abs(turn_between(line[i] - kept.back(), line[i + 1] - line[i])) > radians(0.5)) kept.push_back(line[i]);
  }
  kept.push_back(line.back());
  return kept;
}

Polyline samples_of(const Polyline& line, int count) {
  const double step = length_of(line) / count;
  Polyline samples;
  double next = step / 2;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double length = norm(line[i] - line[i - 1]);
    for (; next < length && std::ssize(samples) < count; next += step)
      samples.push_back(mix(line[i - 1], line[i], next / length));
    next -= length;
  }
  samples.resize(count, line.back());
  return samples;
}

Shape::Shape(Stroke closed_stroke, const Paper& on)
    : Stroke(std::move(closed_stroke)),
      box(bounds_of(points)),
      area(std::abs(signed_area(points))),
      length(length_of(points)),
      samples(samples_of(points, 48)),
      paper(&on) {}

bool Shape::has(Vec2d point) const {
  paper->spend(1);
  if (!holds(box, point)) return false;
  paper->spend(points.size());
  return encloses(points, point);
}

Nearest Shape::nearest(Vec2d point) const {
  paper->spend(2.0 * points.size());
  return nearest_on(points, point);
}

double Shape::depth(Vec2d point) const { return nearest(point).distance * (has(point) ? 1 : -1); }

double Shape::share_of(const Polyline& others) const {
  const Box near = grown(box, kMm);
  const auto is_in = [&](Vec2d point) { return holds(near, point) && (has(point) || nearest(point).distance < kMm); };
  paper->spend(others.size());
  return double(std::ranges::count_if(others, is_in)) / others.size();
}

bool lies_in(const Shape& inner, const Shape& outer) {
  outer.paper->spend(2);
  return inner.area <= outer.area && meet(inner.box, outer.box) && outer.share_of(inner.samples) > 0.6;
}

bool coincide(const Shape& a, const Shape& b) {
  constexpr double kSame = 0.3 * kMm;
  a.paper->spend(2);
  return norm(a.box.low - b.box.low) + norm(a.box.high - b.box.high) < 4 * kSame &&
         std::ranges::all_of(a.samples, [&](Vec2d point) { return b.nearest(point).distance < kSame; });
}

bool are_stacked(const Shape& a, const Shape& b) {
  a.paper->spend(2);
  if (lesser(a.area, b.area) < 0.5 * greater(a.area, b.area) ||
      area_of(common(a.box, b.box)) < 0.5 * greater(area_of(a.box), area_of(b.box)))
    return false;
  // Two slanting pieces may lie side by side in one box.
  constexpr int kSteps = 12;
  int in_both = 0, in_either = 0;
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const int row = i / kSteps;
    const Vec2d point = a.box.low + Vec2d{a.box.size().x * (i + 0.5) / square(kSteps),
                                          a.box.size().y * (i % kSteps + (row + 0.5) / kSteps) / kSteps};
    const bool in_a = a.has(point), in_b = b.has(point);
    in_both += int(in_a && in_b);
    in_either += int(in_a || in_b);
  }
  return in_both > 0.45 * in_either;
}

bool crosses(const Polyline& samples, const Shape& shape) {
  constexpr double kClear = 2 * kMm;
  const auto any = [&](bool inside) {
    return std::ranges::any_of(
        samples, [&](Vec2d point) { return shape.has(point) == inside && shape.nearest(point).distance > kClear; });
  };
  return any(true) && any(false);
}

double parallel_share(const Shape& outer, const Shape& inner) {
  constexpr double kWidestAllowance = 65 * kMm, kStep = 2 * kMm;
  constexpr int kCount = 120;
  const auto strays = [&](Vec2d point) { return outer.depth(point) < -1.5 * kMm; };
  if (std::ranges::count_if(inner.samples, strays) > 3) return 0;
  int steady = 0, counted = 0;
  for (int i = 0; i < kCount; ++i) {
    const auto distance = [&](double step) {
      return outer.nearest(point_at(inner.points, inner.length * (i + 0.5) / kCount + step)).distance;
    };
    const double here = distance(0),
                 drift = lesser(std::abs(distance(-kStep) - here), std::abs(distance(kStep) - here)) / kStep;
    // A dart leaves the outline squarely, and says nothing either way.
    if (here > kWidestAllowance || drift > 0.85) continue;
    ++counted;
    steady += int(drift < 0.03);
  }
  const auto is_followed = [&](Vec2d point) { return inner.nearest(point).distance < kWidestAllowance; };
  return double(steady) / greater(counted, 1) * std::ranges::count_if(outer.samples, is_followed) /
         outer.samples.size();
}

}  // namespace toile::paper
