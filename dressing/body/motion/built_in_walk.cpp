#include "dressing/body/motion/built_in_walk.hpp"

namespace toile {
namespace {

constexpr double kWalkSeconds = 10, kWalkFrameSeconds = 1.0 / 60;

/// From a stroll of 96 steps a minute to a brisk 125.
struct Gait {
  explicit Gait(double time)
      : cycle(0.92 * time - 0.1 * std::cos(1.2 * time)),
        stride(1 + 0.13 * std::sin(1.2 * time + 0.4)),
        swing(1 + 0.55 * std::sin(1.9 * time)),
        elbows(radians(22 + 9 * std::sin(1.45 * time + 2))),
        lean(radians(2 + 2.5 * std::sin(2.3 * time))),
        heading(radians(8) * (1 - std::cos(1.5 * time))) {}

  double cycle;  ///< the left heel strikes at each whole number
  double stride, swing, elbows, lean, heading;
};

/// A bump round one point of the cycle.
double during(double cycle, double middle, double width) {
  return std::exp((std::cos(2 * kPi * (cycle - middle)) - 1) / square(2 * kPi * width));
}

PoseTarget stance_in(const Gait& gait) {
  const Vec3d left{1, 0, 0}, up{0, 1, 0}, ahead{0, 0, 1};
  const Rotation facing = Rotation::about(up, gait.heading);
  const double left_leads = std::cos(2 * kPi * (gait.cycle + 0.03));
  PoseTarget stance{
      facing * Rotation::about(up, radians(-5) * gait.stride * left_leads) *
          Rotation::about(ahead, radians(3) * std::sin(2 * kPi * (gait.cycle + 0.1))),
      facing * Rotation::about(up, radians(3) * gait.swing * left_leads) * Rotation::about(left, gait.lean), facing};
  for (int side = 0; side < 2; ++side) {
    const double cycle = gait.cycle + 0.5 * side, leads = side == 0 ? left_leads : -left_leads;
    const auto hanging = [&](double forwards, double outwards) {
      return facing({outwards * outward_sign(side), -std::cos(forwards), std::sin(forwards)});
    };
    const double thigh = gait.stride * radians(2 + 19 * leads + 7 * during(cycle, 0.8, 0.1));
    const double knee =
        radians(4 + 15 * during(cycle, 0.14, 0.08) + (35 + 24 * gait.stride) * during(cycle, 0.72, 0.1));
    stance.legs[side] = {hanging(thigh, 0), hanging(thigh - knee, 0), facing(left)};
    stance.feet[side] =
        facing * Rotation::about(left, radians(50 * during(cycle, 0.66, 0.1) - 15 * during(cycle, 0, 0.05)));
    const double arm = radians(-4 - 13 * gait.swing * leads);
    const Vec3d upper = hanging(arm, 0.16),
                lower = hanging(arm + gait.elbows - radians(9) * gait.swing * leads, 0.24);  // clear of a skirt
    stance.arms[side] = {upper, lower, hinge_of(upper, lower, facing(ahead))};
  }
  return stance;
}

}  // namespace

Retargeted built_in_walk(const Rig& rig) {
  const int frames = static_cast<int>(kWalkSeconds / kWalkFrameSeconds) + 1;
  std::vector<PoseTarget> stances(frames);
  for (int frame = 0; frame < frames; ++frame) stances[frame] = stance_in(Gait(frame * kWalkFrameSeconds));
  std::vector<RigPose> poses = poses_for(std::move(stances), kWalkFrameSeconds, rig);

  const Limb& leg = rig.body.landmarks.legs[0];
  const double way_per_cycle = 1.55 * norm(leg.end - leg.root);
  std::vector<double> standing(frames);
  for (int frame = 0; frame < frames; ++frame) standing[frame] = -rig.lowest_sole(rig.carries(poses[frame]));
  const std::vector<double> pelvis = gaussian_smoothed(standing, 0.04 / kWalkFrameSeconds);
  Vec3d travel;
  for (int frame = 0; frame < frames; ++frame) {
    poses[frame].travel = {travel.x, greater(pelvis[frame] - standing[frame], 0.0), travel.z};
    const Gait now(frame * kWalkFrameSeconds), next((frame + 1) * kWalkFrameSeconds);
    travel += Vec3d{std::sin(now.heading), 0, std::cos(now.heading)} *
              (way_per_cycle * now.stride * (next.cycle - now.cycle));
  }
  return {std::move(poses), kWalkFrameSeconds};
}

}  // namespace toile
