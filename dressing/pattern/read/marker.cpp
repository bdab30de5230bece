#include "dressing/pattern/read/marker.hpp"

#include <algorithm>

namespace toile {
namespace {

struct MarkerLoop {
  std::string layer;
  Polyline points;
  Bounds<Vec2d> box;
  double area;

  double fill() const { return area / (box.size().x * box.size().y); }
};

/// Largest first.
std::vector<MarkerLoop> marker_loops(const std::vector<DrawingEntity>& entities) {
  constexpr std::size_t kMostLoops = 500;
  std::vector<MarkerLoop> loops;
  for (const auto& [layer, line] : chain_by_layer(entities)) {
    const double area = std::abs(signed_area(line.points));
    if (line.is_closed() && area > 0) loops.push_back({layer, line.points, bounds_of(line.points), area});
  }
  std::ranges::stable_sort(loops, std::greater<>(), &MarkerLoop::area);
  loops.resize(std::min(loops.size(), kMostLoops));
  return loops;
}

/// A rectangular piece holds its own sewing line, or a pocket or two. A border holds outlines from end to end.
bool is_border(const MarkerLoop& frame, const std::vector<MarkerLoop>& loops) {
  if (frame.fill() < 0.995) return false;
  const double slack = 0.005 * norm(frame.box.size());
  std::vector<const MarkerLoop*> laid;
  Bounds<Vec2d> reach;
  double covered = 0;
  for (const MarkerLoop& loop : loops) {
    const Vec2d room = lesser(loop.box.low - frame.box.low, frame.box.high - loop.box.high);
    const bool is_parallel = loop.fill() > 0.95 && lesser(loop.box.size().x / frame.box.size().x,
                                                          loop.box.size().y / frame.box.size().y) > 0.7;
    if (&loop == &frame || is_parallel || loop.area < 0.005 * frame.area) continue;
    const Vec2d centre = centroid_of(loop.points);
    if (lesser(room.x, room.y) < -slack) continue;
    if (std::ranges::any_of(laid, [&](const MarkerLoop* other) { return encloses(other->points, centre); })) continue;
    laid.push_back(&loop);
    reach.add(loop.box.low);
    reach.add(loop.box.high);
    covered += loop.area;
  }
  const bool any_shaped = std::ranges::any_of(laid, [](const MarkerLoop* loop) { return loop->fill() < 0.93; });
  const double span = greater(reach.size().x / frame.box.size().x, reach.size().y / frame.box.size().y);
  return span > 0.6 && covered > (any_shaped && laid.size() > 1 ? 0.15 : 0.35) * frame.area &&
         (any_shaped || laid.size() > 1);
}

}  // namespace

bool remove_borders(std::vector<DrawingEntity>& entities) {
  constexpr std::size_t kMostBorders = 20;
  const std::vector<MarkerLoop> loops = marker_loops(entities);
  const std::size_t before = entities.size();
  for (std::size_t i = 0; i < std::min(loops.size(), kMostBorders); ++i) {
    const MarkerLoop& frame = loops[i];
    if (frame.area < 0.2 * loops[0].area || !is_border(frame, loops)) continue;
    const auto is_its_vertex = [&](Vec2d point) {
      return std::ranges::any_of(frame.points,
                                 [&](Vec2d own) { return norm(own - point) < 3e-4 * norm(frame.box.size()); });
    };
    std::erase_if(entities, [&](const DrawingEntity& entity) {
      return entity.layer == frame.layer && entity.points.size() > 1 &&
             std::ranges::all_of(entity.points, is_its_vertex);
    });
  }
  return entities.size() < before;
}

}  // namespace toile
