#include <algorithm>

#include "dressing/pattern/meshing/meshing.hpp"
#include "dressing/pattern/outline.hpp"

namespace toile {
namespace {

/// The fold moved to its left. An end that was on the outline, or has left the cloth, is on the outline again.
Fold moved(Fold fold, double distance, const Polyline& outline) {
  constexpr double kOnEdge = 0.001;
  const Vec2d along = normalized(fold.to - fold.from);
  for (Vec2d* end : {&fold.from, &fold.to}) {
    const bool was_on_edge = nearest_on(closed(outline), *end).distance < kOnEdge;
    *end += left_of(along) * distance;
    if (!was_on_edge && encloses(outline, *end)) continue;
    double shortest = 1e9;
    for (const auto& [a, b] : segments_of(closed(outline))) {
      const double across = cross(a - *end, along) / cross(along, b - a),
                   way = cross(a - *end, b - a) / cross(along, b - a);
      if (across >= 0 && across <= 1 && std::abs(way) < std::abs(shortest)) shortest = way;
    }
    *end = shortest < 1e9 ? *end + along * shortest : nearest_on(closed(outline), *end).point;
  }
  return fold;
}

}  // namespace

Pattern with_folds_spread(Pattern pattern, double edge_length) {
  constexpr double kClosestCreases = 0.75;  // of the edge length
  for (Panel& panel : pattern.panels) {
    std::vector<Fold> creases;
    std::size_t pressed = 0;
    for (std::size_t i = 0; i < panel.folds.size(); ++i) {
      const Fold& fold = panel.folds[i];
      const int gaps = static_cast<int>(lesser(fold.width / (kClosestCreases * edge_length), 100.0));
      for (int k = 0; k <= gaps; ++k) {
        creases.push_back(gaps == 0 ? fold : moved(fold, fold.width * (1.0 * k / gaps - 0.5), outline_of(panel)));
        creases.back().angle /= gaps + 1;
      }
      if (i + panel.rolls < panel.folds.size()) pressed = creases.size();
    }
    panel.rolls = creases.size() - pressed;
    panel.folds = std::move(creases);
  }
  return pattern;
}

}  // namespace toile
