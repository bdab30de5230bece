#pragma once

#include "core/mesh.hpp"
#include "dressing/pattern/pattern.hpp"

namespace toile {

struct PanelMesh {
  std::vector<Vec2d> points;
  std::vector<Triangle> faces;                  ///< counter-clockwise
  std::vector<std::vector<int>> edge_vertices;  ///< for each of the panel's edges, from its start to its end
};

/// One mesh for each panel, with a mean edge of `edge_length`. The two sides of a seam get the same number of vertices.
std::vector<PanelMesh> mesh_panels(const Pattern& pattern, double edge_length);

}  // namespace toile
