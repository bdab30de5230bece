// The keys of a [[garment]] that only `toile fit` and `toile alter` act on.
#pragma once

#include <set>

#include "stages/job/table.hpp"

namespace toile::fitting {

/// Measures are "bust", "waist", "hip", "thigh", "upper arm", "hem" and "sleeve".
struct Wishes {
  Path drafted_for;
  bool symmetric = false;
  std::set<std::string> locked;
  std::map<std::string, double> changes;  ///< metres more, or longer

  double change(const std::string& measure) const { return changes.contains(measure) ? changes.at(measure) : 0; }
};

/// One for each garment.
std::vector<Wishes> read_wishes(const Table& job);

}  // namespace toile::fitting
