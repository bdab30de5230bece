// The printed frame. Places on it are in millimetres of the small frame, from the window's centre, with x to the
// right, y to the top and z out of the paper. The large frame is the same at twice the size, with other markers.
#pragma once

#include <array>
#include <optional>

#include "core/io/drawing.hpp"

namespace toile::target {

inline constexpr double kHalfWindow = 15, kHalfSample = 11, kHalfFrame = 45, kBallRadius = 4;
inline constexpr double kHalfMarker = 5, kHalfPatch = 3;
inline constexpr int kMarkers = 20, kMarkerCells = 6, kPatches = 24, kWhites = 16, kBalls = 4;
/// The chart's first patches are these greys, from the lightest to black.
inline constexpr int kGreys = 6;
/// The reflectance of office paper.
inline constexpr float kPaper = 0.85F;

enum class Size { kSmall = 1, kLarge = 2 };

struct MarkerPlace {
  Size size;
  std::array<Vec2d, 4> corners;  ///< clockwise from the top left
};

/// Nothing for a marker that is on neither frame.
std::optional<MarkerPlace> marker_place(int id);

Vec2d patch_centre(int patch);
/// In sRGB, as sent to the printer.
Vec3f patch_colour(int patch);
/// A place of bare paper beside the window.
Vec2d white_centre(int white);
Vec2d ball_centre(int ball);

/// The frame alone, filling the drawing.
Drawing draw_frame(Size size, double pixels_per_mm);

/// One page that fits A4 and Letter, with a ruler and the directions.
void write_pdf(const Path& file, Size size);

}  // namespace toile::target
