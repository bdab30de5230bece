// Flattening under a cutter's rules. Each piece comes as near as it can to the stretch that its patches ask for, as
// rigidly as possible (Liu et al. 2008; Bartle et al. 2016, §5), while seams keep their ease, straight edges stay
// straight, and smooth joints and corners on a fold keep their angles. The rules are stiff penalties, met by
// Gauss-Newton.
#pragma once

#include <memory>

#include "dressing/pattern/alter/twins.hpp"
#include "dressing/pattern/alter/warp.hpp"

namespace toile::alter {

class Reshaper {
 public:
  /// Keeps the first three by reference. The `twins` stay each other's mirror images.
  Reshaper(const Design& design, const SeamPlan& plan, const Worn& worn, const std::vector<Twins>& twins);
  Reshaper(const Reshaper&) = delete;
  Reshaper& operator=(const Reshaper&) = delete;
  ~Reshaper();

  /// A warp for each piece, starting from the last ones.
  const std::vector<Warp>& solve(const std::vector<Stretch>& stretches);
  /// Makes a piece give way less to the rules and to its neighbours, and starts again from the pieces as drawn.
  void stiffen(int piece);
  /// Of the patches, as last solved.
  std::vector<FlatCorners> corners() const;

 private:
  class System;
  std::unique_ptr<System> system_;
};

}  // namespace toile::alter
