// All that uses CGAL's Mesh_3, which is slow to compile.
#pragma once

#include "core/geometry/tetrahedra.hpp"

namespace toile {

/// Points and cells only, each wound so that its volume is positive. Empty if it would take over `most_vertices`.
/// `surface` must be a closed manifold that does not cross itself.
Tetrahedra refine_inside(const Mesh& surface, double edge, int most_vertices);

}  // namespace toile
