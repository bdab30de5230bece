#pragma once

#include "sim/garment/wardrobe.hpp"

namespace toile::sim {

/// Where a movement that took the cloth to `flexed` folded it further than its fibres' friction holds, as at an elbow.
/// Panels are counted through all the garments.
std::vector<WornFold> folds_left_by(const Scene& scene, const std::vector<Vec3d>& flexed);

}  // namespace toile::sim
