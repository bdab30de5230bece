#include "sim/model/stress_curve.hpp"

#include <tuple>

namespace toile::sim {

MeasuredStress through_points(std::span<const Vec2d> points) {
  // As Douglas and Peucker 1973 thin a line, but by the relative error in stress.
  std::vector<Vec2d> line{{0, 0}, points.back()};
  while (line.size() < StressCurve::kMostKnots + 2) {
    double worst = 1e-6;
    std::size_t before = 0, next = 1;
    Vec2d added;
    for (const Vec2d& point : points) {
      while (line[next].x < point.x) ++next;
      const Vec2d a = line[next - 1], b = line[next];
      const double error = std::abs(mix(a.y, b.y, (point.x - a.x) / (b.x - a.x)) / point.y - 1);
      if (error > worst) std::tie(worst, before, added) = std::tuple(error, next, point);
    }
    if (before == 0) break;
    line.insert(line.begin() + static_cast<std::ptrdiff_t>(before), added);
  }
  MeasuredStress measured{line[1].y / line[1].x, {}};
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    const Vec2d rise = line[i + 1] - line[i];
    measured.curve.knots[measured.curve.count++] = {static_cast<float>(line[i].x),
                                                    static_cast<float>(rise.y / rise.x / measured.modulus)};
  }
  return measured;
}

std::vector<Vec2d> stiffening_to(Vec2d point, double linearity) {
  // A line and a cubic, whose own linearities are 1 and a half.
  const double initial_share = clamped(2 * linearity - 1, 0.05, 1.0);
  constexpr int kPoints = 8;
  std::vector<Vec2d> points;
  for (int i = 1; i <= kPoints; ++i) {
    const double share = static_cast<double>(i) / kPoints;
    points.push_back({point.x * share, point.y * mix(share * share * share, share, initial_share)});
  }
  return points;
}

}  // namespace toile::sim
