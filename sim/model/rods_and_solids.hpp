#pragma once

#include "sim/model/model.hpp"

namespace toile::sim {

/// Appends their vertices and elements to a model that holds the cloth's, and their primitives to `model.cloth`.
void add_rods_and_solids(const Scene& scene, Model& model);

}  // namespace toile::sim
