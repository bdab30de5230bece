#include "dressing/pattern/alter/tubes.hpp"

#include <algorithm>

#include "dressing/body/section.hpp"

namespace toile::alter {
namespace {

using Station = Tube::Station;

Vec2d spoke_of(int spoke) { return rotated(Vec2d{1, 0}, 2 * kPi * spoke / Tube::kSpokes); }

Vec2d across(const Tube& tube, const Vec3d& point) {
  return {dot(point - tube.origin, tube.left), dot(point - tube.origin, tube.front)};
}

std::array<double, Tube::kSpokes> radii_of(const Tape& tape, const Tube& tube, Vec2d centre) {
  std::array<double, Tube::kSpokes> radii{};
  for (std::size_t i = 0; i < tape.points.size(); ++i) {
    const Vec2d a = across(tube, tape.points[i]) - centre;
    const Vec2d b = across(tube, tape.points[(i + 1) % tape.points.size()]) - centre;
    for (int spoke = 0; spoke < Tube::kSpokes; ++spoke) {
      const double slant = cross(spoke_of(spoke), b - a), share = cross(a, spoke_of(spoke)) / slant;
      if (share > -1e-6 && share < 1 + 1e-6) radii[spoke] = greater(radii[spoke], cross(a, b) / slant);
    }
  }
  return radii;
}

/// A station whose tape is taken at another level, where the body is easier to measure, or where cloth hangs from.
/// `side` is how far forward its front meets its back.
void add_station(Tube& tube, const Body& body, PartSet parts, double level, double taken_at, double tilt = 0,
                 std::optional<double> side = {}) {
  constexpr double kLeastStep = 0.015, kThinnest = 0.01, kMostLean = 0.05;
  const Tape tape = tape_round(body, {tube.origin + tube.axis * taken_at, tube.axis}, parts);
  Station station = tube.stations.empty() ? Station{} : tube.stations.back();
  station.level = tube.stations.empty() ? level : greater(level, station.level + kLeastStep);
  station.tilt = clamped(tilt, -kLeastStep, kLeastStep) * 0.9;
  if (tape.points.size() >= 3) {
    station.centre = across(tube, tape.centre);
    station.centre.y += clamped(side.value_or(station.centre.y) - station.centre.y, -kMostLean, kMostLean);
    station.girth = tape.girth;
    station.legs = station.radii = radii_of(tape, tube, station.centre);
  }
  for (double& radius : station.radii) radius = greater(radius, kThinnest);
  tube.stations.push_back(station);
}

Tube trunk_of(const Body& body) {
  const Landmarks& at = body.landmarks;
  Tube tube{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const auto add = [&](double level, double taken_at, double tilt = 0) {
    add_station(tube, body, kAllButArms, level, taken_at, tilt);
  };
  // A skirt hangs from the hips.
  const double knee = (at.legs[0].middle.y + at.legs[1].middle.y) / 2;
  for (const double level : {0.0, knee, at.crotch.y}) {
    add(level, at.hips.y);
    Station& station = tube.stations.back();
    station.legs = radii_of(tape_round(body, level_plane(greater(level, knee / 2)), kAllButArms), tube, station.centre);
  }
  for (const double level : {at.hips.y, (at.hips.y + at.waist.y) / 2, at.waist.y}) add(level, level);
  // A side seam runs up to the middle of the armhole, however much of the chest lies in front of that.
  const double waist = tube.stations.back().centre.y;
  const double armhole = (at.underarm[0].z + at.underarm[1].z + at.shoulder_point[0].z + at.shoulder_point[1].z) / 4;
  const double ribs = (at.waist.y + at.bust.y) / 2;
  add_station(tube, body, kAllButArms, ribs, ribs, 0, (waist + armhole) / 2);
  add_station(tube, body, kAllButArms, at.bust.y, at.bust.y, 0, armhole);
  add_station(tube, body, kAllButArms, at.armpit.y, at.armpit.y - 0.01, (at.underarm[0].y - at.underarm[1].y) / 2,
              armhole);
  const double shoulder = (at.shoulder_point[0].y + at.shoulder_point[1].y) / 2;
  const double tilt = (at.shoulder_point[0].y - at.shoulder_point[1].y) / 2;
  add(shoulder, shoulder - std::abs(tilt) - 0.02, tilt);
  const double neck = (at.side_neck[0].y + at.side_neck[1].y) / 2;
  add_station(tube, body, {BodyPart::neck, BodyPart::trunk}, neck, neck + 0.005, tilt / 3);
  add(at.crown.y, mix(at.chin.y, at.crown.y, 0.6));
  return tube;
}

Tube arm_of(const Body& body, int side) {
  const Limb& arm = body.landmarks.arms[side];
  const Vec3d axis = normalized(arm.root - arm.end), left = normalized(cross(axis, Vec3d{0, 0, 1}));
  Tube tube{arm.root, left, axis, cross(left, axis)};
  const double wrist = tube.level_of(arm.end), elbow = tube.level_of(arm.middle), upper = 0.55 * elbow;
  for (const double level : {wrist, mix(wrist, elbow, 0.7), upper})
    add_station(tube, body, {arm_part(side)}, level, level);
  add_station(tube, body, {arm_part(side)}, 0, upper);
  return tube;
}

Tube leg_of(const Body& body, int side) {
  const Landmarks& at = body.landmarks;
  Tube tube{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const double knee = at.legs[side].middle.y, thigh = at.crotch.y - 0.02 * at.crown.y;
  // A trouser leg is not cut in to the ankle.
  add_station(tube, body, {leg_part(side)}, 0, mix(at.legs[side].end.y, knee, 0.3));
  add_station(tube, body, {leg_part(side)}, knee, knee);
  for (const double level : {thigh, at.hips.y}) add_station(tube, body, {leg_part(side)}, level, thigh);
  return tube;
}

/// Each becomes the mean of itself and the other's mirror image.
void average_mirrored(Tube& one, Tube& other) {
  const Tube a = one, b = other;
  for (std::size_t i = 0; i < a.stations.size(); ++i) {
    const Station &own = a.stations[i], &twin = b.stations[i];
    Station &mean = one.stations[i], &mirrored = other.stations[i];
    mean.level = mirrored.level = (own.level + twin.level) / 2;
    mean.girth = mirrored.girth = (own.girth + twin.girth) / 2;
    mean.tilt = mirrored.tilt = 0;
    if (&one == &other) mean.centre.x = a.stations[0].centre.x;
    for (int spoke = 0; spoke < Tube::kSpokes; ++spoke) {
      const int opposite = (3 * Tube::kSpokes / 2 - spoke) % Tube::kSpokes;
      mean.radii[spoke] = mirrored.radii[opposite] = (own.radii[spoke] + twin.radii[opposite]) / 2;
      mean.legs[spoke] = mirrored.legs[opposite] = greater(own.legs[spoke], twin.legs[opposite]);
    }
  }
}

template <class Read>
auto between_stations(const Tube& tube, double index, const Read& read) {
  index = clamped(index, 0.0, tube.stations.size() - 1.0);
  const std::size_t low = lesser(static_cast<std::size_t>(index), tube.stations.size() - 2);
  return mix(read(tube.stations[low]), read(tube.stations[low + 1]), index - low);
}

double radius_at(const Tube& tube, double index, Vec2d way, decltype(&Station::radii) radii = &Station::radii) {
  const double turn = (std::atan2(way.y, way.x) / (2 * kPi) + 1) * Tube::kSpokes;
  const int spoke = static_cast<int>(turn);
  return between_stations(tube, index, [&](const Station& station) {
    return mix((station.*radii)[spoke % Tube::kSpokes], (station.*radii)[(spoke + 1) % Tube::kSpokes], turn - spoke);
  });
}

}  // namespace

double value_at(const Knots& knots, double place) {
  if (knots.empty()) return 0;
  const auto after = std::ranges::find_if(knots, [&](const auto& knot) { return knot[0] > place; });
  if (after == knots.begin() || after == knots.end()) return (after == knots.end() ? knots.back() : *after)[1];
  return mix(after[-1][1], (*after)[1], (place - after[-1][0]) / ((*after)[0] - after[-1][0]));
}

double Tube::index_of(double level, double leftwards) const {
  int low = 0;
  while (low + 2 < std::ssize(stations) && level_at(low + 1, leftwards) < level) ++low;
  const double start = level_at(low, leftwards);
  return low + (level - start) / greater(level_at(low + 1, leftwards) - start, 1e-3);
}

double Tube::level_at(double index, double leftwards) const {
  const int low = clamped(static_cast<int>(index), 0, static_cast<int>(stations.size()) - 2);
  const auto level = [&](int i) { return stations[i].level + leftwards * stations[i].tilt; };
  return mix(level(low), level(low + 1), index - low);
}

double Tube::girth_at(double index) const {
  return between_stations(*this, index, [](const Station& station) { return station.girth; });
}

Tubes tubes_of(const Body& body, bool symmetric) {
  Tubes tubes{trunk_of(body), arm_of(body, 0), arm_of(body, 1), leg_of(body, 0), leg_of(body, 1)};
  if (symmetric) {
    average_mirrored(tubes[kTrunk], tubes[kTrunk]);
    average_mirrored(tubes[kLeftArm], tubes[kRightArm]);
    average_mirrored(tubes[kLeftLeg], tubes[kRightLeg]);
  }
  return tubes;
}

Tubes steadied(Tubes tubes, const Tubes& other) {
  constexpr double kVague = 0.007;
  constexpr int kCrotch = 2, kArmpit = 8, kNeck = 10;
  std::vector<Station>& own = tubes[kTrunk].stations;
  const std::vector<Station>& model = other[kTrunk].stations;
  for (int i = kCrotch + 1; i < kArmpit; ++i) {
    const double share = (model[i].level - model[kCrotch].level) / (model[kNeck].level - model[kCrotch].level);
    own[i].level += clamped(mix(own[kCrotch].level, own[kNeck].level, share) - own[i].level, -kVague, kVague);
  }
  return tubes;
}

Vec3d carried(const Vec3d& point, const Tube& from, const Tube& to, const Letting& letting, bool is_limb,
              bool keeps_level) {
  constexpr double kHalfShoulders = 0.18, kYoke = 0.08, kHips = 3, kClear = 0.01;
  const double level = from.level_of(point);
  const Vec2d flat = across(from, point);
  const double leftwards = clamped((flat.x - from.stations[0].centre.x) / kHalfShoulders, -1.0, 1.0);
  const double index = from.index_of(level, leftwards);
  const auto centre = [&](const Tube& tube) {
    return between_stations(tube, index, [](const Station& station) { return station.centre; });
  };
  const Vec2d offset = flat - centre(from), way = normalized(offset);
  const double radius = radius_at(from, index, way);
  const double within = lesser(norm(offset) / radius, 1.0);
  const double freedom = letting.freedom * clamped((letting.waist - level) / kYoke, 0.0, 1.0);
  double growth = mix((radius_at(to, index, way) - radius) * within, letting.fullness * norm(offset), freedom) +
                  within * value_at(letting.girth, level) / (2 * kPi);
  // A narrow skirt must still go round the legs, as the client stands.
  if (!is_limb && index < kHips) {
    const double least = radius_at(to, index, way, &Station::legs) -
                         greater(radius_at(from, index, way, &Station::legs), norm(offset) - kClear);
    growth = mix(growth, greater(growth, least), lesser(kHips - index, 1.0) * letting.skirt);
  }
  const Vec2d moved =
      centre(from) + (is_limb ? Vec2d{} : (centre(to) - centre(from)) * (1 - freedom)) + offset + way * growth;
  const double ramp = greater((letting.from - level) / (letting.from - letting.hem), 0.0);
  const double new_level =
      keeps_level ? level : to.level_at(index, leftwards) - ramp * (letting.length + letting.front * way.y);
  return from.origin + from.left * moved.x + from.front * moved.y + from.axis * new_level;
}

}  // namespace toile::alter
