// The relief that is finer than a garment's mesh, on its flat pattern. It tilts only the normals, so it brings no
// crossing.
#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

struct Wrinkle {
  Vec2f slope;     ///< of the height over the face side, along the pattern's axes
  float fade = 0;  ///< the share of the dye that has rubbed off
};

struct WrinkleMap {
  struct Texel {
    std::int8_t across = 0, along = 0;
    std::uint8_t fade = 0;
  };
  /// One piece of cloth.
  struct Chart {
    Vec2f low;
    int width = 0, height = 0;
    std::vector<Texel> texels;
  };
  static constexpr float kSteepest = 1.2F;

  Wrinkle at(int vertex, Vec2f flat) const {
    const Chart& chart = charts[chart_of_vertex[vertex]];
    const Vec2f place = (flat - chart.low) / texel;
    const int x = clamped(static_cast<int>(place.x), 0, chart.width - 2),
              y = clamped(static_cast<int>(place.y), 0, chart.height - 2);
    const auto value = [&](int right, int up) {
      const Texel& one = chart.texels[(y + up) * chart.width + x + right];
      return Vec3f{1.F * one.across, 1.F * one.along, 1.F * one.fade};
    };
    const float s = place.x - x, t = place.y - y;
    const Vec3f mean = mix(mix(value(0, 0), value(1, 0), s), mix(value(0, 1), value(1, 1), s), t);
    return {Vec2f{mean.x, mean.y} * (kSteepest / 127), mean.z / 255};
  }
  bool covers(int vertex) const { return vertex < std::ssize(chart_of_vertex); }

  float texel = 1e-3F;  ///< its side
  std::vector<Chart> charts;
  std::vector<int> chart_of_vertex;  ///< for the sheet's vertices, which come before those of rims and trims
};

}  // namespace toile
