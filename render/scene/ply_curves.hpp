// Yarn as the path tracer sees it: a chain of round segments for each ply, and for each stray fibre.
#pragma once

#include <cstdint>
#include <vector>

#include "core/yarn/yarn.hpp"

namespace toile {

struct CurvePoint {
  Vec3f place;
  float radius;
};

struct PlyCurves {
  /// What the fibres need to know of each point.
  struct Lay {
    Vec3f tangent, outward;  ///< `outward` turns with the ply; it is zero on a stray fibre
    float along;             ///< in diameters
    std::uint32_t colour;
  };

  std::vector<CurvePoint> points;
  std::vector<Lay> lays;
  std::vector<std::uint32_t> segments;  ///< each one's first point
  YarnLook look;
};

}  // namespace toile
