// The tutorial's section 4, "Data-driven cloth simulator". Its collision hulls are ellipsoids with a flat back here.
// Its post-correction and its wrinkles are one regression, from the coarse mesh as it steps through the rehearsal to
// the barrier solver's cloth, so that the coarse mesh's own errors are learned too.
#pragma once

#include "sim/preview/drape.hpp"
#include "sim/preview/wrinkles.hpp"

namespace toile::sim::preview {

struct LearnedModel {
  CoarseMesh mesh;
  Wrinkles wrinkles;
};

LearnedModel learn(const Drape& drape, const Rehearsal& rehearsal);

}  // namespace toile::sim::preview
