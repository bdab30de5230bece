// The loops in a tangle of lines that cross, overshoot, or end on one another. The lines are cut where they meet, and
// the outer face of that plane graph is peeled off again and again, so two pieces that share an edge come out as one.
#pragma once

#include <map>

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

struct Enclosure {
  Polyline points;              ///< the first is repeated
  std::map<int, double> parts;  ///< how much of which lines it runs along
};

/// A loose end is carried on to another within `gap`, or to a line within half of that.
std::vector<Enclosure> enclosures_in(const std::vector<Polyline>& lines, double gap, const Paper& paper);

}  // namespace toile::paper
