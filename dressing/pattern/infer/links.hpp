// The seams that run round the body, each of which hangs one part from an opening of another.
#pragma once

#include "dressing/pattern/infer/parts.hpp"

namespace toile::infer {

struct Link {
  int upper = 0, end = 0, lower = 0;  ///< parts, and which of the upper one's ends
  double score = 0;
  int turn = 0;  ///< where seams join whole edges: the stretch of the lower part's top that meets the opening's first
  std::vector<int> gores;  ///< if the lower part is of cuts that are alike, their order as its top is walked
};

/// The ring with its gores in the link's order.
Ring with_gores(Ring ring, const std::vector<int>& gores);

std::vector<Link> links_of(const Cutting& cutting, const std::vector<Part>& parts);

}  // namespace toile::infer
