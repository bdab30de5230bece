#include "sim/impulses/collisions.hpp"

#include "sim/contact/ccd.hpp"
#include "sim/newton/contacts.hpp"

namespace toile::sim::impulses {

std::vector<Collision> find_collisions(State& state, const StepSettings& settings) {
  const Vec3d *before = state.x_before.data(), *x = state.x.data();
  Buffer<Float4> way(state.x.size());
  for_each(way.size(), [=, way = way.data()](int i) { way[i] = difference(x[i], before[i]); });
  find_pairs(state.broad, state.x_before, way, 1, state.colliders_move, static_cast<float>(settings.collider_reach));

  const Pair* pairs = state.broad.pairs.data();
  const int count = state.broad.pairs.size();
  const FloorGaps floor = floor_gaps(state, settings);
  Buffer<Collision> found;
  expand(count + (settings.floor ? state.cloth_vertices : 0), found, [&](int i, Emit<Collision>& emit) {
    if (i >= count) {
      const int vertex = i - count;
      const double now = floor.gap(vertex), radius = x[vertex].y - now, was = before[vertex].y - radius;
      if (was > 0 && now < minimum_separation(was, floor.max_gap(vertex))) {
        emit({{{vertex, -1, -1, -1}, PairKind::point_triangle, floor.max_gap(vertex), static_cast<float>(radius)},
              {1, 0, 0, 0},
              {0, 1, 0}});
      }
      return;
    }
    const Pair& pair = pairs[i];
    if (pair.is_clear != 0) return;
    Vec3d at[4], by[4];
    for (int k = 0; k < 4; ++k) {
      at[k] = before[pair.vertex[k]];
      by[k] = x[pair.vertex[k]] - at[k];
    }
    const double time = time_of_impact(pair.kind, at, by, pair.reach, 1, pair.offset);
    if (time >= 1) return;
    for (int k = 0; k < 4; ++k) at[k] += by[k] * time;
    const Closest closest = closest_points(pair.kind, at);
    const double* weight = closest.weight;
    emit({pair, {weight[0], weight[1], weight[2], weight[3]}, normalized(closest.offset)});
  });
  return found.download();
}

}  // namespace toile::sim::impulses
