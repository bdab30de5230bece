#include "dressing/pattern/alter/cage.hpp"

#include <algorithm>

namespace toile::alter {

Cage::Cage(const Piece& piece) {
  constexpr double kSpacing = 0.025;
  for (int e = 0; e < std::ssize(piece.edges); ++e) {
    const int count = clamped(static_cast<int>(length_of(piece.edges[e].points) / kSpacing), 4, 24);
    for (int i = 0; i < count; ++i) posts.push_back({e, static_cast<double>(i) / count});
  }
  points = posts_on(piece);
}

std::vector<double> Cage::weights(Vec2d point) const {
  const std::size_t count = points.size();
  std::vector<double> weights(count);
  double total = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = (i + 1) % count;
    const Vec2d a = points[i] - point, b = points[j] - point;
    const double to_a = norm(a), to_b = norm(b), opening = to_a * to_b + dot(a, b);
    if (opening <= 1e-10 * to_a * to_b || lesser(to_a, to_b) < 1e-9) {
      std::ranges::fill(weights, 0);
      weights[j] = to_a / greater(to_a + to_b, 1e-30);
      weights[i] = 1 - weights[j];
      return weights;
    }
    const double half_tangent = cross(a, b) / opening;
    weights[i] += half_tangent / to_a;
    weights[j] += half_tangent / to_b;
    total += half_tangent * (1 / to_a + 1 / to_b);
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

Polyline Cage::posts_on(const Piece& other) const {
  Polyline moved;
  for (const auto& [edge, share] : posts) moved.push_back(point_on(other.edges[edge], share));
  return moved;
}

Vec2d Cage::carried(Vec2d point, const Polyline& moved_posts) const {
  const std::vector<double> shares = weights(point);
  for (std::size_t i = 0; i < shares.size(); ++i) point += (moved_posts[i] - points[i]) * shares[i];
  return point;
}

bool is_straight(const PieceEdge& edge) {
  constexpr double kWobble = 0.0003;
  return std::ranges::all_of(edge.points, [&](Vec2d point) {
    return norm(nearest_on_segment(edge.points.front(), edge.points.back(), point) - point) < kWobble;
  });
}

}  // namespace toile::alter
