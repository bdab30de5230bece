#pragma once

#include "sim/linear/block.hpp"
#include "sim/model/model.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// The columns of a face's deformation gradient: what a unit of weft and a unit of warp have become.
struct Deformation {
  Float4 weft, warp;

  /// Of a displacement of the face's corner whose shape function has this gradient.
  TOILE_HD Float4 operator*(Vec2f shape) const { return weft * shape.x + warp * shape.y; }
};

/// Subtracts in double, so that distance from the origin costs no digits.
TOILE_HD inline Float4 difference(const Vec3d& a, const Vec3d& b) { return packed((a - b).as<float>()); }

TOILE_HD inline Deformation deformation_of(const RestFace& face, const Float4& side1, const Float4& side2) {
  return {side1 * face.shape[1].x + side2 * face.shape[2].x, side1 * face.shape[1].y + side2 * face.shape[2].y};
}

TOILE_HD inline Deformation deformation_of(const RestFace& face, const Vec3d* x) {
  return deformation_of(face, difference(x[face.vertex[1]], x[face.vertex[0]]),
                        difference(x[face.vertex[2]], x[face.vertex[0]]));
}

TOILE_HD inline Deformation change_of(const RestFace& face, const Float4* move) {
  return deformation_of(face, move[face.vertex[1]] - move[face.vertex[0]], move[face.vertex[2]] - move[face.vertex[0]]);
}

/// The largest singular value, less one.
TOILE_HD inline float largest_strain(const Deformation& f) {
  const float a = dot3(f.weft, f.weft);
  const float c = dot3(f.warp, f.warp);
  return std::sqrt((a + c) / 2 + std::sqrt(square((a - c) / 2) + square(dot3(f.weft, f.warp)))) - 1;
}

}  // namespace toile::sim::inline TOILE_BACKEND
