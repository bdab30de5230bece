// The seams that part a ring's openings: over the shoulders, under the crotch, and along raglan sleeves.
#pragma once

#include "dressing/pattern/infer/parts.hpp"

namespace toile::infer {

struct Pinch {
  double score = 0;
  std::vector<Join> joins;
  std::vector<Border> loops;  ///< armholes, or the ends of legs or of raglan sleeves
  Border neck;
  double front = 0;      ///< where the ring's centre front probably is; else it is opposite
  double certainty = 0;  ///< the score of that
  std::vector<const Ring*> sleeves;
};

/// The best with two shoulders, and the best with one.
std::vector<Pinch> shoulders_of(const Cutting& cutting, const Ring& ring);
std::optional<Pinch> crotch_of(const Cutting& cutting, const Ring& ring);
std::optional<Pinch> raglans_of(const Cutting& cutting, const Ring& ring, const std::vector<const Ring*>& sleeves);

}  // namespace toile::infer
