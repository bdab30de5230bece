#include "dressing/body/mannequin/figure.hpp"

namespace toile {
namespace {

/// In the order of `kMeasures`.
Measurements from_centimetres(Figure figure, std::array<double, kMeasures.size()> values) {
  for (double& value : values) value /= 100;
  return {values, figure};
}

LoftSection centred(double y, double half_width, double back, double front, double squareness = 0) {
  return {y, -half_width, half_width, back, front, squareness};
}

Sculpture female() {
  return {
      .standard = from_centimetres(Figure::female, {170, 90, 76, 72, 98, 37, 38, 40, 106, 79, 58, 27.5, 15, 56}),
      .hip_level = 87,
      .underbust_level = 116,
      .bust_level = 123,
      .chest_level = 131,
      .nape_level = 145.3,
      .trunk = {centred(88, 14.6, -10.6, 9.2, 0.1), centred(94, 14.1, -10.3, 9.9, 0.15),
                centred(99.5, 13.3, -9.0, 10.3, 0.24), centred(105, 12.5, -8.2, 10.6, 0.32),
                centred(110.5, 13.0, -8.6, 10.8, 0.28), centred(116, 13.3, -8.9, 10.6, 0.22),
                centred(123, 14.3, -10.3, 10.1, 0.35), centred(128, 14.8, -10.4, 8.6, 0.35),
                centred(131, 14.9, -10.3, 7.5, 0.35)},
      .neck = {centred(137, 5.2, -7.4, 2.4), centred(141, 5.1, -7.2, 2.8), centred(145, 4.75, -6.2, 3.4),
               centred(149, 4.7, -5.3, 4.3), centred(156, 5.2, -5.6, 5.2)},
      .leg = {{7, 8.8, 14.7, -5.4, 1.2},
              {12, 9.0, 14.4, -5.3, 0.8},
              {20, 8.2, 15.0, -6.0, 1.3},
              {29, 6.4, 16.0, -7.6, 2.1},
              {35, 5.6, 16.3, -8.1, 2.8},
              {43, 5.7, 15.5, -6.0, 3.7},
              {48, 5.0, 15.3, -5.2, 4.9},
              {53, 4.8, 15.5, -5.2, 5.9},
              {61, 3.6, 16.5, -6.4, 7.5},
              {70, 1.9, 17.6, -8.2, 8.8},
              {77, 0.9, 18.4, -9.2, 9.2},
              {81, 0.8, 18.7, -9.4, 8.9},
              {84, 1.0, 18.5, -9.2, 8.4}},
      .arm = {{1, -4.0, 4.2, -4.6, 4.6},
              {5, -4.1, 4.7, -5.1, 5.0},
              {13, -4.1, 4.1, -5.0, 4.8},
              {21, -3.9, 3.6, -4.6, 4.1},
              {29, -3.5, 3.2, -3.8, 3.3},
              {35, -3.7, 3.4, -3.3, 4.5},
              {43, -3.1, 2.7, -1.6, 5.1},
              {50, -2.5, 2.0, 0.3, 5.9},
              {54.8, -2.3, 1.7, 1.1, 6.5}},
      .shoulder_joint = {15.4, 134.2, -2.0},
      .seat = {{6.7, 86.8, -5.4}, {8.0, 10.0, 7.4}, 0.14},
      .breast = {{7.4, 122.7, 7.7}, {6.3, 5.4, 5.9}},
      .shoulder_blade = {{7.0, 130, -6.0}, {5.5, 8, 3.4}},
      .kneecap = {{10.2, 49, 3.2}, {2.6, 3.4, 2.2}, 0.2},
      .skull = {{0, 160.8, 0.7}, {7.3, 9.2, 8.9}, -0.14},
      .face = {{0, 157.2, 3.6}, {6.4, 9.1, 6.2}, -0.2},
      .upper_breast = {{7.3, 124, 7.8}, {7.2, 132, 0.6}, 4.4, 3.4},
      .trapezius = {{1.5, 141.3, -3.1}, {14.6, 135.5, -2.2}, 3.0, 3.2},
      .collarbone = {{2.8, 138.4, 2.3}, {14.0, 136.8, 0.1}, 0.9, 1.0},
      .jaw = {{3.2, 154.4, 2.2}, {0.4, 150.2, 7.0}, 1.6, 1.5},
      .cup_share = 0.6,
      .hand_size = 1,
      .foot_size = 1,
  };
}

Sculpture male() {
  return {
      .standard = from_centimetres(Figure::male, {182, 100, 92, 84, 99, 43, 45, 45, 111, 83, 63, 32.5, 17.5, 57}),
      .hip_level = 92,
      .underbust_level = 125,
      .bust_level = 131,
      .chest_level = 140,
      .nape_level = 155.4,
      .trunk = {centred(92, 15.5, -10.2, 10.0, 0.15), centred(99, 15.8, -10.5, 10.8, 0.28),
                centred(105, 15.5, -9.8, 11.4, 0.38), centred(111, 15.0, -9.3, 11.7, 0.45),
                centred(118, 15.3, -9.8, 11.9, 0.38), centred(125, 16.1, -10.9, 11.9, 0.42),
                centred(132, 17.0, -12.1, 11.9, 0.5), centred(137, 17.5, -12.3, 10.9, 0.45),
                centred(140, 17.7, -12.1, 9.8, 0.42)},
      .neck = {centred(146, 6.3, -8.9, 3.6), centred(151, 6.0, -8.3, 3.7), centred(155, 5.7, -7.5, 4.3),
               centred(159, 5.6, -6.5, 5.1), centred(167, 6.0, -6.6, 6.0)},
      .leg = {{7.5, 9.4, 16.2, -6.0, 1.5},
              {13, 9.6, 15.8, -5.8, 1.0},
              {21, 8.8, 16.4, -6.6, 1.5},
              {31, 6.6, 17.4, -8.6, 2.4},
              {37, 5.8, 17.7, -9.2, 3.1},
              {46, 6.1, 16.7, -6.7, 4.1},
              {51, 5.4, 16.5, -5.7, 5.4},
              {57, 4.7, 16.8, -5.8, 6.6},
              {65, 3.5, 17.7, -7.1, 8.4},
              {74, 1.9, 18.3, -8.6, 9.7},
              {81, 1.0, 18.3, -9.2, 9.8},
              {86, 0.8, 18.3, -9.6, 9.5},
              {90, 1.0, 17.9, -9.4, 8.9}},
      .arm = {{1, -4.7, 5.1, -5.7, 5.7},
              {6, -4.7, 5.9, -6.2, 6.1},
              {14, -4.6, 4.8, -6.1, 5.6},
              {22, -4.5, 4.2, -5.5, 5.4},
              {31, -4.0, 3.7, -4.3, 3.9},
              {37, -4.4, 4.1, -3.9, 5.4},
              {46, -3.6, 3.1, -1.9, 5.9},
              {54, -2.8, 2.2, 0.1, 6.6},
              {58.3, -2.7, 2.1, 1.0, 7.4}},
      .shoulder_joint = {18.4, 143.2, -2.2},
      .seat = {{6.8, 92.5, -6.0}, {8.0, 10, 7.6}, 0.12},
      .breast = {{7.0, 134.6, 8.1}, {7.8, 6.2, 3.8}, -0.22},
      .shoulder_blade = {{8.2, 139, -7.2}, {6.5, 9.5, 4.0}},
      .kneecap = {{11, 52, 3.6}, {2.9, 3.6, 2.4}, 0.2},
      .skull = {{0, 172.4, 0.8}, {7.8, 9.6, 9.5}, -0.14},
      .face = {{0, 168.4, 3.9}, {6.9, 9.7, 6.6}, -0.16},
      .upper_breast = {{8, 137, 5.8}, {17, 141.4, 0.8}, 3.4, 3.4},
      .trapezius = {{1.5, 150.8, -3.8}, {17.6, 144.5, -2.5}, 4.0, 3.8},
      .collarbone = {{3.0, 147.2, 3.1}, {16.5, 145.6, 0.4}, 1.0, 1.1},
      .jaw = {{3.8, 164.4, 2.4}, {0.9, 160.8, 7.5}, 1.9, 1.9},
      .cup_share = 0.08,
      .hand_size = 1.13,
      .foot_size = 1.11,
  };
}

/// Three bones that curl a little towards the palm.
std::vector<TaperedCapsule> finger(Vec3d knuckle, double length, double radius, double curl, double splay) {
  std::vector<TaperedCapsule> bones;
  double angle = 0;
  for (const double share : {0.45, 0.31, 0.24}) {
    angle += radians(curl);
    const Vec3d end = knuckle + Vec3d{-std::sin(angle), std::cos(angle), splay} * (length * share);
    bones.push_back({knuckle, end, radius, radius * 0.9});
    knuckle = end;
    radius *= 0.9;
  }
  return bones;
}

Hand webbed(Hand hand) {
  for (std::size_t i = 0; i + 1 < hand.fingers.size(); ++i) {
    const bool first_shorter = hand.fingers[i].back().to.y < hand.fingers[i + 1].back().to.y;
    const Vec3d aside{0, 0, (hand.fingers[i + 1][0].from.z - hand.fingers[i][0].from.z) * (first_shorter ? 0.5 : -0.5)};
    for (const TaperedCapsule& bone : hand.fingers[first_shorter ? i : i + 1]) {
      hand.webs.push_back({bone.from + aside, bone.to + aside, 0.6 * bone.from_radius, 0.6 * bone.to_radius});
    }
  }
  return hand;
}

}  // namespace

const Sculpture& sculpture_of(Figure figure) {
  static const std::array<Sculpture, 2> both{female(), male()};
  return both[static_cast<int>(figure)];
}

const Hand& hand_sculpture() {
  static const Hand hand = webbed({
      .palm = {{1.2, -1.8, 1.7, -2.6, 2.7}, {3.5, -1.9, 1.5, -3.2, 3.5, 0.3}, {7.2, -1.1, 1.25, -3.1, 4.0, 0.55}},
      .fingers = {finger({0.1, 8.7, 3.1}, 8.0, 0.95, 10, 0.03), finger({0.3, 9.0, 1.4}, 8.7, 0.97, 12, 0.06),
                  finger({0.15, 8.7, -0.3}, 8.2, 0.93, 13, 0.1), finger({-0.15, 8.0, -1.95}, 6.8, 0.87, 14, 0.14)},
      .thumb = {{{-0.4, 2.6, 1.4}, {-1.7, 5.4, 3.9}, 1.2, 1.1},
                {{-1.7, 5.4, 3.9}, {-2.8, 7.8, 5.3}, 1.1, 0.98},
                {{-2.8, 7.8, 5.3}, {-3.5, 9.8, 6.3}, 0.98, 0.82}},
  });
  return hand;
}

const std::vector<LoftSection>& foot_sculpture() {
  static const std::vector<LoftSection> foot{{-1.2, -2.7, 2.7, -0.6, 5.4, 0.2},
                                             {3, -2.7, 3.1, -0.8, 7.4, 0.1},
                                             {8, -3.4, 3.9, -1.2, 5.6, 0.1},
                                             {13, -4.3, 4.3, -0.8, 3.4, 0.3},
                                             {16, -4.2, 3.6, -0.4, 2.4, 0.4}};
  return foot;
}

}  // namespace toile
