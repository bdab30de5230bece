// An environment map (pbrt's infinite light), importance-sampled by radiance times the receiver's cosine. Cells are
// drawn through guide tables (Chen and Asau 1974, "On Generating Random Variates from an Empirical Distribution").
//
// The map is cut into cells that are small where it is bright or uneven, and each of 144 normals has its own table of
// the cells' chances. Samples carry their cell's mean radiance: that keeps the power and the colour, and takes away the
// noise and cache misses of the map's fine detail, but blurs the light over a cell. Sharp reflections need `radiance`.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/io/image.hpp"
#include "lighting/directions.hpp"

namespace toile {

struct EnvironmentSample {
  Vec3f direction, radiance;
  float pdf = 0;  ///< per steradian
};

/// Several samples side by side, as vector instructions want them.
struct EnvironmentBundle {
  static constexpr int kSize = 8;
  using Lanes = std::array<float, kSize>;

  EnvironmentSample operator[](int i) const { return {{x[i], y[i], z[i]}, *radiance[i], pdf[i]}; }

  Lanes x, y, z, pdf;
  std::array<const Vec3f*, kSize> radiance;
};

class Environment {
 public:
  /// With a floor, no samples are spent below the horizon.
  Environment(const Image& lat_long, bool has_floor);

  static int table_for(Vec3f normal);
  /// For a level floor. It has a cosine lobe mixed in, so that one ray also finds the light that objects reflect.
  static constexpr int kNormalsAcross = 12, kFloorTable = kNormalsAcross * kNormalsAcross;

  EnvironmentSample sample(int table, Vec2f random) const;
  /// Evenly through one of `strata` equal parts of the table: that in which `random` lies. With many strata, the
  /// directions are close together.
  EnvironmentBundle sample_bundle(int table, Vec2f random, float strata) const;
  /// What `sample` would give for this direction, with its pdf.
  EnvironmentSample look(int table, Vec3f direction) const;
  Vec3f radiance(Vec3f direction) const;

  /// With nothing in the way, save the floor if there is one.
  Vec3f irradiance(Vec3f normal) const;
  bool is_black() const { return black_; }

  /// A block of bilinear patches. Patch (x, y) lies between texel columns x, x + 1 and rows y - 1, y.
  struct Cell {
    int left = 0, top = 0, right = 0, bottom = 0;
    float u = 0, u_span = 0, y = 0, y_span = 0;
    float solid_angle = 0, radius = 0, unevenness = 0;
    Vec3f centre, power;
  };

 private:
  /// What a sample needs of its cell, in half a cache line.
  struct Source {
    float u, u_span, y, y_span;
    Vec3f radiance;
    float per_steradian;
  };

  struct PatchPoint {
    int patch;  ///< also the index of its upper left texel

    Vec2f fraction;
  };

  PatchPoint locate(Vec2f lat_long) const;

  int cell_drawn(int table, float random) const;
  Cell measure(int left, int top, int right, int bottom) const;
  void split_into_cells();
  void add_table(const std::vector<float>& weights);

  int width_, height_;
  bool has_floor_, black_ = true;
  std::vector<std::uint16_t> cell_of_patch_;
  std::vector<Vec3f> texels_;  ///< with a further column and two further rows, so that no lookup wraps
  std::vector<Cell> cells_;
  std::vector<Source> sources_;
  std::vector<float> cumulative_;
  std::vector<std::uint16_t> guides_;  ///< where in a table to begin the search
};

}  // namespace toile
