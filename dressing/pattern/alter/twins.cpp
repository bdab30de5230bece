#include "dressing/pattern/alter/twins.hpp"

#include <algorithm>

namespace toile::alter {
namespace {

/// The line that reflects one piece into the other, if there is one.
std::optional<Vec2d> mirror_between(const Piece& one, const Piece& other, int turn) {
  constexpr double kAlike = 0.001;
  const int count = static_cast<int>(one.edges.size());
  const auto own = [&](int i) { return one.edges[i].points[0] - one.edges[0].points[0]; };
  const auto twin = [&](int i) {
    return other.edges[(turn - i + count) % count].points[0] - other.edges[turn].points[0];
  };
  Vec2d twice_the_angle;
  for (int i = 0; i < count; ++i) twice_the_angle += own(i) * twin(i).x + left_of(own(i)) * twin(i).y;
  const Vec2d mirror = rotated(Vec2d{1, 0}, turn_between({1, 0}, twice_the_angle) / 2);
  for (int i = 0; i < count; ++i) {
    const double length = length_of(other.edges[(turn - i - 1 + count) % count].points);
    if (norm(reflected(own(i), {Vec2d{}, mirror}) - twin(i)) > kAlike ||
        std::abs(length_of(one.edges[i].points) - length) > kAlike)
      return std::nullopt;
  }
  return mirror;
}

/// Where each corner of each piece hangs.
std::vector<std::vector<Vec3d>> hung_corners(const Design& design, const Worn& worn) {
  std::vector<std::vector<Vec3d>> hung;
  std::vector<std::vector<double>> distances;
  for (const Piece& piece : design.pieces) {
    hung.emplace_back(piece.edges.size());
    distances.emplace_back(piece.edges.size(), HUGE_VAL);
  }
  for (const Patch& patch : worn.patches) {
    for (std::size_t e = 0; e < hung[patch.piece].size(); ++e) {
      const double distance = norm(design.pieces[patch.piece].edges[e].points[0] - patch.drawn[0]);
      if (distance >= distances[patch.piece][e]) continue;
      distances[patch.piece][e] = distance;
      hung[patch.piece][e] = patch.hung[0];
    }
  }
  return hung;
}

}  // namespace

std::vector<Twins> twins_of(const Design& design, const Worn& worn) {
  constexpr double kAskew = 0.1;
  const std::vector<std::vector<Vec3d>> hung = hung_corners(design, worn);
  Bounds<Vec3d> all;
  std::vector<bool> is_worn(hung.size());
  for (const Patch& patch : worn.patches) {
    all.add(patch.hung[0]);
    is_worn[patch.piece] = true;
  }
  std::vector<Twins> found;
  for (int p = 0; p < std::ssize(hung); ++p) {
    const int count = static_cast<int>(hung[p].size());
    std::optional<Twins> best;
    double least = kAskew;
    for (int q = 0; q < std::ssize(hung); ++q) {
      for (int turn = 0; turn < count && std::ssize(hung[q]) == count && is_worn[p] && is_worn[q]; ++turn) {
        double apart = 0;
        for (int i = 0; i < count; ++i) {
          const Vec3d there = hung[q][(turn - i + count) % count];
          apart += norm(hung[p][i] - Vec3d{2 * all.centre().x - there.x, there.y, there.z}) / count;
        }
        const auto mirror = apart < least ? mirror_between(design.pieces[p], design.pieces[q], turn) : std::nullopt;
        if (mirror) std::tie(least, best) = std::pair(apart, Twins{{p, q}, turn, *mirror});
      }
    }
    if (best) found.push_back(*best);
  }
  return found;
}

}  // namespace toile::alter
