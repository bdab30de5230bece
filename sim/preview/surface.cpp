#include "sim/preview/surface.hpp"

#include <algorithm>

#include "core/geometry/spatial_order.hpp"

namespace toile::sim::preview {
namespace {

BoxTree tree_of_points(const std::vector<Vec3d>& points) {
  std::vector<Primitive> ordered;
  for (const int vertex : spatial_order(points)) ordered.push_back({{vertex}});
  return {ordered, 1, std::vector<int>(points.size())};
}

}  // namespace

std::vector<Float4> as_packed(std::span<const Vec3d> points) {
  std::vector<Float4> all(points.size());
  std::ranges::transform(points, all.begin(), [](const Vec3d& point) { return packed(point.as<float>()); });
  return all;
}

Surface::Surface(const std::vector<Vec3d>& points, const std::vector<Triangle>& faces)
    : paths_(points.size()),
      normals_(points.size()),
      sense_(points.size(), 1),
      wedges_{std::vector<int>(points.size() + 1), std::vector<Edge>(3 * faces.size())},
      on_border_(points.size()),
      tree_(tree_of_points(points)) {
  for (const Triangle& face : faces) {
    for (const int vertex : face) ++wedges_.start[vertex];
  }
  for (int vertex = 0; vertex < size(); ++vertex) wedges_.start[vertex + 1] += wedges_.start[vertex];
  for (const Triangle& face : faces) {
    for (int k = 0; k < 3; ++k) wedges_.items[--wedges_.start[face[k]]] = {face[(k + 1) % 3], face[(k + 2) % 3]};
  }
  std::vector<double> lengths{0};
  for (const EdgeFaces& edge : edges_of(faces)) {
    lengths.push_back(norm(points[edge.ends[0]] - points[edge.ends[1]]));
    if (edge.faces[1] < 0) on_border_[edge.ends[0]] = on_border_[edge.ends[1]] = true;
  }
  const auto usual = lengths.begin() + std::ssize(lengths) * 19 / 20;
  std::ranges::nth_element(lengths, usual);
  edge_ = static_cast<float>(*usual);
  place_at(as_packed(points));
}

void Surface::move_to(std::span<const Float4> points) {
  for (int vertex = 0; vertex < size(); ++vertex) paths_[vertex] = {paths_[vertex].to, points[vertex]};
  refit();
}

void Surface::place_at(std::span<const Float4> points) {
  for (int vertex = 0; vertex < size(); ++vertex) paths_[vertex] = {points[vertex], points[vertex]};
  refit();
}

void Surface::stop() {
  for (Trajectory& path : paths_) path.from = path.to;
  tree_.refit(paths_.data());
}

void Surface::refit() {
  for_each(size(), [this](int vertex) {
    const Float4 at = paths_[vertex].to;
    Float4 area{};
    for (int i = wedges_.start[vertex]; i < wedges_.start[vertex + 1]; ++i)
      area += cross3(paths_[wedges_.items[i][0]].to - at, paths_[wedges_.items[i][1]].to - at);
    normals_[vertex] = unit(area) * sense_[vertex];
  });
  tree_.refit(paths_.data());
}

void Surface::gather(const Trajectory& low, const Trajectory& high, float margin, std::vector<int>& leaves) const {
  MovingBox box;
  for (int k = 0; k < 3; ++k) {
    box.low[k] = low.from[k] - margin;
    box.low[k + 3] = low.to[k] - margin;
    box.high[k] = high.from[k] + margin;
    box.high[k + 3] = high.to[k] + margin;
  }
  leaves.clear();
  tree_.view().for_leaves(box, 0, [&](int leaf) { leaves.push_back(leaf); });
}

std::optional<Foot> Surface::foot(std::span<const int> leaves, Float4 point, float radius, float share) const {
  const BoxTreeView& tree = tree_.view();
  Float8 least = Float8{} + square(radius);
  Int8 leaf_of = Int8{} - 1;
  for (const int leaf : leaves) {
    const Float8* at = tree.packs[leaf].low;
    Float8 distance2{};
    for (int k = 0; k < 3; ++k) distance2 += square((share == 1 ? at[k + 3] : mix(at[k], at[k + 3], share)) - point[k]);
    const Int8 is_nearer = distance2 < least;
    leaf_of = is_nearer ? Int8{} + leaf : leaf_of;
    least = is_nearer ? distance2 : least;
  }
  int lane = 0;
  for (int other = 1; other < kTreeWidth; ++other) lane = least[other] < least[lane] ? other : lane;
  if (leaf_of[lane] < 0) return {};
  const int nearest = tree.primitive[leaf_of[lane] * kTreeWidth + lane].vertex[0];

  // A mean of the neighbours' planes, each turned halfway to the mean normal, which is exact on a sphere.
  Float4 normals{}, offsets{}, heights{};
  float total = 0;
  const float above = square(dot3(point - mix(paths_[nearest].from, paths_[nearest].to, share), normals_[nearest]));
  const auto count = [&](int vertex) {
    const Float4 offset = point - mix(paths_[vertex].from, paths_[vertex].to, share);
    const float weight = square(1e-4F / (greater(dot3(offset, offset) - above, 0.F) + 1e-6F));
    normals += normals_[vertex] * weight;
    offsets += offset * weight;
    heights += offset * normals_[vertex] * weight;
    total += weight;
  };
  count(nearest);
  for (int i = wedges_.start[nearest]; i < wedges_.start[nearest + 1]; ++i) count(wedges_.items[i][0]);
  const Float4 normal = unit(normals);
  return Foot{normal, nearest, sum3(heights + offsets * normal) / (2 * total)};
}

}  // namespace toile::sim::preview
