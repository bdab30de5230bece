#include "dressing/body/mannequin/figure.hpp"

namespace toile {
namespace {

/// In the order of `kMeasures`.
Measurements from_centimetres(Figure figure, std::array<double, kMeasures.size()> values) {
  for (double& value : values) value /= 100;
  return {values, figure};
}

Rib centred(double y, double half_width, double back, double front, double squareness = 0) {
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
      .trunk = {centred(88, 14.2, -9.0, 8.2, 0.1), centred(94, 15.2, -9.6, 9.6, 0.2),
                centred(99, 14.7, -8.9, 10.2, 0.2), centred(106, 12.7, -7.7, 10.2, 0.25),
                centred(111, 12.9, -8.3, 10.4, 0.25), centred(116, 13.2, -9.2, 10.5, 0.3),
                centred(123, 13.9, -10.1, 9.8, 0.4), centred(128, 14.8, -10.4, 8.5, 0.45),
                centred(131, 15.2, -10.4, 7.6, 0.45)},
      .neck = {centred(137, 5.6, -8.4, 3.0), centred(143, 5.2, -7.2, 3.0), centred(148, 4.7, -5.6, 4.0),
               centred(155, 4.9, -5.0, 5.0)},
      .leg = {{7, 8.8, 14.7, -5.4, 1.2},
              {12, 9.0, 14.4, -5.3, 0.8},
              {20, 8.2, 15.0, -6.0, 1.3},
              {29, 6.4, 16.0, -7.6, 2.1},
              {35, 5.6, 16.3, -8.1, 2.8},
              {43, 5.7, 15.5, -6.0, 3.7},
              {48, 5.0, 15.3, -5.2, 4.9},
              {53, 4.8, 15.5, -5.2, 5.9},
              {61, 3.6, 16.4, -6.3, 7.4},
              {70, 1.9, 17.4, -7.9, 8.6},
              {77, 1.0, 17.8, -8.7, 8.8},
              {83, 0.8, 17.7, -8.9, 8.3},
              {88, 1.0, 17.0, -8.6, 7.6}},
      .arm = {{1, -4.2, 4.2, -4.5, 4.5},
              {5, -4.3, 4.6, -4.9, 4.8},
              {13, -4.1, 3.9, -4.8, 4.5},
              {21, -3.8, 3.4, -4.4, 3.9},
              {29, -3.5, 3.1, -3.7, 3.2},
              {35, -3.6, 3.3, -3.2, 4.4},
              {43, -2.9, 2.4, -1.3, 4.8},
              {51, -2.2, 1.6, 0.7, 5.7},
              {55, -2.1, 1.5, 1.3, 6.4}},
      .shoulder_joint = {16.0, 134.2, -2.2},
      .seat = {{6.8, 87.5, -5.6}, {8.2, 10, 7.6}, 0.12},
      .breast = {{7.7, 122.3, 7.6}, {5.9, 5.6, 5.9}},
      .shoulder_blade = {{7.5, 130, -6.6}, {5.5, 8, 3.8}},
      .kneecap = {{10.2, 49, 3.2}, {2.6, 3.4, 2.2}, 0.2},
      .skull = {{0, 161.2, 0.2}, {7.1, 8.8, 9.2}},
      .face = {{0, 156.6, 3.6}, {5.9, 8.9, 5.9}, -0.2},
      .upper_breast = {{7.6, 123.5, 8.0}, {7.8, 132, 2.6}, 4.2, 3.2},
      .trapezius = {{2, 140.2, -3.6}, {15.5, 135.3, -2.4}, 3.7, 3.0},
      .collarbone = {{2.6, 138.6, 2.7}, {14.5, 137.2, -0.6}, 1.0, 1.0},
      .jaw = {{3.6, 153.6, 1.6}, {0.6, 149.7, 6.9}, 1.7, 1.6},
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
      .bust_level = 132,
      .chest_level = 140,
      .nape_level = 155.4,
      .trunk = {centred(92, 14.6, -9.2, 9.6, 0.15), centred(99, 15.6, -10.0, 10.6, 0.3),
                centred(105, 15.2, -9.5, 11.2, 0.35), centred(111, 14.5, -8.9, 11.4, 0.4),
                centred(118, 15.0, -9.8, 11.8, 0.4), centred(125, 15.8, -11.0, 12.0, 0.45),
                centred(132, 16.8, -12.0, 11.4, 0.5), centred(137, 17.6, -12.2, 10.2, 0.5),
                centred(140, 17.9, -12.1, 9.3, 0.5)},
      .neck = {centred(146, 6.6, -9.8, 3.6), centred(153, 6.1, -8.4, 3.6), centred(158, 5.7, -6.8, 4.9),
               centred(166, 5.9, -6.0, 5.8)},
      .leg = {{7.5, 9.4, 16.2, -6.0, 1.5},
              {13, 9.6, 15.8, -5.8, 1.0},
              {21, 8.8, 16.4, -6.6, 1.5},
              {31, 6.6, 17.4, -8.6, 2.4},
              {37, 5.8, 17.7, -9.2, 3.1},
              {46, 6.1, 16.7, -6.7, 4.1},
              {51, 5.4, 16.5, -5.7, 5.4},
              {57, 4.7, 16.8, -5.8, 6.6},
              {65, 3.5, 17.6, -7.0, 8.3},
              {74, 1.9, 18.0, -8.3, 9.4},
              {81, 1.1, 17.9, -8.8, 9.4},
              {87, 0.8, 17.5, -9.0, 8.8},
              {93, 1.0, 16.7, -8.7, 8.0}},
      .arm = {{1, -5.0, 5.1, -5.5, 5.5},
              {6, -5.0, 5.7, -6.0, 5.9},
              {14, -4.6, 4.5, -5.8, 5.3},
              {22, -4.4, 4.0, -5.3, 5.2},
              {31, -4.0, 3.6, -4.2, 3.8},
              {37, -4.3, 4.0, -3.8, 5.3},
              {46, -3.4, 2.8, -1.6, 5.6},
              {55, -2.5, 1.9, 0.6, 6.4},
              {59.5, -2.4, 1.8, 1.2, 7.2}},
      .shoulder_joint = {19.0, 143.0, -2.4},
      .seat = {{6.8, 92.5, -5.8}, {7.8, 9.6, 7.6}, 0.1},
      .breast = {{8.0, 134.5, 7.6}, {8.6, 6.6, 4.4}, -0.25},
      .shoulder_blade = {{8.8, 139, -7.9}, {6.5, 9.5, 4.4}},
      .kneecap = {{11, 52, 3.6}, {2.9, 3.6, 2.4}, 0.2},
      .skull = {{0, 172.8, 0.3}, {7.6, 9.2, 9.8}},
      .face = {{0, 167.8, 3.9}, {6.4, 9.5, 6.3}, -0.16},
      .upper_breast = {{9, 137, 6.0}, {16, 141.5, 1.2}, 3.8, 3.2},
      .trapezius = {{2, 150.0, -4.2}, {18.4, 144.4, -2.7}, 4.5, 3.6},
      .collarbone = {{2.8, 148.0, 3.4}, {17.2, 146.6, -0.5}, 1.1, 1.1},
      .jaw = {{4.3, 163.6, 1.6}, {1.2, 160.2, 7.4}, 1.9, 1.9},
      .cup_share = 0.15,
      .hand_size = 1.13,
      .foot_size = 1.11,
  };
}

/// Three bones that curl a little towards the palm.
std::vector<Rod> finger(Vec3d knuckle, double length, double radius, double curl, double splay) {
  std::vector<Rod> bones;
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

}  // namespace

const Sculpture& sculpture_of(Figure figure) {
  static const std::array<Sculpture, 2> both{female(), male()};
  return both[static_cast<int>(figure)];
}

const Hand& hand_sculpture() {
  static const Hand hand{
      .palm = {{0, -1.6, 1.6, -2.3, 2.3}, {3.5, -1.7, 1.4, -2.9, 3.5, 0.3}, {7.8, -1.0, 1.3, -3.0, 4.1, 0.6}},
      .fingers = {finger({0.1, 8.7, 3.1}, 8.0, 0.95, 10, 0.03), finger({0.3, 9.0, 1.4}, 8.7, 0.97, 12, 0.06),
                  finger({0.15, 8.7, -0.3}, 8.2, 0.93, 14, 0.09), finger({-0.15, 8.0, -1.95}, 6.8, 0.87, 15, 0.11)},
      .thumb = {{{-0.5, 2.2, 1.6}, {-1.7, 5.6, 3.9}, 1.5, 1.15},
                {{-1.7, 5.6, 3.9}, {-2.5, 8.4, 4.7}, 1.15, 0.98},
                {{-2.5, 8.4, 4.7}, {-2.9, 10.6, 5.1}, 0.98, 0.8}},
  };
  return hand;
}

const std::vector<Rib>& foot_sculpture() {
  static const std::vector<Rib> foot{{-1.2, -2.9, 2.9, -0.6, 6.0, 0.2},
                                     {3, -2.9, 3.3, -0.8, 7.8, 0.1},
                                     {8, -3.4, 3.9, -1.2, 5.6, 0.1},
                                     {13, -4.3, 4.3, -0.8, 3.4, 0.3},
                                     {16, -4.2, 3.6, -0.4, 2.4, 0.4}};
  return foot;
}

}  // namespace toile
