#include "sim/preview/patches.hpp"

#include <algorithm>
#include <queue>

namespace toile::sim::preview {
namespace {

/// Dijkstra's search, as far as it lowers `distance`.
template <class Visit>
void spread(const Graph& graph, int from, std::vector<float>& distance, const Visit& visit) {
  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  queue.emplace(distance[from] = 0, from);
  while (!queue.empty()) {
    const auto [far, vertex] = queue.top();
    queue.pop();
    if (far > distance[vertex] || !visit(vertex, far)) continue;
    for (const Arc& arc : graph[vertex]) {
      if (far + arc.length < distance[arc.to]) queue.emplace(distance[arc.to] = far + arc.length, arc.to);
    }
  }
}

/// Each next centre is the vertex furthest from all before it.
std::vector<int> farthest_points(const Graph& graph, float radius) {
  std::vector<float> distance(graph.size(), HUGE_VALF);
  std::priority_queue<std::pair<float, int>> farthest;
  for (int vertex = 0; vertex < graph.size(); ++vertex) farthest.emplace(HUGE_VALF, vertex);
  std::vector<int> centres;
  while (!farthest.empty() && farthest.top().first > radius) {
    const auto [far, vertex] = farthest.top();
    farthest.pop();
    if (far > distance[vertex]) {
      farthest.emplace(distance[vertex], vertex);
      continue;
    }
    spread(graph, centres.emplace_back(vertex), distance, [](int, float) { return true; });
  }
  return centres;
}

Blend blend_of(std::vector<Arc>& centres, float reach) {
  std::ranges::stable_sort(centres, {}, &Arc::length);
  const float none_from = (centres.size() > kBlended ? centres[kBlended].length : reach) + 1e-5F;
  Blend blend{};
  float total = 0;
  for (int k = 0; k < kBlended; ++k) {
    const bool is_there = k < std::ssize(centres);
    blend.index[k] = centres[is_there ? k : 0].to;
    total += blend.weight[k] = is_there ? square(1 - centres[k].length / none_from) : 0;
  }
  for (float& weight : blend.weight) weight /= total;
  return blend;
}

}  // namespace

Graph::Graph(std::span<const Vec3d> points, std::span<const Edge> edges) : arcs_(points.size()) {
  for (const auto& [a, b] : edges) {
    const auto length = static_cast<float>(norm(points[a] - points[b]));
    arcs_[a].push_back({b, length});
    arcs_[b].push_back({a, length});
  }
}

std::vector<Arc> Graph::within(int from, float radius) const {
  thread_local std::vector<float> distance;
  distance.resize(arcs_.size(), HUGE_VALF);
  std::vector<Arc> found;
  spread(*this, from, distance, [&](int vertex, float far) {
    found.push_back({vertex, far});
    return far <= radius;
  });
  for (const Arc& arc : found) distance[arc.to] = HUGE_VALF;
  std::erase_if(found, [&](const Arc& arc) { return arc.length > radius; });
  return found;
}

std::vector<Edge> sides_of(const std::vector<Triangle>& faces) {
  std::vector<Edge> sides;
  for (const EdgeFaces& edge : edges_of(faces)) sides.push_back(edge.ends);
  return sides;
}

Patches divide(const Graph& graph, float radius) {
  Patches patches{farthest_points(graph, radius)};
  const float reach = 2.5F * radius;
  std::vector<std::vector<Arc>> near(graph.size());
  for (int patch = 0; patch < std::ssize(patches.centres); ++patch) {
    for (const Arc& arc : graph.within(patches.centres[patch], reach)) near[arc.to].push_back({patch, arc.length});
  }
  for (std::vector<Arc>& centres : near) patches.blends.push_back(blend_of(centres, reach));
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Arc& arc : graph[vertex]) {
      if (patches.of(vertex) < patches.of(arc.to)) patches.borders.push_back({patches.of(vertex), patches.of(arc.to)});
    }
  }
  std::ranges::sort(patches.borders);
  patches.borders.erase(std::unique(patches.borders.begin(), patches.borders.end()), patches.borders.end());
  return patches;
}

}  // namespace toile::sim::preview
