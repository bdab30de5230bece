#include "dressing/body/motion/planting.hpp"

#include "dressing/body/motion/posing.hpp"

namespace toile {
namespace {

/// How far the foot slid into each frame, while it was on the floor.
std::vector<std::optional<Vec3d>> slides_of(const std::vector<Rig::Carries>& frames, const std::vector<double>& floors,
                                            double frame_seconds, const Landmarks& at, int side) {
  constexpr double kLow = 0.014, kSlow = 0.35;  // of the stature, and that a second
  const Limb& leg = at.legs[side];
  const Vec3d under{leg.end.x, 0, leg.end.z}, toes{leg.tip.x, 0, leg.tip.z};
  const Vec3d heel = mix(under, toes, -0.2), ball = mix(under, toes, 0.85);
  std::vector<std::optional<Vec3d>> slides(frames.size());
  for (std::size_t frame = 1; frame < frames.size(); ++frame) {
    const Rig::Carry &now = frames[frame][kFoot + side], &before = frames[frame - 1][kFoot + side];
    const Vec3d pivot = mix(heel, ball, smoothstep(0.5 + (now(heel).y - now(ball).y) / (kLow * at.crown.y)));
    const Vec3d moved = now(pivot) - before(pivot), slide{moved.x, 0, moved.z};
    if (now(pivot).y - floors[frame] < kLow * at.crown.y && norm(slide) < kSlow * at.crown.y * frame_seconds)
      slides[frame] = slide;
  }
  return slides;
}

/// In a footfall they undo the slide, about its middle; in the air they go smoothly from one footfall's to the next.
std::vector<Vec3d> offsets_against(const std::vector<std::optional<Vec3d>>& slides, double most) {
  const int count = static_cast<int>(slides.size());
  std::vector<Vec3d> offsets(count);
  int lifted = 0;
  for (int landed = 0; landed + 1 < count; ++landed) {
    if (!slides[landed + 1]) continue;
    int last = landed;
    offsets[landed] = {};
    for (; last + 1 < count && slides[last + 1]; ++last)
      offsets[last + 1] = offsets[last] - slides[last + 1].value_or(Vec3d());
    const Vec3d middle = offsets[last] / 2;
    for (int frame = landed; frame <= last; ++frame)
      offsets[frame] = norm(middle) < most ? offsets[frame] - middle : Vec3d();
    for (int frame = lifted; frame < landed; ++frame)
      offsets[frame] = mix(offsets[lifted], offsets[landed], smoothstep(1.0 * (frame - lifted) / (landed - lifted)));
    lifted = landed = last;
  }
  std::fill(offsets.begin() + lifted, offsets.end(), Vec3d(offsets[lifted]));
  return offsets;
}

}  // namespace

void plant_feet(std::vector<RigPose>& poses, double frame_seconds, const Rig& rig) {
  constexpr double kMostOffset = 0.04;  // of the stature
  const Landmarks& at = rig.body.landmarks;
  std::vector<Rig::Carries> frames;
  std::vector<double> floors;
  frames.reserve(poses.size());
  floors.reserve(poses.size());
  for (const RigPose& pose : poses)
    floors.push_back(rig.lowest_sole(frames.emplace_back(rig.carries(pose))) - pose.travel.y);
  for (int side = 0; side < 2; ++side) {
    const std::vector<Vec3d> offsets =
        offsets_against(slides_of(frames, floors, frame_seconds, at, side), kMostOffset * at.crown.y);
    for (std::size_t frame = 0; frame < poses.size(); ++frame) {
      const Vec3d hip = frames[frame][kThigh + side](at.legs[side].root),
                  ankle = frames[frame][kShin + side](at.legs[side].end);
      Vec3d goal = ankle + offsets[frame];
      const double drop2 = norm2(ankle - hip) - square(goal.x - hip.x) - square(goal.z - hip.z);
      if (norm2(offsets[frame]) == 0 || drop2 <= 0 || ankle.y > hip.y) continue;
      // Keeping the leg's length keeps the knee from snapping straight.
      goal.y = hip.y - std::sqrt(drop2);
      reach_with_leg(poses[frame], rig, side, goal);
    }
  }
}

}  // namespace toile
