// A symmetric tensor in the plane of the pattern, such as a strain or a curvature.
#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

struct FlatTensor {
  double xx = 0, xy = 0, yy = 0;

  /// `size` along a unit direction, and nothing across it.
  static FlatTensor along(Vec2d way, double size) {
    return FlatTensor{way.x * way.x, way.x * way.y, way.y * way.y} * size;
  }

  /// The one for which eᵀ T e is `of_edge(from, to)` on each edge of a face; nothing for a face with no area.
  template <class OfEdge>
  static FlatTensor on_face(const std::array<Vec2d, 3>& flat, const OfEdge& of_edge) {
    const Vec2d a = flat[1] - flat[0], b = flat[2] - flat[0];
    if (std::abs(cross(a, b)) < 1e-14) return {};
    const double aa = of_edge(0, 1), bb = of_edge(0, 2), ab = (aa + bb - of_edge(1, 2)) / 2;
    const Vec2d p = Vec2d{b.y, -b.x} / cross(a, b), q = Vec2d{-a.y, a.x} / cross(a, b);
    return along(p, aa - ab) + along(q, bb - ab) + along(p + q, ab);
  }

  /// Green's.
  static FlatTensor strain(const std::array<Vec2d, 3>& flat, const std::vector<Vec3d>& points, const Triangle& face) {
    return on_face(flat, [&](int from, int to) {
      return (norm2(points[face[to]] - points[face[from]]) - norm2(flat[to] - flat[from])) / 2;
    });
  }

  FlatTensor operator+(const FlatTensor& b) const { return {xx + b.xx, xy + b.xy, yy + b.yy}; }
  FlatTensor operator-(const FlatTensor& b) const { return *this + b * -1; }
  FlatTensor operator*(double s) const { return {xx * s, xy * s, yy * s}; }

  double greatest() const { return (xx + yy) / 2 + std::hypot((xx - yy) / 2, xy); }
  double least() const { return xx + yy - greatest(); }
  Vec2d way_of_greatest() const { return rotated(Vec2d{1, 0}, std::atan2(xy, (xx - yy) / 2) / 2); }
};

}  // namespace toile
