#include "dressing/placement/proxy.hpp"

#include <algorithm>

namespace toile::placement {
namespace {

constexpr int kSectionPoints = 360;

struct Between {
  int index;
  double share;
};

Between locate(const std::vector<double>& lengths, double along) {
  along -= lengths.back() * std::floor(along / lengths.back());
  const int index = std::clamp(static_cast<int>(std::ranges::upper_bound(lengths, along) - lengths.begin()) - 1, 0,
                               kSectionPoints - 1);
  return {index, (along - lengths[index]) / (lengths[index + 1] - lengths[index])};
}

/// Three meanders round the equator, drawn on a Mercator map with a heading that swings by `swing` either way. That
/// spreads the curvature more evenly than a sine wave does.
std::vector<Vec3d> meander(double swing) {
  constexpr int kFlutes = 3;
  std::vector<Vec2d> map{{0, 0}};
  for (int i = 0; i < kSectionPoints; ++i) {
    map.push_back(map.back() + rotated(Vec2d{1, 0}, swing * std::cos(2 * kPi * kFlutes * (i + 0.5) / kSectionPoints)));
  }
  std::vector<Vec3d> line;
  for (const Vec2d& step : map) {
    const Vec2d at = step * (2 * kPi / map.back().x);
    line.push_back(Vec3d{std::sin(at.x), std::sinh(at.y), std::cos(at.x)} / std::cosh(at.y));
  }
  return line;
}

template <class Point>
std::vector<double> lengths_along(const std::vector<Point>& line) {
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < line.size(); ++i) lengths.push_back(lengths.back() + norm(line[i] - line[i - 1]));
  return lengths;
}

}  // namespace

void Proxy::measure() {
  lengths_ = lengths_along(section_);
  period_ = lengths_.back();
}

Proxy Proxy::cylinder(const Axis& axis, double perimeter, double aspect) {
  Proxy proxy;
  proxy.axis = axis;
  for (int i = 0; i <= kSectionPoints; ++i) {
    const double angle = 2 * kPi * i / kSectionPoints;
    proxy.section_.push_back({aspect * std::sin(angle), std::cos(angle)});
  }
  proxy.measure();
  for (Vec2d& point : proxy.section_) point *= perimeter / proxy.period_;
  proxy.measure();
  return proxy;
}

Proxy Proxy::cone(const Axis& axis, double spread) {
  Proxy proxy;
  proxy.axis = axis;
  proxy.period_ = spread;
  constexpr double kWidestSwing = 1.9;  // beyond it, the flutes would touch
  for (double low = 0, high = kWidestSwing; spread > 2 * kPi && high - low > 1e-7;) {
    proxy.flutes_ = meander((low + high) / 2);
    proxy.lengths_ = lengths_along(proxy.flutes_);
    (proxy.lengths_.back() < spread ? low : high) = (low + high) / 2;
  }
  return proxy;
}

Vec3d Proxy::wrap(Unrolled at) const {
  if (!flutes_.empty()) {
    const auto [index, share] = locate(lengths_, at.round);
    const Vec3d ray = normalized(mix(flutes_[index], flutes_[index + 1], share));
    return axis.origin - (axis.left() * ray.x + axis.up * ray.y + axis.front * ray.z) * at.up;
  }
  if (is_cone()) {
    const double opening = period_ / (2 * kPi);
    const Vec3d outward = rotated(axis.front, axis.up, at.round / opening);
    return axis.origin - (outward * opening - axis.up * std::sqrt(1 - square(opening))) * at.up;
  }
  const auto [index, share] = locate(lengths_, at.round);
  const Vec2d point = mix(section_[index], section_[index + 1], share);
  return axis.origin + axis.left() * point.x + axis.front * point.y + axis.up * at.up;
}

Proxy Proxy::widened(double distance) const {
  Proxy wider = *this;
  if (is_cone()) {
    wider.axis.origin += axis.up * (distance * 2 * kPi / period_);
    return wider;
  }
  for (int i = 0; i <= kSectionPoints; ++i) {
    const Vec2d along = section_[(i + 1) % kSectionPoints] - section_[(i + kSectionPoints - 1) % kSectionPoints];
    wider.section_[i] += left_of(normalized(along)) * distance;
  }
  wider.measure();
  return wider;
}

double Proxy::round_on(const Proxy& parallel, double round) const {
  if (is_cone()) return round;
  const auto [index, share] = locate(lengths_, round);
  return mix(parallel.lengths_[index], parallel.lengths_[index + 1], share);
}

bool Proxy::contains(const Vec3d& point, double margin) const {
  const Vec3d offset = point - axis.origin;
  const Vec2d across{dot(offset, axis.left()), dot(offset, axis.front)};
  if (is_cone()) {
    const double opening = std::min(1.0, period_ / (2 * kPi));
    return norm(across) * std::sqrt(1 - square(opening)) + dot(offset, axis.up) * opening < -margin;
  }
  return square(across.x / (half_width() - margin)) + square(across.y / (section_[0].y - margin)) < 1;
}

double Proxy::half_width() const { return is_cone() ? 0 : section_[kSectionPoints / 4].x; }

}  // namespace toile::placement
