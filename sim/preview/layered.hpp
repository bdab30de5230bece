// The tutorial's section 3, "Hybrid approach using geometric and physics-based deformations". Its layers are found
// from the drape. Its discs and catenaries for sleeves, and its hemispheres for the trunk, are one model here: a ball
// round each skinned place, in which the springs let the cloth hang.
#pragma once

#include "sim/preview/coarse_cloth.hpp"
#include "sim/preview/drape.hpp"

namespace toile::sim::preview {

CoarseMesh layered_mesh(const Drape& drape);

/// Of the nodes, by the borders between their patches.
Graph graph_of_patches(const Drape& drape);

}  // namespace toile::sim::preview
