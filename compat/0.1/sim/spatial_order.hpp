#pragma once

#include "core/geometry/spatial_order.hpp"

namespace toile::sim {

using toile::spatial_order;

}  // namespace toile::sim
