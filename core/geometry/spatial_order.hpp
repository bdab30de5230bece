#pragma once

#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

/// The leaves of a k-d tree, left to right, split so that each aligned run of 2, 4, 8... points is one of its nodes.
std::vector<int> spatial_order(const std::vector<Vec3d>& points);

}  // namespace toile
