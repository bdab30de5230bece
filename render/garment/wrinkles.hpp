// The wrinkles that are finer than the simulated mesh, each from its cause: the drape's compression, the folds that
// wear left, handling, and the thread's pull at seams and hems. Their sizes follow from the fabric. Their places are
// random and fixed on the pattern, so they do not flicker in an animation.
// The wavelength under tension is Cerda and Mahadevan's (2003, "Geometry and Physics of Wrinkling", Eq. 5); the bending
// length is Peirce's (1930, "The 'Handle' of Cloth as a Measurable Quantity"). The other factors were set by eye.
#pragma once

#include "render/garment/finishing.hpp"
#include "render/garment/outline.hpp"
#include "render/scene/wrinkle_map.hpp"

namespace toile {

/// `pieces` is what `pieces_of` gave.
WrinkleMap wrinkles_of(const FineMesh& mesh, const std::vector<int>& panel_of_face, const std::vector<int>& pieces,
                       const std::vector<OutlineEdge>& outline_edges, const Finish& finish);

/// Moves a surface's wrinkles into its vertex normals, as far as those can hold them, for viewers that have no map.
void emboss_wrinkles(RenderSurface& surface);

}  // namespace toile
