// Runs of edges with a direction of their own, which the proposal cuts, joins and sews to each other.
#pragma once

#include <vector>

namespace toile::inline proposing {

struct EdgeRange {
  int piece = 0;
  int edge = 0;             ///< an index into the piece's unfolded edges
  double from = 0, to = 1;  ///< shares of that edge, in the order of the walk
  double length = 0;
  bool second = false;  ///< on the mirrored one of a pair
};

using Chain = std::vector<EdgeRange>;

double length_of(const Chain& chain);
Chain reversed(Chain chain);
/// Parts of one edge that follow each other become one link again.
Chain operator+(Chain a, const Chain& b);
/// The cut moves to a corner if one is near.
std::pair<Chain, Chain> halves_of(const Chain& chain);

/// Cuts two chains that are to be sewn, from the same end, wherever both have a corner.
std::vector<std::pair<Chain, Chain>> matched(const Chain& a, const Chain& b);

}  // namespace toile::inline proposing
