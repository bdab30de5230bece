#pragma once

#include "core/colour.hpp"

namespace toile::testing {

inline Vec3d lab_of(Vec3f srgb) {
  const Vec3d c = srgb_to_linear(srgb).as<double>();
  const auto f = [](double t) { return t > 216.0 / 24389 ? std::cbrt(t) : (24389.0 / 27 * t + 16) / 116; };
  const double x = f(dot(c, {0.4124, 0.3576, 0.1805}) / 0.9505), y = f(dot(c, {0.2126, 0.7152, 0.0722}));
  return {116 * y - 16, 500 * (x - y), 200 * (y - f(dot(c, {0.0193, 0.1192, 0.9505}) / 1.089))};
}

inline double delta_e_2000(Vec3d p, Vec3d q) {
  const auto vivid = [](double chroma) { return std::sqrt(1 / (1 + std::pow(25 / chroma, 7))); };
  const double stretch = 1.5 - vivid((std::hypot(p.y, p.z) + std::hypot(q.y, q.z)) / 2) / 2;
  const double c1 = std::hypot(p.y * stretch, p.z), c2 = std::hypot(q.y * stretch, q.z), chroma = (c1 + c2) / 2;
  const double h1 = std::atan2(p.z, p.y * stretch), turn = std::remainder(std::atan2(q.z, q.y * stretch) - h1, 2 * kPi);
  const double hue = std::fmod(h1 + turn / 2 + 2 * kPi, 2 * kPi), light = square((p.x + q.x) / 2 - 50);
  const double t = 1 - 0.17 * std::cos(hue - radians(30)) + 0.24 * std::cos(2 * hue) +
                   0.32 * std::cos(3 * hue + radians(6)) - 0.2 * std::cos(4 * hue - radians(63));
  const Vec3d d{(q.x - p.x) / (1 + 0.015 * light / std::sqrt(20 + light)), (c2 - c1) / (1 + 0.045 * chroma),
                2 * std::sqrt(c1 * c2) * std::sin(turn / 2) / (1 + 0.015 * chroma * t)};
  const double twist = -2 * vivid(chroma) * std::sin(radians(60) * std::exp(-square((degrees(hue) - 275) / 25)));
  return std::sqrt(norm2(d) + twist * d.y * d.z);
}

/// Of two linear colours.
inline double delta_e(Vec3f a, Vec3f b) { return delta_e_2000(lab_of(linear_to_srgb(a)), lab_of(linear_to_srgb(b))); }

}  // namespace toile::testing
