// What may be one member of a ring: a cut, half of a symmetric one, or two that are sewn flat first, as a yoke and back
// are.
#pragma once

#include "dressing/pattern/infer/rings.hpp"

namespace toile::infer {

struct Sheet {
  Border border;
  CutSet cuts;
  /// Each cut, with the turn that takes it to the sheet's coordinates once it is mirrored if the sheet is.
  struct Laid {
    int cut = 0;
    double turn = 0;
    bool is_mirrored = false, is_half = false;
  };
  std::vector<Laid> laid;
  std::vector<Join> joins;
  double score = 0;
  int image = -1;        ///< the sheet that mirrors it, stretch for stretch
  bool is_half = false;  ///< so it is of no use without its image
  std::vector<Side> sides;
};

std::vector<Sheet> sheets_of(const Cutting& cutting);

}  // namespace toile::infer
