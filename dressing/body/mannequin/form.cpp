#include "dressing/body/mannequin/form.hpp"

#include "dressing/body/smoothstep.hpp"

namespace toile {
namespace {

constexpr double kArmAngle = radians(35), kToeOut = radians(7);
constexpr double kHalfThighGap = 1.0;

/// Straight between the knots, and level beyond them.
double piecewise_linear(std::initializer_list<Vec2d> knots, double x) {
  const Vec2d* knot = knots.begin();
  while (knot + 2 < knots.end() && knot[1].x < x) ++knot;
  return mix(knot[0].y, knot[1].y, clamped((x - knot[0].x) / (knot[1].x - knot[0].x), 0.0, 1.0));
}

void widen(LoftSection& section, double across, double deep) {
  section = {
      section.y,         section.x_low * across, section.x_high * across, section.z_low * deep, section.z_high * deep,
      section.squareness};
}

void thicken_in_place(LoftSection& section, double factor) {
  const double x = (section.x_high - section.x_low) * (factor - 1) / 2,
               z = (section.z_high - section.z_low) * (factor - 1) / 2;
  section = {section.y,         section.x_low - x,  section.x_high + x,
             section.z_low - z, section.z_high + z, section.squareness};
}

Vec3d middle_of(const LoftSection& section) {
  return {(section.x_low + section.x_high) / 2, section.y, (section.z_low + section.z_high) / 2};
}

double chain_distance(const std::vector<TaperedCapsule>& bones, Vec3d point) {
  double distance = HUGE_VAL;
  for (const TaperedCapsule& bone : bones) distance = lesser(distance, bone.distance(point));
  return distance;
}

}  // namespace

/// How each level of the sculpture moves and grows.
class Form::Grading {
 public:
  Grading(const Sculpture& sculpture, const Measurements& dials) : base(sculpture), dials_(dials) {}

  double ratio(Measure measure) const {
    return dials_[measure] / base.standard[measure] * base.standard[Measure::height] / dials_[Measure::height];
  }
  double height() const { return dials_[Measure::height]; }
  double drawn(Measure measure) const { return 100 * base.standard[measure]; }
  double wanted(Measure measure) const { return drawn(measure) * ratio(measure); }

  double level(double y) const {
    const double waist = drawn(Measure::waist_height), crown = drawn(Measure::height);
    const double nape = wanted(Measure::waist_height) + (base.nape_level - waist) * ratio(Measure::nape_to_waist);
    return piecewise_linear({{0, 0},
                             {drawn(Measure::crotch_height), wanted(Measure::crotch_height)},
                             {waist, wanted(Measure::waist_height)},
                             {base.nape_level, nape},
                             {crown, crown}},
                            y);
  }

  double ribcage() const { return mix(ratio(Measure::bust), ratio(Measure::underbust), base.cup_share); }

  /// Of the trunk. The shoulders set the width at the top, and the chest makes up the girth in depth.
  Vec3d growth(double y) const {
    const auto at = [&](double bust, double chest) {
      const double waist = drawn(Measure::waist_height), low = base.hip_level - 2;
      if (y < waist) return mix(ratio(Measure::hips), ratio(Measure::waist), smoothstep((y - low) / (waist - low)));
      const double ribs = base.underbust_level;
      if (y < ribs) return mix(ratio(Measure::waist), ratio(Measure::underbust), square((y - waist) / (ribs - waist)));
      return piecewise_linear({{ribs, ratio(Measure::underbust)}, {base.bust_level, bust}, {base.chest_level, chest}},
                              y);
    };
    const double shoulders = ratio(Measure::shoulder_width), across = mix(ribcage(), shoulders, 0.35);
    return {at(across, shoulders), level(y + 0.5) - level(y - 0.5), at(mix(across, ribcage(), 2.0), ribcage())};
  }

  Vec3d moved(Vec3d point) const { return {point.x * growth(point.y).x, level(point.y), point.z * growth(point.y).z}; }
  void move(Ellipsoid& solid) const {
    const Vec3d factor = growth(solid.centre.y);
    solid.radii *= Vec3d{factor.x, std::sqrt(factor.y * factor.z), factor.z};
    solid.centre = moved(solid.centre);
  }
  void move(TaperedCapsule& capsule) const {
    capsule = {moved(capsule.from), moved(capsule.to), capsule.from_radius * std::sqrt(growth(capsule.from.y).z),
               capsule.to_radius * std::sqrt(growth(capsule.to.y).z)};
  }

  const Sculpture& base;

 private:
  const Measurements& dials_;
};

Form::Form(const Sculpture& sculpture, const Measurements& dials, double waist_shift) : parts_(sculpture) {
  const Grading grade(sculpture, dials);
  crotch_ = grade.wanted(Measure::crotch_height);
  waist_ = grade.wanted(Measure::waist_height);
  nape_ = grade.level(sculpture.nape_level);
  crown_ = grade.drawn(Measure::height);
  shape_trunk(grade, waist_shift);
  shape_head(grade);
  shape_leg(grade);
  shape_arm(grade);
}

void Form::shape_trunk(const Grading& grade, double waist_shift) {
  for (LoftSection& section : parts_.trunk) {
    const Vec3d growth = grade.growth(section.y);
    // A waist larger than the figure's is carried mostly in front.
    const double belly = greater(growth.z - lesser(grade.ratio(Measure::hips), grade.ribcage()), 0.0);
    widen(section, growth.x, growth.z);
    section.z_low += 5 * belly;
    section.z_high += 5 * belly;
    const double from_waist = section.y - grade.drawn(Measure::waist_height);
    section.y = grade.level(section.y + waist_shift * std::exp(-square(from_waist / 8)));
    depth_ = greater(depth_, section.z_high);
  }
  trunk_ = Loft(parts_.trunk, parts_.trunk.front().y - crotch_ + 1.5, 0.72 * (nape_ - parts_.trunk.back().y), 2.4);
  for (Ellipsoid* solid : {&parts_.seat, &parts_.breast, &parts_.shoulder_blade}) grade.move(*solid);
  for (TaperedCapsule* capsule : {&parts_.upper_breast, &parts_.trapezius, &parts_.collarbone}) grade.move(*capsule);
  const double fuller = (grade.wanted(Measure::bust) - grade.drawn(Measure::bust) * grade.ribcage());
  // A child's chest is flat.
  const double sunk = 6 * (1 - smoothstep((grade.height() - 1.32) / 0.16));
  parts_.breast.centre.z += 0.3 * fuller - sunk;
  parts_.breast.radii += Vec3d{1, 1, 1} * greater(0.17 * fuller, -1.0);
  parts_.upper_breast.from.z += 0.4 * fuller - sunk;
}

void Form::shape_head(const Grading& grade) {
  head_size_ = std::pow((crown_ - nape_) / (crown_ - grade.base.nape_level), 0.65);
  const double girth = grade.ratio(Measure::neck_base);
  for (LoftSection& section : parts_.neck) {
    thicken_in_place(section, mix(girth, head_size_, clamped((section.y - grade.base.nape_level) / 12, 0.0, 1.0)));
    section.y = grade.level(section.y);
  }
  neck_ = Loft(parts_.neck, 5, 4, 1.6);
}

void Form::shape_leg(const Grading& grade) {
  const double crotch = grade.drawn(Measure::crotch_height), thigh = grade.ratio(Measure::thigh);
  const double top = parts_.leg.back().y;
  for (LoftSection& section : parts_.leg) {
    const double growth = piecewise_linear({{0.1 * crotch, std::pow(thigh, 0.35)},
                                            {0.6 * crotch, std::pow(thigh, 0.75)},
                                            {crotch - 3, thigh},
                                            {top, grade.ratio(Measure::hips)}},
                                           section.y);
    // The inner thigh stays where it is, and the stance widens to keep the leg straight.
    const double shift = 8.4 * (thigh - 1) * piecewise_linear({{crotch - 3, 1}, {top, 0}}, section.y) +
                         8.0 * (growth - 1) * piecewise_linear({{crotch - 3, 0}, {top, 1}}, section.y);
    thicken_in_place(section, growth);
    section.x_low += shift;
    section.x_high += shift;
    section.y = grade.level(section.y);
  }
  leg_ = Loft(parts_.leg, 4, 0.8 * (waist_ - parts_.leg.back().y), 2);
  const Vec3d knee = parts_.kneecap.centre;
  parts_.kneecap.centre = {knee.x + 8.4 * (thigh - 1), grade.level(knee.y), knee.z + 5 * (std::pow(thigh, 0.75) - 1)};
  ankle_ = middle_of(parts_.leg.front());
  ankle_.y = 0;
  foot_ = Loft(foot_sculpture(), 3.4, 3.6, 1);
}

void Form::shape_arm(const Grading& grade) {
  const double length = parts_.arm.back().y;
  const double upper = grade.ratio(Measure::upper_arm), wrist = grade.ratio(Measure::wrist);
  for (LoftSection& section : parts_.arm) {
    thicken_in_place(
        section, piecewise_linear({{0, std::sqrt(upper)}, {0.2 * length, upper}, {0.92 * length, wrist}}, section.y));
    section.y *= grade.ratio(Measure::arm_length);
  }
  arm_ = Loft(parts_.arm, parts_.arm.front().x_high, 3, 1.8);
  wrist_ = middle_of(parts_.arm.back());
  palm_ = Loft(hand_sculpture().palm, 2, 2.8, 0.8);
  parts_.hand_size *= std::pow(wrist, 0.7);
  parts_.shoulder_joint = grade.moved(parts_.shoulder_joint);
  // A trunk that is wide for its shoulders needs the arms higher to keep the armpits open.
  const double crowding =
      greater(greater(grade.ribcage(), upper), grade.ratio(Measure::waist)) - grade.ratio(Measure::shoulder_width);
  const double angle = kArmAngle + radians(clamped(40 * (crowding - 0.06), 0.0, 18.0));
  along_arm_ = {std::sin(angle), -std::cos(angle), 0};
}

Bounds<Vec3d> Form::box() const {
  const double half_span = parts_.shoulder_joint.x + along_arm_.x * (wrist_.y + 20 * parts_.hand_size) + 8;
  const double front = greater(depth_ + 3, parts_.breast.centre.z + parts_.breast.radii.z + 3);
  return {{-half_span, -1, -greater(parts_.seat.radii.z - parts_.seat.centre.z, -parts_.trunk.back().z_low) - 6},
          {half_span, crown_ + 2, greater(front, 23.0)},
          false};
}

double Form::trunk_distance(Vec3d point) const {
  double distance = trunk_.distance(point);
  // Rounding the mirror's fold softens the cleft between paired forms.
  const Vec3d paired{std::sqrt(square(point.x) + 3), point.y, point.z};
  if (point.y < waist_ + 14) {
    distance = smooth_min(distance, smooth_min(leg_distance(point), parts_.seat.distance(paired), 6), 5);
    distance = smooth_max(distance, -gap_distance(point), 2);
  }
  if (point.y > waist_ - 8) {
    const double bust = smooth_min(parts_.breast.distance(paired), parts_.upper_breast.distance(paired), 3.5);
    distance = smooth_min(distance, bust, 5.5);
    distance = smooth_min(distance, parts_.shoulder_blade.distance(paired), 4);
    distance = smooth_min(distance, parts_.trapezius.distance(paired), 4.5);
    distance = smooth_min(distance, parts_.collarbone.distance(paired), 2.2);
    distance = smooth_min(distance, neck_.distance(point), mix(7.0, 4.5, smoothstep(point.z / 6 + 0.5)));
  }
  return distance;
}

/// A slot between the thighs, whose roof rises to the front and the back.
double Form::gap_distance(Vec3d point) const {
  const double roof = crotch_ + square(point.z) * (point.z > 0 ? 0.03 : 0.022) - kHalfThighGap;
  return std::hypot(point.x, greater(point.y - roof, 0.0)) - kHalfThighGap + 0.012 * greater(square(point.z) - 16, 0.0);
}

double Form::head_distance(Vec3d point) const {
  const Vec3d top{0, crown_, 0}, p = top + (point - top) / head_size_;
  const double skull = smooth_min(parts_.skull.distance(p), parts_.face.distance(p), 2.5);
  return smooth_min(skull, parts_.jaw.distance({std::sqrt(square(p.x) + 0.5), p.y, p.z}), 2.5) * head_size_;
}

double Form::leg_distance(Vec3d point) const {
  const double leg = smooth_min(leg_.distance(point), parts_.kneecap.distance(point), 2);
  if (point.y > 25) return leg;
  const Vec3d p = (point - ankle_) / parts_.foot_size;
  const double c = std::cos(kToeOut), s = std::sin(kToeOut);
  const double foot = foot_.distance({p.x * c - p.z * s, p.z * c + p.x * s, p.y}) * parts_.foot_size;
  return smooth_max(smooth_min(leg, foot, mix(2.5, 5.0, smoothstep(p.z / 6))), -point.y, 0.8);
}

double Form::hand_distance(Vec3d from_wrist) const {
  const Vec3d p = from_wrist / parts_.hand_size;
  const Hand& hand = hand_sculpture();
  double fingers = chain_distance(hand.webs, p);
  for (const auto& finger : hand.fingers) fingers = smooth_min(fingers, chain_distance(finger, p), 0.6);
  return smooth_min(smooth_min(palm_.distance(p), fingers, 1.2), chain_distance(hand.thumb, p), 2.2) * parts_.hand_size;
}

double Form::arm_distance(Vec3d point) const {
  const Vec3d offset = point - parts_.shoulder_joint;
  const Vec3d p{dot(offset, {-along_arm_.y, along_arm_.x, 0}), dot(offset, along_arm_), offset.z};
  const double arm = arm_.distance(p);
  return norm(p - wrist_ - Vec3d{0, 10, 0}) > 22 * parts_.hand_size ? arm
                                                                    : smooth_min(arm, hand_distance(p - wrist_), 0.8);
}

[[gnu::flatten]] double Form::distance(Vec3d point) const {
  point.x = std::abs(point.x);
  if (point.y < 0.5 * crotch_) return leg_distance(point);
  double distance = trunk_distance(point);
  if (point.y > nape_ - 12)
    distance = smooth_min(distance, head_distance(point), mix(3.5, 1.8, smoothstep(point.z / 8 + 0.5)));
  // The shoulder is filled out more than the armpit, which must stay open.
  return smooth_min(distance, arm_distance(point),
                    mix(2.6, 6.0, smoothstep((point.y - parts_.shoulder_joint.y + 8) / 9)));
}

}  // namespace toile
