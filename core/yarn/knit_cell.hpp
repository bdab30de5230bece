// One repeat of a knit at rest and under load: all that the shell solver and the renderer need of it.
#pragma once

#include "core/yarn/yarnwork.hpp"

namespace toile {

/// SI units. x is along the courses, which is the weft, and y along the wales.
struct KnitCell {
  /// Pulled one way, and free to narrow the other.
  struct Stretched {
    double stress, strain, narrowing;
    std::vector<Vec3f>
        moves;  ///< of each point, beyond the cell's own even stretch, and scaled back to its size at rest
  };

  Yarnwork rest;
  Vec2<int> stitches;  ///< needles and rows
  bool is_at_rest = false;
  double density = 0, thickness = 0;
  double back = 0;  ///< the depth of its wrong side, below z = 0
  std::array<std::vector<Stretched>, 2> stretched;
  double shear = 0;
  Vec2d bend;
  Vec2d curl;  ///< 1/m; positive where it rolls up with the face outside

  Vec2d gauge() const { return {rest.period.x / stitches.x, rest.period.y / stitches.y}; }
};

/// What the shell solver is given. The rest of a thick knit stands out from the face.
inline double shell_thickness(const KnitCell& cell) { return lesser(cell.thickness, 2e-3); }

}  // namespace toile
