#pragma once

#include "core/geometry/mesh.hpp"
#include "dressing/pattern/pattern.hpp"

namespace toile {

struct PanelMesh {
  std::vector<Vec2d> points;
  std::vector<Triangle> faces;  ///< counter-clockwise
  /// For each of the panel's edges, from its start to its end. An edge far shorter than the mesh's has one vertex only.
  std::vector<std::vector<int>> edge_vertices;
  std::vector<std::vector<int>> fold_vertices;  ///< for each of the panel's folds, in order along it
  /// For each of the pattern's buttons, the vertices of its `a` and `b`; -1 for one that is on another panel.
  std::vector<std::array<int, 2>> button_vertices;
  std::vector<std::vector<Edge>> dart_stitches;  ///< for each of the panel's closed darts
};

inline constexpr double kMostTriangles = 2e7;

/// Each round fold as so many parallel creases as a mesh of this fineness can hold.
Pattern with_folds_spread(Pattern pattern, double edge_length);

/// One mesh for each panel, with a mean edge of `edge_length`. The two sides of a seam get the same number of vertices.
/// Throws InputError if that would take more than kMostTriangles.
std::vector<PanelMesh> mesh_panels(const Pattern& pattern, double edge_length);

}  // namespace toile
