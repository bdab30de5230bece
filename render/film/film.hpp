// Samples are drawn from the pixel filter, so each belongs to one pixel and the threads' order cannot matter.
// This is the method of Ernst, Stamminger and Greiner 2006, "Filter Importance Sampling".
#pragma once

#include <optional>
#include <string>

#include "core/io/exr.hpp"
#include "render/path/integrator.hpp"

namespace toile {

enum class PixelFilter { blackman_harris, box };

struct Sampling {
  int samples = 256;  ///< the most that a pixel gets
  /// A block of pixels stops when its RMS noise, as a share of display white, is under this; 0 never stops.
  double noise = 0;
  std::optional<double> seconds;
  int seed = 1;
  PixelFilter filter = PixelFilter::blackman_harris;
  bool denoise = false;
  bool by_oidn = false;  ///< Open Image Denoise in place of the à-trous filter, for the subject
};

struct RenderedFrame {
  /// R, G, B, A, Z, albedo.*, normal.*, mask.garmentN, matte.subject and matte.shadow.
  Layers layers;
  double mean_samples = 0, noise = 0;  ///< the noise is estimated before any denoising
};

RenderedFrame render_frame(const Integrator& integrator, const Sampling& sampling, const std::string& title);

}  // namespace toile
