// Fills a closed surface with tetrahedra, by CGAL's Delaunay refinement (Alliez et al., "3D Mesh Generation"). Sharp
// edges are kept; the surface between them is meshed anew, and lies a little inside where it is convex.
#pragma once

#include <optional>

#include "core/error.hpp"
#include "core/geometry/tetrahedra.hpp"

namespace toile {

inline constexpr int kMostSolidVertices = 100'000;

/// With no `edge`, there are about five cells across. Throws InputError, naming `file`, unless the surface is closed
/// and does not cross itself.
Tetrahedra tetrahedralize(const Mesh& surface, std::optional<double> edge, const Path& file);

}  // namespace toile
