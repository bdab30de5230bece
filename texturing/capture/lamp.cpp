#include "texturing/capture/lamp.hpp"

#include "core/colour.hpp"
#include "texturing/capture/opencv.hpp"

namespace toile {
namespace {

struct Reflection {
  Vec3d from, towards;
};

/// The centre of the strongest small blot in a ball's outline.
std::optional<Vec2d> find_glint(const Photograph& photograph, Vec2d centre, double radius) {
  const Vec2d corner{radius + 1, radius + 1};
  if (radius < 4 || !photograph.holds(centre - corner) || !photograph.holds(centre + corner)) return {};
  const cv::Rect box(cv::Point2d(centre.x - radius, centre.y - radius),
                     cv::Point2d(centre.x + radius, centre.y + radius));
  cv::Mat_<float> grey = blurred(luminance_of(matrix_of(photograph.image)(box)), 0.7);
  const auto pixel_at = [&](int x, int y) { return Vec2d{1.0 * box.x + x, 1.0 * box.y + y}; };
  for (int y = 0; y < grey.rows; ++y) {
    for (int x = 0; x < grey.cols; ++x) grey(y, x) *= norm(pixel_at(x, y) - centre) < 0.97 * radius ? 1 : 0;
  }
  double peak = 0;
  cv::minMaxLoc(grey, nullptr, &peak);
  const double threshold = 0.8 * peak;
  cv::Mat_<int> labels;
  std::vector<Vec3d> moments(cv::connectedComponents(grey > threshold, labels));
  for (int y = 0; y < grey.rows; ++y) {
    for (int x = 0; x < grey.cols; ++x) {
      const Vec2d at = pixel_at(x, y);
      if (labels(y, x) > 0) moments[labels(y, x)] += Vec3d{at.x, at.y, 1} * (grey(y, x) - threshold);
    }
  }
  const auto best = std::ranges::max_element(moments, {}, &Vec3d::z);
  if (!(best->z > 0) || cv::countNonZero(labels) > 0.1 * kPi * square(radius)) return {};
  return Vec2d{best->x, best->y} / best->z;
}

std::optional<Reflection> reflection_on(const Photograph& photograph, const PosedCamera& camera, Vec3d ball,
                                        double radius) {
  const Vec3d to_ball = ball - camera.eye;
  const auto glint = find_glint(photograph, camera.pixel_of(ball), camera.lens.focal_px * radius / norm(to_ball));
  if (!glint) return {};
  const Vec3d ray = camera.ray_of(*glint);
  const double along = dot(ray, to_ball), half_chord2 = square(radius) - norm2(to_ball) + square(along);
  if (half_chord2 <= 0) return {};
  const Vec3d point = camera.eye + ray * (along - std::sqrt(half_chord2)), normal = (point - ball) / radius;
  return Reflection{point, ray - normal * (2 * dot(ray, normal))};
}

/// The lamp that best suits the reflections, and by what angle each misses it.
FoundLamp triangulate(const std::vector<Reflection>& reflections, std::vector<double>& misses) {
  constexpr int kSteps = 200;
  constexpr double kNearest = 100;
  FoundLamp best;
  double least = 1e9;
  for (int step = 0; step <= kSteps; ++step) {
    const double nearness = step / (kSteps * kNearest);
    std::vector<Vec3d> directions;
    Vec3d sum;
    for (const Reflection& one : reflections) {
      const Vec3d from = one.from * nearness;
      const double along = dot(from, one.towards);
      sum += directions.emplace_back(from + one.towards * (std::sqrt(square(along) + 1 - norm2(from)) - along));
    }
    std::vector<double> own;
    double spread = 0;
    for (const Vec3d direction : directions) spread += square(own.emplace_back(norm(direction - normalized(sum))));
    if (spread < least) least = spread, best = {normalized(sum), nearness}, misses = own;
  }
  return best;
}

std::optional<Vec3f> colour_round(const Photograph& photograph, const PosedCamera& camera, Vec2d centre, double half) {
  constexpr int kSide = 12;
  Vec3f sum;
  int clipped = 0;
  for (int i = 0; i < kSide * kSide; ++i) {
    const Vec2d pixel =
        camera.pixel_of(ClothPlane{}.at(centre + Raster{half, kSide}.place(i % kSide, i / kSide % kSide)));
    if (!photograph.holds(pixel)) return {};
    clipped += photograph.is_clipped(pixel) ? 1 : 0;
    sum += photograph.colour(pixel);
  }
  if (clipped > kSide || !(luminance(sum) > 0)) return {};
  return sum / (kSide * kSide);
}

}  // namespace

std::optional<FoundLamp> find_lamp(const Photograph& photograph, const PosedCamera& camera, double ball_radius) {
  std::vector<Reflection> reflections;
  for (int ball = 0; ball < target::kBalls; ++ball) {
    const auto one =
        reflection_on(photograph, camera, ClothPlane{ball_radius}.at(target::ball_centre(ball)), ball_radius);
    if (one && one->towards.z > 0) reflections.push_back(*one);
  }
  while (reflections.size() >= 2) {
    std::vector<double> misses;
    const FoundLamp lamp = triangulate(reflections, misses);
    const auto worst = std::ranges::max_element(misses);
    if (worst == misses.end()) break;
    if (*worst < radians(5)) return lamp;
    reflections.erase(reflections.begin() + (worst - misses.begin()));
  }
  return {};
}

FrameColours read_frame_colours(const Photograph& photograph, const PosedCamera& camera, const FoundLamp& lamp) {
  FrameColours colours;
  std::vector<std::pair<Vec2d, Vec3f>> whites;
  for (int white = 0; white < target::kWhites; ++white) {
    const Vec2d place = target::white_centre(white);
    if (const auto colour = colour_round(photograph, camera, place, 1.5))
      whites.emplace_back(place, *colour / static_cast<float>(lamp.irradiance(place)));
  }
  if (whites.size() > target::kWhites * 3 / 4) {
    // Least absolute error, so that a ball's shadow does not count.
    cv::Vec3d fit;
    for (int round = 0; round < 12; ++round) {
      cv::Matx33d normal;
      cv::Vec3d right;
      for (const auto& [place, colour] : whites) {
        const cv::Vec3d row(1, place.x, place.y);
        const double value = std::log(luminance(colour)),
                     weight = 1 / (round == 0 ? 1 : 0.003 + std::abs(value - row.dot(fit)));
        normal += row * row.t() * weight;
        right += row * (value * weight);
      }
      fit = normal.solve(right, cv::DECOMP_LU);
    }
    colours.tilt = {fit[1], fit[2]};
    Vec3f sum;
    for (const auto& white : whites) sum += white.second;
    colours.white = sum * static_cast<float>(std::exp(fit[0]) / luminance(sum));
  }
  for (int patch = 0; patch < target::kPatches; ++patch) {
    const Vec2d place = target::patch_centre(patch);
    if (const auto colour = colour_round(photograph, camera, place, 0.6 * target::kHalfPatch))
      colours.patches[patch] = *colour / static_cast<float>(colours.evenness(lamp, place));
  }
  return colours;
}

}  // namespace toile
