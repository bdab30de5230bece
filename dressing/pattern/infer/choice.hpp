// The one global choice, as an integer program for GLPK: each cut is in at most one part, both of a pair or neither are
// used, each opening takes at most one part, and all hang from a single one that rests on the body.
#pragma once

#include "dressing/pattern/infer/links.hpp"

namespace toile::infer {

struct Choice {
  double score = 0;
  int root = 0;
  std::vector<Link> links;  ///< each after the one from which its upper part hangs
  /// By part: from 0 to 1, by how much the best choice that is sewn otherwise there falls short.
  std::map<int, double> confidence;
};

/// The best choice, and after it those that give its confidences, the best first. Empty if nothing can be worn.
std::vector<Choice> choose(const Cutting& cutting, const std::vector<Part>& parts, const std::vector<Link>& links);

}  // namespace toile::infer
