// Lenses and poses from the frame's markers: Zhang 2000, "A Flexible New Technique for Camera Calibration", by OpenCV.
// Lengths are the frame's.
#pragma once

#include "texturing/capture/markers.hpp"

namespace toile {

struct Lens {
  double focal_px = 1;
  Vec2d centre;
  double k1 = 0, k2 = 0;  ///< Brown's radial distortion
};

struct PosedCamera {
  Lens lens;
  std::array<Vec3d, 3> axes;  ///< the picture's right and down, and forward
  Vec3d eye;
  double reprojection_px = 0;

  Vec2d pixel_of(Vec3d point) const;
  Vec3d ray_of(Vec2d pixel) const;
  /// Across the line of sight, at the window.
  double pixels_per_mm() const { return lens.focal_px / norm(eye); }
};

/// The cloth's surface, z = height + slope · (x, y).
struct ClothPlane {
  double height = 0;
  Vec2d slope;

  Vec3d at(Vec2d place) const { return {place.x, place.y, height + dot(slope, place)}; }
};

/// A square about the window's centre, as a picture with y down.
struct Raster {
  double half;
  int texels;

  double texel() const { return 2 * half / texels; }
  Vec2d place(double column, double row) const {
    return {(column + 0.5) * texel() - half, half - (row + 0.5) * texel()};
  }
};

/// Each view is the frame's markers in one photograph of this size. With few views, little but the focal length is
/// fitted.
Lens calibrate(const std::vector<std::vector<Marker>>& views, Vec2<int> size);

/// Markers that disagree with the rest are passed over. Nothing if too few are left.
std::optional<PosedCamera> solve_pose(const Lens& lens, std::vector<Marker> markers);

/// All four channels. What the photograph does not show counts as clipped.
Image rectify(const Photograph& photograph, const PosedCamera& camera, const ClothPlane& plane, const Raster& raster);

}  // namespace toile
