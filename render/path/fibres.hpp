// The fibres of a ply, as a bump and a direction at a hit (Montazeri et al. 2020, §4).
#pragma once

#include "render/scene/ply_curves.hpp"
#include "render/scene/tracer.hpp"

namespace toile {

struct FibrePoint {
  Vec3f centre, outward;  ///< of the ply, and from there to the hit
  float radius;
  Vec3f normal, fibre;
  float shade;  ///< about 1 on the whole, and darker between fibres
  int colour;
};

/// `spread` is the width of a pixel; the bumps fade where that is wider than they are.
FibrePoint fibres_at(const PlyCurves& plies, const Hit& hit, float spread);

}  // namespace toile
