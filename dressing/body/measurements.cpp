#include "dressing/body/measurements.hpp"

#include <algorithm>

#include "dressing/body/landmarks.hpp"

namespace toile {
namespace {

double level_girth(const Body& body, double height) { return tape_round(body, level_plane(height), kAllButArms).girth; }

/// Down the spine's hollow, in steps long enough to bridge small bumps as a tape does.
double nape_to_waist(const Body& body) {
  const Landmarks& at = body.landmarks;
  constexpr int kSteps = 8;
  const std::vector<Vec3d> profile = section_points(body, {at.waist, {1, 0, 0}}, kAllButArms);
  double length = 0;
  Vec3d last = at.nape;
  for (int step = 1; step <= kSteps; ++step) {
    Vec3d next{at.nape.x, mix(at.nape.y, at.waist.y, 1.0 * step / kSteps), last.z};
    double nearest = HUGE_VAL;
    for (const Vec3d point : profile) {
      if (point.z > mix(at.neck_base.z, at.waist.z, 1.0 * step / kSteps) || std::abs(point.y - next.y) >= nearest)
        continue;
      nearest = std::abs(point.y - next.y);
      next.z = point.z;
    }
    length += norm(next - last);
    last = next;
  }
  return length;
}

}  // namespace

Measurements measure_body(const Body& body) {
  const Landmarks& at = body.landmarks;
  const double stature = at.crown.y;
  Measurements found;
  found[Measure::height] = stature;
  found[Measure::bust] = level_girth(body, at.bust.y);
  found[Measure::underbust] = level_girth(body, at.underbust.y);
  found[Measure::waist] = level_girth(body, at.waist.y);
  found[Measure::hips] = level_girth(body, at.hips.y);
  found[Measure::neck_base] =
      tape_round(body, neck_base_plane(at), kAllButArms, norm(at.side_neck[0] - at.side_neck[1])).girth;
  found[Measure::nape_to_waist] = nape_to_waist(body);
  found[Measure::waist_height] = at.waist.y;
  found[Measure::crotch_height] = at.crotch.y;
  for (int side = 0; side < 2; ++side) {
    const Limb &arm = at.arms[side], &leg = at.legs[side];
    const auto girth = [&](BodyPart part, Vec3d point, Vec3d along) {
      return tape_round(body, {point, normalized(along)}, {part}, 0.13 * stature).girth;
    };
    const Vec3d upper = arm.middle - arm.root, thigh = leg.root - leg.middle;
    found[Measure::shoulder_width] += norm(at.shoulder_point[side] - at.nape);
    // The tape runs over the shoulder's cap, whatever the arm's angle.
    const double cap = 0.8 * norm(at.shoulder_point[side] - arm.root);
    found[Measure::arm_length] += (cap + norm(upper) + norm(arm.end - arm.middle)) / 2;
    found[Measure::upper_arm] += girth(arm_part(side), arm.root + upper * 0.55, upper) / 2;
    found[Measure::wrist] += girth(arm_part(side), arm.end, arm.end - arm.middle) / 2;
    const double below_crotch = (at.crotch.y - 0.02 * stature - leg.middle.y) / thigh.y;
    found[Measure::thigh] += girth(leg_part(side), leg.middle + thigh * below_crotch, {0, 1, 0}) / 2;
  }
  return found;
}

}  // namespace toile
