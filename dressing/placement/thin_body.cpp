#include "dressing/placement/thin_body.hpp"

#include <algorithm>

#include "core/geometry/distance.hpp"

namespace toile::placement {
namespace {

constexpr double kThickness = 0.22;                  // of the flesh round each bone
constexpr double kLegPole = 0.4, kPastSleeve = 0.3;  // so that long legs and sleeves stay threaded on
constexpr double kLegsTogether = 0.35;
constexpr double kRaisedArm = 0.3;                                       // the sine of its angle below level
constexpr double kHangingArm = radians(25), kDressingArm = radians(35);  // from the vertical

struct ThinningBone {
  Vec3d from, to, thin_from, thin_to;
};

ThinningBone in_place(Vec3d from, Vec3d to) { return {from, to, from, to}; }

std::vector<ThinningBone> straightened(const Limb& limb, const Axis& axis, double pole) {
  const Vec3d middle = axis.origin - axis.up * norm(limb.middle - limb.root);
  const Vec3d end = axis.origin - axis.up * norm(limb.end - limb.root);
  return {{limb.root, limb.middle, axis.origin, middle},
          {limb.middle, limb.end, middle, end},
          {limb.end, limb.tip, end, end - axis.up * pole}};
}

/// The nearest bones count most, and the blend between them keeps the surface in one piece.
Vec3d drawn_in(const Vec3d& point, const std::vector<ThinningBone>& bones) {
  Vec3d sum;
  double weights = 0;
  for (const ThinningBone& bone : bones) {
    const double along = foot_on_segment(point - bone.from, bone.to - bone.from);
    const Vec3d flesh = point - mix(bone.from, bone.to, along);
    const double weight = 1 / std::pow(norm2(flesh) + 1e-6, 3);
    sum += (mix(bone.thin_from, bone.thin_to, along) + flesh * kThickness) * weight;
    weights += weight;
  }
  return sum / weights;
}

}  // namespace

ThinBody thinned(const Body& body, const DressingStance& stance) {
  const Landmarks& marks = body.landmarks;
  const Vec3d up{0, 1, 0};
  const Vec3d front{0, 0, 1};
  const Vec3d chest = (marks.arms[0].root + marks.arms[1].root) / 2;
  const Vec3d pelvis = (marks.legs[0].root + marks.legs[1].root) / 2;
  const Vec3d centre = (chest + marks.waist + pelvis) / 3;
  ThinBody thin{{body.mesh.points, body.mesh.faces},
                marks,
                {{centre.x, 0, centre.z}, up, front},
                {{marks.neck_base.x, 0, marks.neck_base.z}, up, front}};

  std::vector<ThinningBone> trunk{in_place(pelvis, marks.waist), in_place(marks.waist, chest),
                                  in_place(chest, marks.neck_base)};
  const Vec3d skull{marks.neck_base.x, marks.crown.y, marks.neck_base.z};
  const std::vector<ThinningBone> head{trunk.back(), {marks.neck_base, marks.crown, marks.neck_base, skull}};
  std::array<std::vector<ThinningBone>, 2> arms;
  std::array<std::vector<ThinningBone>, 2> legs;
  for (int side = 0; side < 2; ++side) {
    Vec3d arm_up = normalized(marks.arms[side].root - marks.arms[side].end);
    // An arm that hangs at the side leaves no room for a sleeve beside the trunk. It comes down as the body grows.
    if (arm_up.y > std::cos(kHangingArm))
      arm_up = {-outward_sign(side) * std::sin(kDressingArm), std::cos(kDressingArm), 0};
    if (stance.arms_raised && arm_up.y > kRaisedArm)
      arm_up = normalized(Vec3d{arm_up.x, 0, arm_up.z}) * std::sqrt(1 - square(kRaisedArm)) + up * kRaisedArm;
    thin.arms[side] = {marks.arms[side].root, arm_up, normalized(front - arm_up * dot(front, arm_up))};
    thin.legs[side] = {mix(pelvis, marks.legs[side].root, stance.legs_apart ? 1 : kLegsTogether), up, front};
    const double arm_pole = stance.sleeve_length + kPastSleeve - norm(marks.arms[side].root - marks.arms[side].end);
    arms[side] = straightened(marks.arms[side], thin.arms[side], std::max(0.03, arm_pole));
    legs[side] = straightened(marks.legs[side], thin.legs[side], kLegPole);
    for (int bone = 0; stance.as_posed && bone < 3; ++bone) {
      for (ThinningBone* moved : {&arms[side][bone], &legs[side][bone]}) {
        *moved = in_place(moved->from, moved->to);
        // Fingers and toes are drawn back, since they are too thin to be inside cloth that cuts into them.
        if (bone == 2) moved->thin_to = mix(moved->from, moved->to, kThickness);
      }
    }
    trunk.push_back(in_place(chest, marks.arms[side].root));
    trunk.push_back({pelvis, marks.legs[side].root, pelvis, thin.legs[side].origin});
  }
  // In the order of BodyPart.
  const std::array<const std::vector<ThinningBone>*, 7> bones_of_part{&trunk,   &head,    &head,   &arms[0],
                                                                      &arms[1], &legs[0], &legs[1]};
  for (std::size_t i = 0; i < thin.mesh.points.size(); ++i) {
    thin.mesh.points[i] = drawn_in(body.mesh.points[i], *bones_of_part[static_cast<int>(body.part_of_vertex[i])]);
  }
  return thin;
}

}  // namespace toile::placement
