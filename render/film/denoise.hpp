// An à-trous filter that averages only pixels whose difference their noise explains. It finishes a nearly clean
// picture; it cannot rescue one of a few samples.
// After Dammertz et al. 2010, "Edge-Avoiding À-Trous Wavelet Transform for Fast Global Illumination Filtering", and
// the spatial filter of Schied et al. 2017, "Spatiotemporal Variance-Guided Filtering", with weights of its own.
#pragma once

#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

struct NoisyPixel {
  Vec3f value;
  float variance = 0;  ///< of the value's luminance
};

/// The albedo, like the subject's colour, is multiplied by `cover`.
struct GuideFeatures {
  Vec3f albedo, normal;
  float depth = 0, cover = 0;
};

struct DenoiserBuffers {
  DenoiserBuffers(int columns, int rows)
      : width(columns), height(rows), subject(columns * rows), floor_light(columns * rows), guides(columns * rows) {}

  int width, height;
  std::vector<NoisyPixel> subject, floor_light;
  std::vector<GuideFeatures> guides;
};

void denoise_a_trous(DenoiserBuffers& estimate, float pixel_angle);
/// The part of that which clears the shadows on the floor.
void denoise_floor(DenoiserBuffers& estimate);

}  // namespace toile
