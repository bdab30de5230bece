#include "dressing/body/motion/retarget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/body/motion/planting.hpp"

namespace toile {
namespace {

constexpr Vec3d kUp{0, 1, 0}, kForwards{0, 0, 1};

struct LimbJoints {
  int root, middle, end, tip;
};

/// The joints that matter, found from the names of hands, feet and head and from the tree between them.
class Anatomy {
 public:
  Anatomy(const Clip& clip, const Path& file) : clip_(clip), file_(file) {
    const auto hands = named_pair({"hand", "wrist"}), feet = named_pair({"ankle", "foot"});
    pelvis = common_ancestor(feet[0], feet[1]);
    chest = common_ancestor(hands[0], hands[1]);
    const std::vector<int> heads = named({"head"});
    head = heads.empty() ? chest : heads[0];
    for (int side = 0; side < 2; ++side) {
      arms[side] = limb_ending_at(hands[side]);
      legs[side] = limb_ending_at(feet[side]);
    }
  }

  int pelvis, chest, head;
  std::array<LimbJoints, 2> arms, legs;

 private:
  int parent(int joint) const { return clip_.joints[joint].parent; }
  std::string name(int joint) const {
    const std::string& whole = clip_.joints[joint].name;
    return lower_case(whole.substr(whole.rfind(':') + 1));
  }
  bool mentions(int joint, std::initializer_list<const char*> words) const {
    return std::ranges::any_of(words, [&](const char* word) { return name(joint).find(word) != std::string::npos; });
  }
  bool is_under(int joint, int above) const {
    while (joint > above) joint = parent(joint);
    return joint == above;
  }
  int common_ancestor(int a, int b) const {
    while (a > 0 && !is_under(b, a)) a = parent(a);
    return greater(a, 0);
  }

  /// The topmost joints with one of the words in their name.
  std::vector<int> named(std::initializer_list<const char*> words) const {
    std::vector<int> found;
    for (int joint = 0; joint < std::ssize(clip_.joints); ++joint) {
      if (!mentions(joint, words) || mentions(joint, {"ik", "target", "pole", "twist", "roll", "handle"})) continue;
      if (std::ranges::none_of(found, [&](int above) { return is_under(joint, above); })) found.push_back(joint);
    }
    return found;
  }

  /// Left, then right: LeftHand, lHand, hand_l, Bip01 L Hand and the like.
  std::array<int, 2> named_pair(std::initializer_list<const char*> words) const {
    std::array<int, 2> pair{-1, -1};
    for (const int joint : named(words)) {
      std::string rest = name(joint);
      for (const std::string_view word : words) {
        if (rest.find(word) != std::string::npos) rest.replace(rest.find(word), word.size(), " ");
      }
      std::ranges::replace_if(
          rest, [](char c) { return c < 'a' || c > 'z'; }, ' ');
      for (const std::string_view token : split_words(rest)) {
        if (pair[0] < 0 && (token == "l" || token.ends_with("left"))) pair[0] = joint;
        if (pair[1] < 0 && (token == "r" || token.ends_with("right"))) pair[1] = joint;
      }
    }
    if (pair[0] < 0 || pair[1] < 0) {
      throw InputError(file_, "",
                       fmt::format("no left and right joints have \"{}\" or \"{}\" in their names", words.begin()[0],
                                   words.begin()[1]),
                       "give a human skeleton with joints named like LeftHand and RightFoot, or hand_l and foot_r");
    }
    return pair;
  }

  /// Passes over joints that only spread a twist, and those that lie on the one below.
  int joint_above(int joint) const {
    const auto apart = [&](int a, int b) { return norm(clip_.rest[a].position - clip_.rest[b].position); };
    const double least = 0.02 * apart(pelvis, joint);
    int above = parent(joint);
    while (above >= 0 && (mentions(above, {"twist", "roll"}) || apart(above, joint) <= least)) above = parent(above);
    if (above < 0 || above == pelvis || above == chest) {
      throw InputError(file_, clip_.joints[joint].name, "the limb has no two bones above its hand or foot",
                       "give a human skeleton");
    }
    return above;
  }

  LimbJoints limb_ending_at(int end) const {
    const int middle = joint_above(end);
    int tip = end;
    for (int joint = end + 1; joint < std::ssize(clip_.joints); ++joint) {
      const auto from_end = [&](int to) { return norm(clip_.rest[to].position - clip_.rest[end].position); };
      if (is_under(joint, end) && from_end(joint) > from_end(tip)) tip = joint;
    }
    return {joint_above(middle), middle, end, tip};
  }

  const Clip& clip_;
  const Path& file_;
};

using SkeletonPose = std::vector<JointPose>;

Vec3d nearest_axis(Vec3d v) {
  const int axis = std::abs(v.x) > greater(std::abs(v.y), std::abs(v.z)) ? 0 : std::abs(v.y) >= std::abs(v.z) ? 1 : 2;
  Vec3d unit;
  unit[axis] = v[axis] < 0 ? -1 : 1;
  return unit;
}

Rotation heading_of(Vec3d forwards) { return Rotation::about(kUp, std::atan2(forwards.x, forwards.z)); }

/// A clip cut down to the joints that matter, and turned so that it starts upright and facing +Z.
class Performance {
 public:
  Performance(const Clip& clip, const MotionSource& motion) : joints_(clip, motion.motion) {
    SkeletonPose upright = clip.rest;
    // Some skeletons rest folded up, and stand only in their first frame.
    if (norm(rise(upright)) < 0.8 * (leg_length(upright) + norm(shoulders(upright) - hips(upright))))
      upright = clip.pose(0);
    keep_only_used(upright);
    sample(clip, motion);
    turn(upright, Rotation::onto(across(upright), nearest_axis(rise(upright))).inverse());
    upright_ = std::move(upright);

    Vec3d up;
    for (const SkeletonPose& frame : frames_) up += rise(frame);
    const Rotation to_world = Rotation::onto(across(frames_[0]), nearest_axis(up)).inverse();
    for (SkeletonPose& frame : frames_) turn(frame, to_world);
    for (int side = 0; side < 2; ++side) {
      elbows_[side] = local_hinge(joints_.arms[side], kForwards);
      knees_[side] = local_hinge(joints_.legs[side], -kForwards);
      find_flat_foot(side);
    }
  }

  int count() const { return static_cast<int>(frames_.size()); }
  double leg_length() const { return leg_length(frames_[0]); }
  Vec3d travel(int frame) const { return hips(frames_[frame]) - hips(frames_[0]); }

  /// How far the lower foot is off the floor.
  double flight(int frame) const {
    double lowest = HUGE_VAL;
    for (int side = 0; side < 2; ++side) {
      for (const int joint : {joints_.legs[side].end, joints_.legs[side].tip}) {
        lowest = lesser(lowest, frames_[frame][joint].position.y - frames_[planted_[side]][joint].position.y);
      }
    }
    return lowest;
  }

  PoseTarget stance(int index) const {
    const SkeletonPose& frame = frames_[index];
    const auto turned = [&](int joint) { return frame[joint].rotation * upright_[joint].rotation.inverse(); };
    const auto aim = [&](const LimbJoints& limb, Vec3d hinge) {
      return LimbAim{bone(frame, limb.root, limb.middle), bone(frame, limb.middle, limb.end),
                     frame[limb.root].rotation(hinge)};
    };
    // Captured heads are often badly calibrated, and matter little to clothes.
    PoseTarget stance{turned(joints_.pelvis), turned(joints_.chest),
                      slerp(turned(joints_.chest), turned(joints_.head), 0.5)};
    for (int side = 0; side < 2; ++side) {
      stance.arms[side] = aim(joints_.arms[side], elbows_[side]);
      stance.legs[side] = aim(joints_.legs[side], knees_[side]);
      stance.feet[side] = frame[joints_.legs[side].end].rotation * flat_foot_[side];
    }
    return stance;
  }

  double frame_seconds = 0;

 private:
  static Vec3d bone(const SkeletonPose& frame, int from, int to) { return frame[to].position - frame[from].position; }
  static Vec3d between(const SkeletonPose& frame, int a, int b) { return (frame[a].position + frame[b].position) / 2; }
  Vec3d hips(const SkeletonPose& frame) const { return between(frame, joints_.legs[0].root, joints_.legs[1].root); }
  Vec3d shoulders(const SkeletonPose& frame) const {
    return between(frame, joints_.arms[0].root, joints_.arms[1].root);
  }
  Vec3d across(const SkeletonPose& frame) const { return bone(frame, joints_.legs[1].root, joints_.legs[0].root); }
  Vec3d rise(const SkeletonPose& frame) const {
    return shoulders(frame) - between(frame, joints_.legs[0].end, joints_.legs[1].end);
  }
  double leg_length(const SkeletonPose& frame) const {
    double sum = 0;
    for (const LimbJoints& leg : joints_.legs)
      sum += norm(bone(frame, leg.root, leg.middle)) + norm(bone(frame, leg.middle, leg.end));
    return sum / 2;
  }
  static void turn(SkeletonPose& frame, const Rotation& by) {
    for (JointPose& joint : frame) joint = {by(joint.position), by * joint.rotation};
  }

  SkeletonPose used_of(const SkeletonPose& whole) const {
    SkeletonPose used(used_.size());
    std::ranges::transform(used_, used.begin(), [&](int joint) { return whole[joint]; });
    return used;
  }

  void keep_only_used(SkeletonPose& frame) {
    std::vector<int*> all{&joints_.pelvis, &joints_.chest, &joints_.head};
    for (LimbJoints* limb : {&joints_.arms[0], &joints_.arms[1], &joints_.legs[0], &joints_.legs[1]}) {
      all.insert(all.end(), {&limb->root, &limb->middle, &limb->end, &limb->tip});
    }
    for (int* joint : all) {
      used_.push_back(*joint);
      *joint = static_cast<int>(used_.size()) - 1;
    }
    frame = used_of(frame);
  }

  /// At about 60 frames a second, each the mean of its neighbours, since a marker's jitter would shake the cloth.
  void sample(const Clip& clip, const MotionSource& motion) {
    const auto jump = [&](int frame) {
      const SkeletonPose a = used_of(clip.pose(frame)), b = used_of(clip.pose(frame + 1));
      double sum = 0;
      for (std::size_t joint = 0; joint < a.size(); ++joint) sum += norm(a[joint].position - b[joint].position);
      return sum;
    };
    check_start(motion, (clip.frames - 1) * clip.frame_seconds);
    // Many files open with one frame of a T pose that is no part of the motion.
    const int opening = clip.frames > 2 && jump(0) > 5 * jump(1) + leg_length(used_of(clip.rest)) ? 1 : 0;
    const int first = greater(opening, static_cast<int>(motion.start_seconds / clip.frame_seconds));
    const int stride = greater(static_cast<int>(std::lround(1 / (60 * clip.frame_seconds))), 1);
    frame_seconds = stride * clip.frame_seconds;
    for (int middle = first; middle < clip.frames; middle += stride) {
      const int radius =
          std::min({static_cast<int>(0.026 / clip.frame_seconds), middle - opening, clip.frames - 1 - middle});
      SkeletonPose mean = used_of(clip.pose(middle));
      for (int frame = middle - radius; frame <= middle + radius; ++frame) {
        if (frame == middle) continue;
        const SkeletonPose other = used_of(clip.pose(frame));
        for (std::size_t i = 0; i < mean.size(); ++i) {
          mean[i] = {mean[i].position + other[i].position, mean[i].rotation + other[i].rotation.near(mean[i].rotation)};
        }
      }
      for (JointPose& joint : mean) joint = {joint.position / (2 * radius + 1), joint.rotation.unit()};
      frames_.push_back(std::move(mean));
    }
  }

  /// In the upper bone's own axes, from all the frames in which the limb is bent.
  Vec3d local_hinge(const LimbJoints& limb, Vec3d fold) const {
    const Vec3d assumed = hinge_of(bone(upright_, limb.root, limb.middle), bone(upright_, limb.middle, limb.end), fold);
    Vec3d sum = upright_[limb.root].rotation.inverse()(assumed) * (0.02 * count());
    for (const SkeletonPose& frame : frames_) {
      const Vec3d bent =
          cross(normalized(bone(frame, limb.root, limb.middle)), normalized(bone(frame, limb.middle, limb.end)));
      sum += frame[limb.root].rotation.inverse()(bent) * norm(bent);
    }
    return normalized(sum);
  }

  /// A rest pose does not tell how the foot lies on the floor; the frame in which it is lowest and stillest does.
  void find_flat_foot(int side) {
    const LimbJoints& leg = joints_.legs[side];
    double best = HUGE_VAL;
    for (int index = 0; index < count(); ++index) {
      const SkeletonPose &frame = frames_[index], &other = frames_[index > 0 ? index - 1 : lesser(1, count() - 1)];
      double cost = 0;
      for (const int joint : {leg.end, leg.tip}) {
        cost += frame[joint].position.y + 0.05 * norm(frame[joint].position - other[joint].position) / frame_seconds;
      }
      // A dancer on tiptoe has her toes as low as ever.
      cost += frame[leg.end].position.y;
      if (cost >= best) continue;
      best = cost;
      planted_[side] = index;
    }
    const SkeletonPose& frame = frames_[planted_[side]];
    const Vec3d toes = bone(frame, leg.end, leg.tip);
    const Vec3d forwards = norm(toes) > 0 ? toes : cross(across(frame), kUp);
    flat_foot_[side] = frame[leg.end].rotation.inverse() * heading_of(forwards);
    // In some dances the foot is never flat.
    const Rotation at_rest = upright_[leg.end].rotation.inverse();
    if ((at_rest.inverse() * flat_foot_[side]).angle() > radians(45)) flat_foot_[side] = at_rest;
  }

  Anatomy joints_;
  std::vector<int> used_;
  std::vector<SkeletonPose> frames_;
  SkeletonPose upright_;
  std::array<Vec3d, 2> elbows_, knees_;
  std::array<Rotation, 2> flat_foot_;
  std::array<int, 2> planted_{};
};

}  // namespace

void check_start(const MotionSource& motion, double seconds) {
  if (motion.start_seconds <= seconds) return;
  throw InputError(motion.motion, "", fmt::format("the motion lasts only {:.2f} s", seconds),
                   "lower `motion_start_s` in [body]");
}

Retargeted retarget(const Clip& clip, const Rig& rig, const MotionSource& motion) {
  const Performance performance(clip, motion);
  const int frames = performance.count();
  const double step = performance.frame_seconds;
  std::vector<PoseTarget> stances(frames);
  for (int frame = 0; frame < frames; ++frame) stances[frame] = performance.stance(frame);
  std::vector<RigPose> poses = poses_for(std::move(stances), step, rig);

  const Limb& leg = rig.body.landmarks.legs[0];
  const double length = norm(leg.middle - leg.root) + norm(leg.end - leg.middle),
               scale = length / performance.leg_length();
  for (int frame = 0; frame < frames; ++frame) {
    poses[frame].travel = performance.travel(frame) * scale;
    // Captured floors are not level, so only a clear leap leaves the ground.
    poses[frame].travel.y = greater(performance.flight(frame) * scale - 0.05 * length, 0.0);
  }
  plant_feet(poses, step, rig);
  std::vector<double> standing(frames), pelvis(frames);
  for (int frame = 0; frame < frames; ++frame) {
    standing[frame] = -rig.lowest_sole(rig.carries(poses[frame]));
    pelvis[frame] = standing[frame] + poses[frame].travel.y;
  }
  // Smoothing takes the jolt out of the change from one foot to the other.
  pelvis = gaussian_smoothed(pelvis, 0.03 / step);
  for (int frame = 0; frame < frames; ++frame) {
    if (motion.in_place) poses[frame].travel = {};
    poses[frame].travel.y = greater(pelvis[frame] - standing[frame], 0.0);
  }
  return {std::move(poses), step};
}

}  // namespace toile
