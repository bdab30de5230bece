// Drag lines: where an altered garment is strained on the client, its pieces are let out along the strain.
#pragma once

#include "dressing/pattern/alter/worn.hpp"

namespace toile::alter {

/// The share of the cloth's area that is stretched by more than this in some direction.
double strained_share(const Worn& worn, double strain);

/// Adds to the `relief` of each of the model's patches what the nearest patch of `tried` is stretched beyond
/// `comfortable`. `corners` are where the model's patches lie on the pieces that were tried.
void add_relief(std::vector<Stretch>& relief, const Worn& model, const std::vector<FlatCorners>& corners,
                const Worn& tried, double comfortable);

}  // namespace toile::alter
