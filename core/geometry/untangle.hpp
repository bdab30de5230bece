// Takes the crossings out of cloth that has no history to say which layer belongs where.
#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

struct Untangled {
  std::size_t crossings = 0;  ///< pairs of triangles, at first
  std::vector<Vec3d> knots;   ///< where any are left
};

/// Moves the points until the cloth crosses neither itself nor `obstacle`. Cloth that has no crossing is not touched.
Untangled untangle(Mesh& cloth, const Mesh& obstacle);

}  // namespace toile
