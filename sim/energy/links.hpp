// What pulls two vertices together, or one vertex to its place. Each takes the offset from where it would rest.
#pragma once

#include "sim/linear/block.hpp"
#include "sim/scene.hpp"

namespace toile::sim::inline TOILE_BACKEND {

inline constexpr float kClosedStitch = 5e-5F;

/// A thread of constant tension, so that a wide seam does not tear the cloth and a narrow one still closes; a spring
/// under kClosedStitch. The safe Hessian lets it close by at most `stride` in one iteration.
TOILE_HD inline PointTerm stitch(const Float4& offset, float tension, float stride, Curvature curvature) {
  const float length = std::sqrt(dot3(offset, offset));
  const float stiffness = tension / greater(length, kClosedStitch);
  const bool taut = curvature == Curvature::exact && length > kClosedStitch;
  return {offset * stiffness,
          taut ? axial(offset * (1 / length), 0, stiffness) : identity_times(greater(stiffness, tension / stride))};
}

inline constexpr float kCordStride = 0.012F;

/// Elastic or a button's shank: ½k(length − rest)², and slack when shorter. Past kCordStride it pulls no harder.
TOILE_HD inline PointTerm cord(const Float4& offset, float rest_length, float stiffness) {
  const float length = std::sqrt(dot3(offset, offset));
  if (length <= rest_length) return PointTerm{};
  const float tension = stiffness * lesser(length - rest_length, kCordStride) / length;
  return {offset * tension, axial(offset * (1 / length), stiffness, tension)};
}

/// A spring that pulls no harder than it does at `tether.stride`.
TOILE_HD inline PointTerm held(const Float4& offset, const Tether& tether) {
  if (tether.kind == Tether::none) return PointTerm{};
  const Float4 normal = packed(tether.normal);
  const float height = dot3(offset, normal);
  if (tether.kind == Tether::above_plane && height > 0) return PointTerm{};
  const Float4 stretch = tether.kind == Tether::at_point ? offset : normal * height;
  const float share = tether.stride / greater(std::sqrt(dot3(stretch, stretch)), tether.stride);
  return {stretch * (tether.stiffness * share),
          tether.kind == Tether::at_point ? identity_times(tether.stiffness) : axial(normal, tether.stiffness, 0)};
}

}  // namespace toile::sim::inline TOILE_BACKEND
