#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

/// A solid. The surface's vertices come first among the points, and its faces look outwards.
struct Tetrahedra {
  std::vector<Vec3d> points;
  std::vector<std::array<int, 4>> cells;
  std::vector<Triangle> surface;
  int surface_points = 0;

  Mesh skin() const { return {{points.begin(), points.begin() + surface_points}, surface}; }
};

}  // namespace toile
