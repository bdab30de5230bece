// Photographs of a BTF in the printed frame, with a real camera's faults.
#pragma once

#include <random>

#include "core/colour.hpp"
#include "core/colour_space.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/capture/cameras.hpp"
#include "texturing/capture/target.hpp"
#include "texturing/noise.hpp"

namespace toile::testing {

/// Lengths are the small frame's millimetres.
struct Photographer {
  Vec2<int> size{2304, 1728};
  ClothPlane cloth{-1, {0.004, -0.002}};
  double cloth_texel = 22.0 / 256;
  Image paper = target::draw_frame(target::Size::kSmall, 30).image();

  struct Take {
    Vec3f view, light;
    int seed = 0;
    float exposure = 1;
  };

  PosedCamera camera_of(const Take& take) const {
    const auto random = [&](int i) { return double{cell_noise(take.seed, i, 5)}; };
    PosedCamera camera{{2.3 * size.x, {0.507 * size.x, 0.49 * size.y}, -0.35, 0.4}};
    camera.eye = take.view.as<double>() * (395 + 15 * random(0));
    const Vec3d forward = normalized(Vec3d{3 * random(1), 3 * random(2), 0} - camera.eye);
    const Vec3d right = rotated(normalized(cross(forward, Vec3d{1e-3, 2e-3, 1})), forward, 0.2 * random(3));
    camera.axes = {right, cross(forward, right), forward};
    return camera;
  }

  /// In sRGB. `sample` is the cloth's π·f·cos for these directions; it repeats, with its corner at the sampled part's.
  Image photograph(const Take& take, const Image& sample) const {
    const PosedCamera camera = camera_of(take);
    const ColourMatrix cast{{{{0.92, 0.06, 0.01}, {0.16, 0.83, 0.08}, {0.02, 0.06, 0.62}}}};
    std::minstd_rand engine(take.seed + 1);
    std::uniform_real_distribution<float> noise(-1.7F, 1.7F);
    // The paper is exposed alike under any light, as far as the cloth allows.
    const float exposure = take.exposure * 0.62F / greater(take.light.z, 0.6F);
    Image image(size.x, size.y, 3);
    for (int y = 0; y < size.y; ++y) {
      for (int x = 0; x < size.x; ++x) {
        const Vec3d middle = camera.ray_of({1.0 * x, 1.0 * y});
        Vec3f sum;
        for (const Vec2d within : {Vec2d{-0.13, -0.38}, {0.38, -0.13}, {0.13, 0.38}, {-0.38, 0.13}}) {
          const Vec3d ray = middle + (camera.axes[0] * within.x + camera.axes[1] * within.y) / camera.lens.focal_px;
          sum += radiance(camera.eye, normalized(ray), take.light.as<double>() * 550, sample);
        }
        Vec3f colour = cast(sum) * (exposure / 4 * static_cast<float>(square(square(dot(middle, camera.axes[2])))));
        for (int c = 0; c < 3; ++c) colour[c] += noise(engine) * std::sqrt(5e-5F * greater(colour[c], 0.F) + 2e-7F);
        image.set_rgb(x, y, linear_to_srgb(greater(colour, Vec3f{})));
      }
    }
    return image;
  }

  Photographer() {
    for (float& value : paper.values) value = target::kPaper * mix(0.04F, 1.F, srgb_to_linear(value));
  }

  static Vec3f bilinear(const Image& image, Vec2d pixel) {
    const int left = static_cast<int>(std::floor(pixel.x - 0.5)), top = static_cast<int>(std::floor(pixel.y - 0.5));
    const auto row = [&](int y) {
      return mix(image.rgb(wrapped(left, image.width), wrapped(y, image.height)),
                 image.rgb(wrapped(left + 1, image.width), wrapped(y, image.height)), float(pixel.x - 0.5 - left));
    };
    return mix(row(top), row(top + 1), float(pixel.y - 0.5 - top));
  }

 private:
  static std::optional<Vec3d> normal_on_ball(Vec3d from, Vec3d ray, Vec3d& point) {
    for (const Vec3d centre : kCentres) {
      const double along = dot(centre - from, ray),
                   inside = square(target::kBallRadius) + square(along) - norm2(centre - from);
      if (inside < 0 || along < 0) continue;
      point = from + ray * (along - std::sqrt(inside));
      return (point - centre) / target::kBallRadius;
    }
    return {};
  }

  Vec3f on_table(Vec3d from, Vec3d ray, Vec3d lamp, const Image& sample) const {
    if (ray.z >= 0) return {};
    Vec3d point = from - ray * (from.z / ray.z), ignored;
    const double out = greater(std::abs(point.x), std::abs(point.y));
    if (out > target::kHalfFrame) return Vec3f{0.1F, 0.1F, 0.1F} * float(normalized(lamp).z);
    const bool on_cloth = out < target::kHalfWindow;
    if (on_cloth) point += ray * (cloth.at({point.x, point.y}).z / (ray.z - dot(cloth.slope, {ray.x, ray.y})));
    const Vec3d to_lamp = normalized(lamp - point);
    if (normal_on_ball(point, to_lamp, ignored)) return {};
    const auto light = static_cast<float>(to_lamp.z * norm2(lamp) / norm2(lamp - point));
    const auto pixel = [&](double half, double per_mm) { return Vec2d{point.x + half, half - point.y} * per_mm; };
    if (!on_cloth) return bilinear(paper, pixel(target::kHalfFrame, paper.width / (2 * target::kHalfFrame))) * light;
    return bilinear(sample, pixel(target::kHalfSample, 1 / cloth_texel)) * (light / float(normalized(lamp).z));
  }

  Vec3f radiance(Vec3d from, Vec3d ray, Vec3d lamp, const Image& sample) const {
    Vec3d point;
    const auto normal = normal_on_ball(from, ray, point);
    if (!normal) return on_table(from, ray, lamp, sample);
    ray -= *normal * (2 * dot(ray, *normal));
    if (norm(ray - normalized(lamp - point)) < radians(2.5)) return {300, 300, 300};
    return on_table(point, ray, lamp, sample) * 0.6F;
  }

  /// Each is a little off its dot.
  static inline const std::array<Vec3d, 4> kCentres{
      {{-39.05, 39.02, 4}, {39.03, 39.06, 4}, {38.96, -39.03, 4}, {-39.01, -38.95, 4}}};
};

}  // namespace toile::testing
