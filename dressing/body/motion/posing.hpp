// From the directions in which limbs should point to a rig's pose, whatever pose its body was dressed in.
#pragma once

#include "dressing/body/motion/motion.hpp"
#include "dressing/body/motion/rig.hpp"

namespace toile {

struct LimbAim {
  Vec3d upper, lower;
  Vec3d hinge;  ///< the axis about which the lower bone bends from the upper, by the right-hand rule
};

/// All in the world frame; the rotations are from upright, facing +Z.
struct PoseTarget {
  Rotation pelvis, chest, head;
  std::array<LimbAim, 2> arms, legs;
  std::array<Rotation, 2> feet;
};

/// The hinge of a limb that is bent; for one that is nearly straight, the axis that folds it towards `fold`.
Vec3d hinge_of(Vec3d upper, Vec3d lower, Vec3d fold);

/// Swings legs and arms outwards just enough to keep them clear of each other and of the trunk, smoothly over time.
std::vector<RigPose> poses_for(std::vector<PoseTarget> stances, double frame_seconds, const Rig& rig);

RigPose still_pose(StillPose pose, const Rig& rig);

/// Elbows, hips and knees bent, as they are many times in a day.
RigPose flexed_pose(const Rig& rig);

/// Turns a leg's thigh and shin so that its ankle is at `goal`, or as near as it reaches. The foot keeps its turn.
void reach_with_leg(RigPose& pose, const Rig& rig, int side, Vec3d goal);

/// A Gaussian whose `width` is in samples.
std::vector<double> gaussian_smoothed(const std::vector<double>& values, double width);

}  // namespace toile
