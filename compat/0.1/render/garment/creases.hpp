// Creases finer than the simulated mesh can buckle into. Each runs along the cloth's greatest stretch, and is deeper
// where the cloth is slack across it. Their places are random and fixed on the pattern, so they do not flicker in an
// animation. They are drawn to look right, and are not a result of the simulation.
#pragma once

#include "render/garment/subdivision.hpp"

namespace toile {

/// In metres above the sheet, for each vertex of the flat pattern. `piece_of_vertex` tells the panels apart.
std::vector<float> crease_heights(const FineMesh& mesh, const std::vector<int>& piece_of_vertex, double thickness);

}  // namespace toile
