// A pocket or facing is exported as a piece of its own. Where a garment crosses itself such a piece passes in and out
// of its shell all over, so it is not untangled: it becomes a ply, which is laid on the shell again afterwards.
#pragma once

#include "core/geometry/mesh.hpp"
#include "core/makeup.hpp"

namespace toile {

/// The faces of each separate piece of cloth.
std::vector<std::vector<int>> pieces_of(const Mesh& cloth);

/// Takes out of the garment each small piece that lies flat on the rest, the largest first. It needs flat coordinates.
std::vector<Ply> take_plies(Garment& garment);

}  // namespace toile
