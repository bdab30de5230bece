// The pairs of segments that YarnEnergy looks at, which serve until some node has moved half their skin.
#include <algorithm>

#include "core/geometry/point_grid.hpp"
#include "core/parallel.hpp"
#include "sim/yarn/yarn_energy.hpp"

namespace toile::sim::yarn {

/// Those of the cells above and to the right, so that each pair is met once.
void YarnEnergy::add_images(const YarnState& state, std::vector<Segment>& segments, float reach) {
  const Bounds<Vec3d> own = bounds_of(std::span(state).first(state.size() - 1));
  const double margin =
      1.5 * reach / lesser(lesser(state.back().x, state.back().y), 1.0) + std::abs(load.shear) * reach;
  const Vec2<int> cells =
      Vec2d{(own.size().x + margin) / work_.period.x + 1, (own.size().y + margin) / work_.period.y}.as<int>();
  for (int up = 0; up <= cells.y; ++up) {
    for (int right = up == 0 ? 1 : -cells.x; right <= cells.x; ++right) {
      for (const Segment& segment : segments_) {
        const auto image = [&](int node) { return Node{nodes_[node].point, nodes_[node].cell + Vec2<int>{right, up}}; };
        const Node start = image(segment.node);
        const double x = state[start.point].x + start.cell.x * work_.period.x,
                     y = state[start.point].y + up * work_.period.y;
        if (x < own.low.x - margin || x > own.high.x + margin || y > own.high.y + margin) continue;
        if (nodes_.back().point != start.point || nodes_.back().cell != start.cell) nodes_.push_back(start);
        segments.push_back({static_cast<int>(nodes_.size()) - 1, up == 0 ? segment.thread : -1, segment.length,
                            segment.arc + right * thread_length_[segment.thread]});
        nodes_.push_back(image(segment.node + 1));
      }
    }
  }
}

/// Near each other along one thread, segments are in touch only if it bends sharply.
float YarnEnergy::reach_between(const Segment& a, const Segment& b) const {
  if (a.thread != b.thread) return 1;
  double gap = b.arc - a.arc - a.length;
  if (work_.threads[a.thread].ends == Thread::Ends::ring)
    gap = lesser(gap, thread_length_[a.thread] - b.arc - b.length + a.arc);
  return gap < 1e-3 ? 0 : static_cast<float>(lesser(0.6 * gap, 1.0));
}

/// Those in touch and those that soon may be. They are kept apart so that whole packs of the second are passed over.
[[gnu::flatten]] std::array<std::vector<YarnEnergy::Pair>, 2> YarnEnergy::sifted(
    const std::vector<Edge>& near, const std::vector<Segment>& segments) const {
  std::array<std::vector<Pair>, 2> pairs;
  const int count = static_cast<int>(near.size());
  for (int first = 0; first < count; first += 8) {
    const auto ends = [&](int side, int end) {
      return side_by_side(
          [&](int i) { return singles_[segments[near[lesser(first + i, count - 1)][side]].node + end]; });
    };
    const Pack3 from = ends(0, 0), other = ends(1, 0),
                offset = nearest_places(from - other, ends(0, 1) - from, ends(1, 1) - other).offset;
    const Float8 distances = root_of(dot(offset, offset));
    for (unsigned within = bits_of(distances < 1 + kPairSkin) & ((1U << lesser(count - first, 8)) - 1); within != 0;) {
      const int i = pop_bit(within);
      const Segment &a = segments[near[first + i][0]], &b = segments[near[first + i][1]];
      const float reach = reach_between(a, b);
      if (reach > 0 && distances[i] < reach + kPairSkin)
        pairs[distances[i] > 1.05F * reach].push_back({a.node, b.node, reach, a.length * b.length / 9});
    }
  }
  return pairs;
}

void YarnEnergy::find_pairs(const YarnState& state) {
  nodes_.resize(own_nodes_);
  place_nodes(state);
  const auto half_of = [&](const Segment& segment) {
    return static_cast<float>(norm(places_[segment.node + 1] - places_[segment.node]) / 2);
  };
  float longest = 0;
  for (const Segment& segment : segments_) longest = greater(longest, 2 * half_of(segment));
  std::vector<Segment> all = segments_;
  if (work_.is_cell()) add_images(state, all, 1 + kPairSkin + longest);
  place_nodes(state);
  std::vector<Vec3f> middles;
  std::vector<float> halves;
  for (const Segment& segment : all) {
    middles.push_back(unpacked(singles_[segment.node] + singles_[segment.node + 1]) / 2);
    halves.push_back(half_of(segment));
  }
  const PointGrid grid(middles, 1 + kPairSkin);

  // The longer of two segments finds the shorter, so that a few long ones do not widen every search.
  constexpr int kChunk = 1024;
  const int own = static_cast<int>(segments_.size()), count = static_cast<int>(all.size());
  std::vector<std::array<std::vector<Pair>, 2>> found((count + kChunk - 1) / kChunk);
  parallel_chunks(static_cast<int>(found.size()), [&](int chunk) {
    std::vector<Edge> near;
    for (int i = chunk * kChunk; i < lesser(count, (chunk + 1) * kChunk); ++i) {
      grid.around(middles[i], 1 + kPairSkin + 2 * halves[i], [&](int j) {
        const bool is_shorter = halves[j] < halves[i] || (halves[j] == halves[i] && j < i);
        if (is_shorter && lesser(i, j) < own) near.push_back({lesser(i, j), greater(i, j)});
      });
    }
    found[chunk] = sifted(near, all);
  });
  pairs_.clear();
  for (int kind = 0; kind < 2; ++kind) {
    for (const auto& some : found) pairs_.insert(pairs_.end(), some[kind].begin(), some[kind].end());
  }
  while (pairs_.size() % 8 != 0) pairs_.push_back({pairs_.back().a, pairs_.back().b, 0, 0});
  forces_.resize(pairs_.size() / 8);
  searched_at_ = places_;
}

}  // namespace toile::sim::yarn
