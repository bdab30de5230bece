// Photographs as linear light. Camera raw is developed by LibRaw, through OpenImageIO.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/io/image.hpp"

namespace toile {

/// Pixels' centres are at whole numbers, as OpenCV has them.
struct Photograph {
  Image image;  ///< linear Rec. 709, and a fourth channel that is 1 where the pixel is clipped
  double focal_mm = 0;
  std::optional<double> scanned_width_mm;

  /// Bilinear, and held beyond the border.
  Vec3f colour(Vec2d pixel) const;
  bool is_clipped(Vec2d pixel) const;
  bool holds(Vec2d pixel) const;
};

/// A lens is calibrated as it lay over the sensor, so `kAsSensed` undoes only a mirroring.
enum class Turning { kUpright, kAsSensed };

bool is_camera_raw(const Path& file);
bool is_photograph(const Path& file);

/// At most 120 megapixels.
Photograph read_photograph(const Path& file, Turning turning = Turning::kUpright);

double clipped_share(const Image& photograph);

/// The finest detail's strength beside the next coarser. Blur lowers it, and exposure does not change it.
double sharpness(const Image& photograph);

/// Calls `use(i)` in parallel, but for few at a time, since each holds a photograph.
void for_each_photograph(const std::string& task, int count, const std::function<void(int)>& use);

}  // namespace toile
