// From courses to loose yarn that is linked as the knitting says, and nowhere touches itself.
#pragma once

#include "core/error.hpp"
#include "core/yarn/yarnwork.hpp"
#include "dressing/knit/knitting.hpp"

namespace toile::knit {

/// Lengths are in plain loops.
struct Threading {
  double changeover = 0.16;  ///< the yarn that it takes to pass from a knit to a purl
  int points_per_loop = 20;
  bool in_rings = false;  ///< closes each two courses of a piece into a ring, so that it has linking numbers
};

/// A repeat gives a cell. Throws InputError, naming `file`, for knitting that makes no fabric.
Yarnwork threaded(const Knitting& knitting, const Threading& threading, const Path& file);

}  // namespace toile::knit
