#include "sim/preview/layer_order.hpp"

#include <algorithm>

namespace toile::sim::preview {
namespace {

constexpr float kDeepest = 0.025F;     // from which a vertex is brought back
constexpr float kUnderCover = 0.005F;  // where there is room, since the folds of two meshes do not match
constexpr float kLeastRoom = 0.001F;

}  // namespace

template <class Visit>
void LayerOrder::for_feet(const Surface& surface, const std::vector<Float4>& points, const std::vector<int>& patches,
                          const Visit& visit) const {
  const float radius = greater(kDeepest, surface.longest_usual_edge());
  parallel_for(static_cast<int>(patches.size()), 32, [&](int i) {
    const int patch = patches[i];
    Float4 low = points[patches_[patch][0]], high = low;
    for (const int vertex : patches_[patch]) {
      low = lowest(low, points[vertex]);
      high = highest(high, points[vertex]);
    }
    thread_local std::vector<int> leaves;
    surface.gather({low, low}, {high, high}, radius, leaves);
    for (const int vertex : patches_[patch]) {
      if (const std::optional<Foot> foot = surface.foot(leaves, points[vertex], radius)) visit(vertex, *foot);
    }
  });
}

LayerOrder::LayerOrder(const Drape& drape)
    : patches_(drape.members), sheet_(drape.sheet), rest_(drape.points), moves_(rest_.size()), rooms_(drape.rooms) {
  for (int patch = 0; patch < std::ssize(patches_); ++patch) {
    if (!patches_[patch].empty()) all_patches_.push_back(patch);
  }
  for (int garment = drape.garments() - 1; garment > 0; --garment) {
    const Mesh mesh = drape.garment(garment);
    const int first = drape.first_vertex[garment];
    Cover& cover =
        covers_.emplace_back(Cover{{mesh.points, mesh.faces}, first, std::vector<float>(first, -kUnderCover)});
    std::ranges::copy_if(all_patches_, std::back_inserter(cover.patches_under),
                         [&](int patch) { return patches_[patch][0] < first; });
    for (int vertex = 0; vertex < cover.surface.size(); ++vertex) {
      if (dot3(cover.surface.normal(vertex), drape.normals[first + vertex]) < 0) cover.surface.reverse(vertex);
    }
    cover.surface.place_at(std::span(rest_).subspan(first));
    // What stood out in the drape, as a shirt's collar may, is meant to.
    for_feet(cover.surface, rest_, cover.patches_under, [&](int vertex, const Foot& foot) {
      if (foot.height > 0 && !cover.surface.is_on_border(foot.vertex)) cover.highest[vertex] = HUGE_VALF;
    });
  }
}

void LayerOrder::tuck_under(const Cover& cover, std::vector<Float4>& points) {
  constexpr float kApartInDrape = 0.2F;  // such as a sleeve and the side that it has come to lie against
  for_feet(cover.surface, points, cover.patches_under, [&](int vertex, const Foot& foot) {
    float excess = foot.height - cover.highest[vertex];
    if (excess <= 0 || length(rest_[vertex] - rest_[cover.first_vertex + foot.vertex]) > kApartInDrape) return;
    // Past a hem the cloth rises again by degrees.
    const Float4 offset = points[vertex] - cover.surface.path(foot.vertex).to;
    const float aside = length(offset - foot.normal * dot3(offset, foot.normal));
    if (cover.surface.is_on_border(foot.vertex)) excess *= clamped(2 * (1 - aside / kDeepest), 0.F, 1.F);
    points[vertex] -= foot.normal * excess;
  });
}

void LayerOrder::lift(const Skin& skin, const std::vector<int>& patches, float spare, std::vector<Float4>& points) {
  std::ranges::fill(moves_, Float4{});
  for_feet(skin.surface, points, patches, [&](int vertex, const Foot& foot) {
    const float depth = greater(rooms_[vertex] - spare, kLeastRoom) - foot.height;
    if (depth > 0) points[vertex] += moves_[vertex] = foot.normal * depth;
  });
}

std::vector<int> LayerOrder::spread_moves(const std::vector<int>& patches, std::vector<Float4>& points) {
  std::vector<int> moved;
  std::ranges::copy_if(patches, std::back_inserter(moved), [&](int patch) {
    return std::ranges::any_of(patches_[patch], [&](int i) { return dot3(moves_[i], moves_[i]) > square(kLayerGap); });
  });
  const auto excess = [&](int i) { return moves_[i] * greater(1 - kLayerGap / (length(moves_[i]) + 1e-9F), 0.F); };
  for (const int patch : moved) {
    for (const int vertex : patches_[patch]) {
      const float share = 1 / (static_cast<float>(sheet_[vertex].size()) + 1);
      for (const Arc& arc : sheet_[vertex]) points[vertex] += (excess(arc.to) - excess(vertex)) * share;
    }
  }
  return moved;
}

void LayerOrder::restore(const Skin& skin, bool floor, std::vector<Float4>& points) {
  constexpr int kSpreadings = 2;
  std::vector<int> patches = all_patches_;
  lift(skin, patches, 0, points);
  for (int round = 0; round < kSpreadings; ++round) lift(skin, patches = spread_moves(patches, points), 0, points);
  for (Cover& cover : covers_) {
    cover.surface.place_at(std::span(points).subspan(cover.first_vertex));
    tuck_under(cover, points);
    lift(skin, cover.patches_under, kLayerGap / 2, points);
  }
  for (Float4& point : points) point[1] = floor ? greater(point[1], kLeastRoom) : point[1];
}

}  // namespace toile::sim::preview
