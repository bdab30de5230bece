#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::impulses {

/// A pair, or a vertex and the floor, that meets on the way from `x_before` to `x`.
struct Collision {
  Pair pair;         ///< with the floor, the last three vertices are -1
  double weight[4];  ///< of the closest points, when they meet
  Vec3d normal;

  /// Along that normal, between those points.
  double gap(const Vec3d* x) const {
    double sum = -pair.offset;
    for (int k = 0; k < 4; ++k) sum += pair.vertex[k] < 0 ? 0 : weight[k] * dot(normal, x[pair.vertex[k]]);
    return sum;
  }
};

/// Also leaves the pairs that are near at `x` in the broad phase.
std::vector<Collision> find_collisions(State& state, const StepSettings& settings);

}  // namespace toile::sim::impulses
