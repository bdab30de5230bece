#include "dressing/body/motion/posing.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "dressing/body/section.hpp"

namespace toile {
namespace {

constexpr Vec3d kAhead{0, 0, 1};
/// Room for two layers of cloth and their folds.
constexpr double kArmGap = 0.025, kLegGap = 0.015;
constexpr double kMostArmSwing = radians(30), kMostLegSwing = radians(7);
constexpr double kMostArmTwist = radians(105), kMostLegTwist = radians(65), kMostAnkleBend = radians(60);

/// Lost markers can spin a captured bone right round. Near half a turn the angle fades out, so that nothing flips.
Rotation limited(const Rotation& turn, double most) {
  return turn.part(std::min({turn.angle(), most, 2 * (kPi - turn.angle())}) / (turn.angle() + 1e-9));
}

/// The turns of a limb's two bones, given that of the bone which carries it.
std::pair<Rotation, Rotation> aimed(const Limb& limb, const Rotation& carrier, Vec3d fold, const LimbAim& aim) {
  const Vec3d upper = limb.middle - limb.root, lower = limb.end - limb.middle;
  const Rotation wanted =
      Rotation::onto(aim.hinge, aim.upper) * Rotation::onto(hinge_of(upper, lower, fold), upper).inverse();
  const Rotation swung = Rotation::between(carrier(upper), aim.upper) * carrier;
  const Rotation first = swung * limited(swung.inverse() * wanted, fold.z > 0 ? kMostArmTwist : kMostLegTwist);
  return {first, Rotation::between(first(lower), aim.lower) * first};
}

RigPose pose_for(const PoseTarget& stance, const Landmarks& at) {
  std::array<Rotation, kBones> turns{stance.pelvis, slerp(stance.pelvis, stance.chest, 0.5), stance.chest, stance.head};
  for (int side = 0; side < 2; ++side) {
    // The shoulder follows a share of the arm's rise, as the shoulder blade does.
    const auto rise = [](Vec3d arm) { return std::asin(clamped(normalized(arm).y, -1.0, 1.0)); };
    const double lift =
        rise(stance.chest.inverse()(stance.arms[side].upper)) - rise(at.arms[side].middle - at.arms[side].root);
    turns[kCollar + side] =
        stance.chest * Rotation::about(kAhead, outward_sign(side) * lift * (lift > 0 ? 0.17 : 0.07));
    std::tie(turns[kUpperArm + side], turns[kForearm + side]) =
        aimed(at.arms[side], turns[kCollar + side], kAhead, stance.arms[side]);
    std::tie(turns[kThigh + side], turns[kShin + side]) =
        aimed(at.legs[side], stance.pelvis, -kAhead, stance.legs[side]);
    const Rotation ankle = turns[kShin + side].inverse() * stance.feet[side];
    turns[kFoot + side] = turns[kShin + side] * limited(ankle, kMostAnkleBend);
  }
  RigPose pose{turns};
  for (int bone = 1; bone < kBones; ++bone) pose.turns[bone] = turns[kParentBone[bone]].inverse() * turns[bone];
  return pose;
}

void swing(LimbAim& aim, const Rotation& frame, int side, double angle) {
  const Rotation turn = Rotation::about(frame(kAhead), outward_sign(side) * angle);
  aim = {turn(aim.upper), turn(aim.lower), turn(aim.hinge)};
}

/// Limbs as rows of balls, and the rest of the skin as a sample of its vertices.
class Clearance {
 public:
  explicit Clearance(const Rig& rig) : rig_(rig) {
    const Body& body = rig.body;
    const Landmarks& at = body.landmarks;
    for (int side = 0; side < 2; ++side) {
      // The top of a limb is left out: it touches the trunk in any pose.
      add_balls(arms_[side], arm_part(side), kUpperArm + side, at.arms[side].root, at.arms[side].middle, 0.7);
      add_balls(arms_[side], arm_part(side), kForearm + side, at.arms[side].middle, at.arms[side].end, 0);
      add_balls(arms_[side], arm_part(side), kForearm + side, at.arms[side].end, at.arms[side].tip, 0);
      add_balls(legs_[side], leg_part(side), kThigh + side, at.legs[side].root, at.legs[side].middle, 0.45);
      add_balls(legs_[side], leg_part(side), kShin + side, at.legs[side].middle, at.legs[side].end, 0);
    }
    const double spacing = 0.016 * at.crown.y;
    for (int vertex = 0; vertex < std::ssize(body.mesh.points); ++vertex) {
      const Vec3d point = body.mesh.points[vertex];
      if (!kAllButArms.has(body.part_of_vertex[vertex]) || point.y > at.armpit.y || point.y < at.legs[0].middle.y)
        continue;
      const auto crowds = [&](int other) { return norm2(body.mesh.points[other] - point) < square(spacing); };
      if (std::ranges::none_of(samples_, crowds)) samples_.push_back(vertex);
    }
    // No pose is asked to be more open than the one that the body was dressed in.
    const Rig::Carries rest = rig.carries({});
    leg_gap_ = lesser(kLegGap, gap_between(placed(legs_[0], rest), placed(legs_[1], rest)));
    arm_gap_ = std::min(
        {kArmGap, gap_between(placed(arms_[0], rest), skin(rest)), gap_between(placed(arms_[1], rest), skin(rest))});
  }

  double leg_swing(const PoseTarget& stance) const {
    return least_swing(kMostLegSwing, leg_gap_, [&](double angle) {
      PoseTarget tried = stance;
      for (int side = 0; side < 2; ++side) swing(tried.legs[side], stance.pelvis, side, angle);
      const Rig::Carries bones = carries(tried);
      return gap_between(placed(legs_[0], bones), placed(legs_[1], bones));
    });
  }

  double arm_swing(const PoseTarget& stance, int side) const {
    const std::vector<Ball> others = skin(carries(stance));
    return least_swing(kMostArmSwing, arm_gap_, [&](double angle) {
      PoseTarget tried = stance;
      swing(tried.arms[side], stance.chest, side, angle);
      return gap_between(placed(arms_[side], carries(tried)), others);
    });
  }

 private:
  struct Ball {
    Vec3d centre;
    double radius = 0;
    int bone = 0;
  };

  void add_balls(std::vector<Ball>& balls, BodyPart part, int bone, Vec3d from, Vec3d to, double start) const {
    const double stature = rig_.body.landmarks.crown.y;
    const int count = static_cast<int>(norm(to - from) * (1 - start) / (0.025 * stature)) + 1;
    for (int i = 0; i < count; ++i) {
      const Plane plane{mix(from, to, mix(start, 1.0, (i + 0.5) / count)), normalized(to - from)};
      const Tape tape = tape_round(rig_.body, plane, {part}, 0.1 * stature);
      balls.push_back({tape.centre, tape.girth / (2 * kPi), bone});
    }
  }

  Rig::Carries carries(const PoseTarget& stance) const { return rig_.carries(pose_for(stance, rig_.body.landmarks)); }

  static std::vector<Ball> placed(std::vector<Ball> balls, const Rig::Carries& bones) {
    for (Ball& ball : balls) ball.centre = bones[ball.bone](ball.centre);
    return balls;
  }

  std::vector<Ball> skin(const Rig::Carries& bones) const {
    std::vector<Ball> points;
    points.reserve(samples_.size());
    for (const int vertex : samples_) points.push_back({rig_.skin(bones, vertex)});
    return points;
  }

  static double gap_between(const std::vector<Ball>& some, const std::vector<Ball>& others) {
    double gap = 1;
    for (const Ball& a : some) {
      for (const Ball& b : others) {
        const double distance2 = norm2(a.centre - b.centre), radii = a.radius + b.radius;
        if (distance2 < square(gap + radii)) gap = lesser(gap, std::sqrt(distance2) - radii);
      }
    }
    return gap;
  }

  /// Comes in from the widest swing, since a limb deep inside the trunk is far from its skin too.
  /// If no swing is enough, gives the one that helps most.
  template <class Gap>
  static double least_swing(double most, double wanted, const Gap& gap_at) {
    constexpr int kSteps = 8;
    double best = most, best_gap = gap_at(most);
    for (int step = kSteps - 1; step >= 0; --step) {
      const double angle = most * step / kSteps, gap = gap_at(angle);
      if (best_gap >= wanted && gap < wanted) return mix(best, angle, (best_gap - wanted) / (best_gap - gap));
      if (gap < wanted && gap < best_gap) continue;
      best = angle;
      best_gap = gap;
    }
    return best;
  }

  const Rig& rig_;
  std::array<std::vector<Ball>, 2> arms_, legs_;
  std::vector<int> samples_;
  double arm_gap_, leg_gap_;
};

/// A smooth curve that keeps nearly above the need of every frame.
template <class Need>
std::vector<double> envelope(int frames, double radius, const Need& need) {
  std::vector<double> needs(frames), highest(frames);
  parallel_for(frames, 8, [&](int frame) { needs[frame] = need(frame); });
  const int span = static_cast<int>(radius);
  for (int frame = 0; frame < frames; ++frame) {
    highest[frame] =
        *std::max_element(needs.begin() + greater(frame - span, 0), needs.begin() + lesser(frame + span + 1, frames));
  }
  return gaussian_smoothed(highest, radius / 2);
}

/// Contrapposto: the weight is on the right leg, whose hip is high; the shoulders lean the other way.
RigPose natural_pose(const Rig& rig) {
  const Landmarks& at = rig.body.landmarks;
  const Vec3d up{0, 1, 0};
  PoseTarget stance{Rotation::about(kAhead, radians(-4)),
                    Rotation::about(up, radians(-3)) * Rotation::about(kAhead, radians(2)),
                    Rotation::about(up, radians(6)) * Rotation::about(kAhead, radians(-1))};
  for (int side = 0; side < 2; ++side) {
    const double out = outward_sign(side);
    const Vec3d upper{0.19 * out, -1, side == 0 ? -0.03 : -0.11}, lower{0.06 * out, -1, side == 0 ? 0.36 : 0.2};
    stance.arms[side] = {upper, lower, hinge_of(upper, lower, {-0.25 * out, 0, 1})};
    const Vec3d thigh = at.legs[side].middle - at.legs[side].root, shin = at.legs[side].end - at.legs[side].middle;
    const Rotation under = Rotation::about(kAhead, side == 1 ? radians(3) : 0);
    stance.legs[side] = {under(thigh), under(shin), hinge_of(thigh, shin, -kAhead)};
  }
  stance.feet[0] = Rotation::about(up, radians(10));
  RigPose pose = poses_for({stance}, 1, rig)[0];
  const Rig::Carries bones = rig.carries(pose);
  const Vec3d free = bones[kShin](at.legs[0].end), standing = bones[kShin + 1](at.legs[1].end);
  reach_with_leg(pose, rig, 0, {free.x, standing.y + at.legs[0].end.y - at.legs[1].end.y, free.z + 0.035 * at.crown.y});
  return pose;
}

}  // namespace

std::vector<double> gaussian_smoothed(const std::vector<double>& values, double width) {
  const int count = static_cast<int>(values.size()), span = static_cast<int>(3 * width);
  std::vector<double> result(count);
  for (int i = 0; i < count; ++i) {
    double total = 0;
    for (int j = greater(i - span, 0); j < lesser(i + span + 1, count); ++j) {
      const double weight = std::exp(-0.5 * square((j - i) / width));
      result[i] += weight * values[j];
      total += weight;
    }
    result[i] /= total;
  }
  return result;
}

Vec3d hinge_of(Vec3d upper, Vec3d lower, Vec3d fold) {
  const Vec3d bent = cross(normalized(upper), normalized(lower));
  return normalized(mix(normalized(cross(upper, fold)), normalized(bent), smoothstep((norm(bent) - 0.3) / 0.3)));
}

std::vector<RigPose> poses_for(std::vector<PoseTarget> stances, double frame_seconds, const Rig& rig) {
  const Clearance clearance(rig);
  const int frames = static_cast<int>(stances.size());
  // The legs' swing changes slowly, or a planted foot would slide sideways.
  const auto legs =
      envelope(frames, 0.6 / frame_seconds, [&](int frame) { return clearance.leg_swing(stances[frame]); });
  for (int side = 0; side < 2; ++side) {
    for (int frame = 0; frame < frames; ++frame)
      swing(stances[frame].legs[side], stances[frame].pelvis, side, legs[frame]);
  }
  for (int side = 0; side < 2; ++side) {
    const auto arm =
        envelope(frames, 0.25 / frame_seconds, [&](int frame) { return clearance.arm_swing(stances[frame], side); });
    for (int frame = 0; frame < frames; ++frame)
      swing(stances[frame].arms[side], stances[frame].chest, side, arm[frame]);
  }
  std::vector<RigPose> poses(frames);
  for (int frame = 0; frame < frames; ++frame) poses[frame] = pose_for(stances[frame], rig.body.landmarks);
  return poses;
}

void reach_with_leg(RigPose& pose, const Rig& rig, int side, Vec3d goal) {
  const Rig::Carries bones = rig.carries(pose);
  const Limb& leg = rig.body.landmarks.legs[side];
  const Vec3d hip = bones[kThigh + side](leg.root), knee = bones[kShin + side](leg.middle),
              ankle = bones[kShin + side](leg.end);
  const double thigh = norm(knee - hip), shin = norm(ankle - knee);
  const double span =
      clamped(norm(goal - hip), std::abs(thigh - shin) + 1e-3, greater(0.999 * (thigh + shin), norm(ankle - hip)));
  const Vec3d way = normalized(goal - hip),
              hinge = hinge_of(knee - hip, ankle - knee, bones[kThigh + side].turn(-kAhead));
  const double along = (square(thigh) - square(shin) + square(span)) / (2 * span);
  const Vec3d new_knee =
      hip + way * along + normalized(cross(way, hinge)) * std::sqrt(greater(square(thigh) - square(along), 0.0));
  const Rotation upper = Rotation::between(knee - hip, new_knee - hip) * bones[kThigh + side].turn;
  const Rotation lower = Rotation::between(ankle - knee, hip + way * span - new_knee) * bones[kShin + side].turn;
  pose.turns[kThigh + side] = bones[kPelvis].turn.inverse() * upper;
  pose.turns[kShin + side] = upper.inverse() * lower;
  pose.turns[kFoot + side] = lower.inverse() * bones[kFoot + side].turn;
}

RigPose flexed_pose(const Rig& rig) {
  const Landmarks& at = rig.body.landmarks;
  RigPose pose;
  pose.turns[kSpine] = Rotation::about({1, 0, 0}, radians(14));
  for (int side = 0; side < 2; ++side) {
    const Vec3d forearm = at.arms[side].end - at.arms[side].middle;
    pose.turns[kForearm + side] = Rotation::about(normalized(cross(forearm, kAhead)), radians(75));
    pose.turns[kThigh + side] = Rotation::about({1, 0, 0}, radians(-35));
    pose.turns[kShin + side] = Rotation::about({1, 0, 0}, radians(60));
  }
  return pose;
}

RigPose still_pose(StillPose pose, const Rig& rig) {
  if (pose == StillPose::natural) return natural_pose(rig);
  PoseTarget stance;
  for (int side = 0; side < 2; ++side) {
    const double out = outward_sign(side), ahead = side == 0 ? 1 : -1;
    const auto aim = [](Vec3d upper, Vec3d lower, Vec3d fold) {
      return LimbAim{upper, lower, hinge_of(upper, lower, fold)};
    };
    const Limb& rest = rig.body.landmarks.legs[side];
    LimbAim &arm = stance.arms[side], &leg = stance.legs[side];
    arm = aim({0.12 * out, -1, -0.03}, {0.1 * out, -1, 0.2}, kAhead);
    leg = aim(rest.middle - rest.root, rest.end - rest.middle, -kAhead);
    if (pose == StillPose::arms_out) arm = aim({out, -0.05, 0}, {out, -0.02, 0.1}, kAhead);
    if (pose == StillPose::arms_forward) arm = aim({0.25 * out, -0.15, 1}, {0.15 * out, 0, 1}, {-0.4 * out, 1, 0});
    if (pose == StillPose::arms_up) arm = aim({0.65 * out, 0.8, 0.25}, {0.45 * out, 1, 0.25}, {-out, 0.6, 0.5});
    if (pose == StillPose::stride) {
      arm = aim({0.12 * out, -1, -0.2 * ahead}, {0.1 * out, -1, 0.3 - 0.25 * ahead}, kAhead);
      leg = aim({0, -1, 0.06 + 0.25 * ahead}, {0, -1, -0.08 + 0.27 * ahead}, -kAhead);
    }
    if (pose == StillPose::sitting) {
      arm = aim({0.2 * out, -1, 0.1}, {0.05 * out, -0.3, 1}, kAhead);
      leg = aim({0.1 * out, -0.25, 1}, {0, -1, 0}, {0, -1, 0});
    }
  }
  return poses_for({stance}, 1, rig)[0];
}

}  // namespace toile
