#include "dressing/pattern/alter/relief.hpp"

namespace toile::alter {
namespace {

/// The greatest stretch, and its direction on the piece.
std::pair<double, Vec2d> greatest_of(const Stretch& stretch) {
  const Vec2d spread{(stretch.xx - stretch.yy) / 2, stretch.xy};
  return {(stretch.xx + stretch.yy) / 2 + norm(spread), rotated(Vec2d{1, 0}, std::atan2(spread.y, spread.x) / 2)};
}

Vec2d middle_of(const FlatCorners& corners) { return (corners[0] + corners[1] + corners[2]) / 3; }

}  // namespace

double strained_share(const Worn& worn, double strain) {
  double strained = 0, whole = 0;
  for (const Patch& patch : worn.patches) {
    const double area = std::abs(cross(patch.drawn[1] - patch.drawn[0], patch.drawn[2] - patch.drawn[0]));
    whole += area;
    if (greatest_of(patch.stretch()).first > 1 + strain) strained += area;
  }
  return strained / whole;
}

void add_relief(std::vector<Stretch>& relief, const Worn& model, const std::vector<FlatCorners>& corners,
                const Worn& tried, double comfortable) {
  // At its limit the cloth presses into the body, and lacks more than it shows.
  constexpr double kGain = 1.5;
  std::map<int, std::vector<std::pair<Vec2d, const Patch*>>> panels;
  for (const Patch& patch : tried.patches) panels[patch.panel].emplace_back(middle_of(patch.drawn), &patch);
  for (std::size_t face = 0; face < corners.size(); ++face) {
    const Vec2d middle = middle_of(corners[face]);
    std::pair<double, const Patch*> nearest{HUGE_VAL, nullptr};
    for (const auto& [place, patch] : panels[model.patches[face].panel]) {
      if (norm2(place - middle) < nearest.first) nearest = {norm2(place - middle), patch};
    }
    if (nearest.second == nullptr) continue;
    const auto [stretch, way] = greatest_of(nearest.second->stretch());
    if (!(stretch > 1 + comfortable)) continue;
    const double more = kGain * lesser(stretch - 1 - comfortable, 2 * comfortable);
    Stretch& own = relief[face];
    own = {own.xx + more * way.x * way.x, own.xy + more * way.x * way.y, own.yy + more * way.y * way.y};
  }
}

}  // namespace toile::alter
