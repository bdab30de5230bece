// An à-trous filter that averages only pixels whose difference their noise explains. It finishes a nearly clean
// picture; it cannot rescue one of a few samples.
#pragma once

#include <vector>

#include "core/vec.hpp"

namespace toile {

struct Noisy {
  Vec3f value;
  float variance = 0;  ///< of the value's luminance
};

/// The albedo, like the subject's colour, is multiplied by `cover`.
struct Guide {
  Vec3f albedo, normal;
  float depth = 0, cover = 0;
};

struct Estimate {
  Estimate(int columns, int rows)
      : width(columns), height(rows), subject(columns * rows), floor_light(columns * rows), guides(columns * rows) {}

  int width, height;
  std::vector<Noisy> subject, floor_light;
  std::vector<Guide> guides;
};

void smooth_noise(Estimate& estimate, float pixel_angle);

}  // namespace toile
