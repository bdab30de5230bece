// A standing body in the world frame: metres, Y up, soles at y = 0, facing +Z, the wearer's left at +X.
#pragma once

#include <array>
#include <cstdint>

#include "core/mesh.hpp"

namespace toile {

enum class BodyPart : std::uint8_t { trunk, neck, head, left_arm, right_arm, left_leg, right_leg };

/// Joint centres, inside the flesh: shoulder, elbow, wrist and fingertip, or hip, knee, ankle and toe tip.
struct Limb {
  Vec3d root, middle, end, tip;
};

/// Points on the body's centre line, each the middle of the level section of its name.
struct Landmarks {
  Vec3d crown, chin, neck_base, armpit, bust, underbust, waist, hips, crotch;
  std::array<Limb, 2> arms, legs;  ///< left, then right
};

struct Body {
  Mesh mesh;  ///< wound outward
  std::vector<BodyPart> part_of_vertex;
  Landmarks landmarks;
};

}  // namespace toile
