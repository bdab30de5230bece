// Friction between the yarns, which makes a fabric unbend and unshear along another curve than it bent (Kawabata 1980;
// Miguel et al. 2013, "Modeling and Estimation of Internal Friction in Cloth"). It is a spring that slips at a fixed
// load, where theirs is Dahl's smooth one, so the loop's corners are sharp; and nothing creeps.
#pragma once

#include "sim/model/model.hpp"

namespace toile::sim {

/// Under the 50 m⁻¹ and the 0.5° at which KES reads the widths of the loops.
inline constexpr float kSlipCurvature = 20, kSlipShear = 0.004F;

/// The part of a change in shear that the friction's spring takes.
TOILE_HD inline float held_shear(float change) { return clamped(change, -kSlipShear, kSlipShear); }

struct PlateFriction {
  Vec3f held;  ///< the part of the change in the tilts that the spring takes
  Vec3f moments;
};

TOILE_HD inline PlateFriction plate_friction(const RestPlate& plate, const Vec3f& change) {
  const Vec3f moments{dot(plate.sticking[0], change), dot(plate.sticking[1], change), dot(plate.sticking[2], change)};
  const float energy = dot(moments, change);
  const float share = energy > plate.yield ? std::sqrt(plate.yield / energy) : 1;
  return {change * share, moments * share};
}

}  // namespace toile::sim
