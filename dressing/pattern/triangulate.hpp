#pragma once

#include "core/mesh.hpp"
#include "dressing/pattern/outline.hpp"

namespace toile {

/// Points that must be vertices and segments that must be edges, none of them crossing.
struct Frame {
  Polyline points;
  std::vector<Edge> border;   ///< closed loops, with the cloth on their left
  std::vector<Edge> creases;  ///< with cloth on both sides
};

/// CGAL's constrained Delaunay triangulation of `points`, which begin with the frame's, cut to the frame's border.
std::vector<Triangle> triangulate(const Frame& frame, const Polyline& points);

/// Adds evenly spaced points after the frame's own, and gives near-equilateral triangles. No segment is split.
std::vector<Triangle> fill_frame(const Frame& frame, double edge_length, Polyline& points);

}  // namespace toile
