// How a body moves once it is dressed. Skin may pass through itself where limbs fold or meet.
#pragma once

#include <functional>
#include <string>

#include "dressing/body/source.hpp"

namespace toile {

enum class StillPose : std::uint8_t { dressing, arms_down, arms_out, arms_forward, arms_up, stride, sitting, natural };

/// A file or else a still pose.
struct MotionSource {
  Path motion;  ///< BVH, glTF, FBX, or a folder with a mesh for each frame
  StillPose pose = StillPose::dressing;
  std::string clip;  ///< of a glTF or FBX file; empty for its longest
  double start_seconds = 0, lead_in_seconds = 1;
  double sequence_fps = 30;
  bool in_place = false, loop = false;

  bool moves() const { return !motion.empty() || pose != StillPose::dressing; }
};

struct BodyMotion {
  /// From the dressing pose, at rest, to the start of the motion or to the still pose; 0 if the body never moves.
  double lead_in_seconds = 0;
  /// When the body comes to rest, lead-in included; infinite for a loop.
  double end_seconds = 0;
  /// The body's vertices, continuous in time: exactly the dressing pose at 0, and held after the end.
  std::function<std::vector<Vec3d>(double seconds)> points_at;
};

/// `body` is what `make_body` gave for `source`. The result refers to none of the arguments.
BodyMotion make_motion(const Body& body, const BodySource& source, const MotionSource& motion);

/// The walk from which a learned preview learns, where the user gives none.
BodyMotion make_built_in_walk(const Body& body);

}  // namespace toile
