// ArUco markers of 4 by 4 bits (Garrido-Jurado et al. 2014), found by OpenCV. Their corners are then moved to where
// lines fitted to the edges meet, since its own are a pixel or so out.
#pragma once

#include <array>

#include "texturing/capture/photograph.hpp"

namespace toile {

struct Marker {
  int id = 0;
  std::array<Vec2d, 4> corners;  ///< clockwise from its top left
  double blur_px = 0;            ///< the standard deviation of its edges' spread
};

std::vector<Marker> find_markers(const Photograph& photograph);

/// 6 by 6, with the border: 1 for white.
Image marker_cells(int id);

}  // namespace toile
