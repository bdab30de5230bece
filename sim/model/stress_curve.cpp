#include "sim/model/stress_curve.hpp"

namespace toile::sim {

MeasuredStress through_points(std::span<const Vec2d> points) {
  std::vector<Vec2d> line{{0, 0}};
  line.insert(line.end(), points.begin(), points.end());
  // As Visvalingam and Whyatt 1993 thin a line, but by the relative error in strain, which is what one sees.
  while (line.size() > StressCurve::kMostKnots + 2) {
    const auto error_without = [&](std::size_t i) {
      const Vec2d a = line[i - 1], b = line[i + 1];
      return std::abs(mix(a.x, b.x, (line[i].y - a.y) / (b.y - a.y)) / line[i].x - 1);
    };
    std::size_t least = 1;
    for (std::size_t i = 2; i + 1 < line.size(); ++i) least = error_without(i) < error_without(least) ? i : least;
    line.erase(line.begin() + static_cast<std::ptrdiff_t>(least));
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
