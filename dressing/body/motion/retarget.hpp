// Copies the directions of a clip's bones, not its joints' places: a foot slides a little where the proportions differ.
#pragma once

#include "dressing/body/motion/clip.hpp"
#include "dressing/body/motion/posing.hpp"

namespace toile {

struct Retargeted {
  std::vector<RigPose> poses;
  double frame_seconds;
};

/// Begins at `motion.start_seconds`, at the origin and facing +Z.
Retargeted retarget(const Clip& clip, const Rig& rig, const MotionSource& motion);

/// Throws InputError if the motion is over before it is to start.
void check_start(const MotionSource& motion, double seconds);

}  // namespace toile
