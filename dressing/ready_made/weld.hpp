// Exporters split a garment's vertices along its seams, or at every face. The solver needs them whole.
#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

struct Welded {
  int vertices = 0, faces = 0;  ///< how many fewer there are
  double furthest = 0;          ///< that a vertex moved
};

/// Merges vertices that coincide, and free edges that abut across up to 1.5 mm. Faces that collapse, or that repeat
/// another as the back of a two-sided mesh does, are dropped. A mesh that needs none of this keeps its order.
Welded weld(Garment& garment);

}  // namespace toile
