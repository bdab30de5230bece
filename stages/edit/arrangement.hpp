// The pieces round the standard mannequin, and where each drawn edge lies there.
#pragma once

#include <nlohmann/json.hpp>

#include "dressing/pattern/seams/plan.hpp"

namespace toile::edit {

/// In mm. `copies` has each image of a piece in the shell and, at even steps along each of its drawn edges, the length
/// that is `sewn` so far and the place it is `at`. `body` and `cloth` are meshes. What cannot be worked out is left
/// out, and `faults` says why.
nlohmann::json arrangement_data(const Design& design, const SeamPlan& plan);

}  // namespace toile::edit
