// Every garment is made of tubes. A ring is one way of sewing some cuts side by side into a tube, and stands it
// upright.
#pragma once

#include <bitset>

#include "dressing/pattern/infer/scores.hpp"

namespace toile::infer {

using CutSet = std::bitset<128>;

/// Where a cut is in a ring.
struct Stance {
  int cut = 0;
  Vec2d up;          ///< on the cut's own face
  double round = 0;  ///< of its middle; for a symmetric cut that is looked at in halves, of each half
  bool other_half = false;
};

struct Ring {
  CutSet cuts;
  std::vector<Stance> stances;
  std::vector<Join> joins;  ///< each upright seam has its upward side first
  /// Both loops have their points in upright coordinates. The top is walked to the left, and the bottom to the right.
  Border top, bottom;
  double score = 0, height = 0, area = 0;
  int members = 0;
  bool is_mirrored = false;  ///< about where it starts
  std::array<double, 2> flare{
      1e9, -1e9};            ///< the least and the most of any member: the logarithm of its bottom over its top
  double against_grain = 0;  ///< how many of its cuts have their grain running round it
};

/// The likeliest rings, each both ways up.
std::vector<Ring> find_rings(const Cutting& cutting);

}  // namespace toile::infer
