// A body as five tubes of tape measures, which answer to those of any other body landmark by landmark. A point of cloth
// is carried from one to the other at the same distance from the tape, which keeps its ease (after Brouet et al. 2012).
// Limbs are not moved, only resized, so the two bodies need not stand alike.
#pragma once

#include "dressing/body/body.hpp"

namespace toile::alter {

enum TubeName { kTrunk, kLeftArm, kRightArm, kLeftLeg, kRightLeg, kTubeCount };

inline bool is_arm(int tube) { return tube == kLeftArm || tube == kRightArm; }

/// Piecewise linear, through knots whose first numbers rise; level beyond them.
using Knots = std::vector<std::array<double, 2>>;
double value_at(const Knots& knots, double place);

struct Tube {
  static constexpr int kSpokes = 32;
  struct Station {
    double level = 0;  ///< along the axis, which points up the body or towards the shoulder
    double tilt = 0;   ///< how much higher its left end is than that
    Vec2d centre;
    std::array<double, kSpokes> radii{};
    std::array<double, kSpokes> legs{};  ///< below the hips, of a tape round both; elsewhere the same as `radii`
    double girth = 0;
  };

  Vec3d origin, left, axis, front;
  std::vector<Station> stations;  ///< rising

  double level_of(const Vec3d& point) const { return dot(point - origin, axis); }
  /// Counted in stations, with a fraction. `leftwards` is from -1 to 1.
  double index_of(double level, double leftwards = 0) const;
  double level_at(double index, double leftwards = 0) const;
  double girth_at(double index) const;
};

using Tubes = std::array<Tube, kTubeCount>;

/// `symmetric` gives both sides their mean.
Tubes tubes_of(const Body& body, bool symmetric);

/// The narrowest and fullest places of a trunk are vague. Each is moved a little towards the level that it has on
/// the other body, as a share of the way from crotch to neck.
Tubes steadied(Tubes tubes, const Tubes& other);

/// What is let out or taken up on one tube, beyond what the two bodies ask for. Levels are those of the first body.
struct Letting {
  Knots girth;
  double from = 1, hem = 0;      ///< the levels between which length is added
  double length = 0, front = 0;  ///< at the hem: all round; and more in front, with as much less behind
  /// Below this level a full skirt does not follow the body. So much of it grows by a share of its own width instead.
  double waist = 0, freedom = 0, fullness = 0;
  double skirt = 0;  ///< 1 if the cloth goes round both legs
};

/// With `keeps_level`, only the girth changes.
Vec3d carried(const Vec3d& point, const Tube& from, const Tube& to, const Letting& letting, bool is_limb,
              bool keeps_level);

}  // namespace toile::alter
