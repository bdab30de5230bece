#pragma once

#include <array>
#include <cstdint>

#include "core/image.hpp"
#include "texturing/bytes.hpp"

namespace toile {

struct PictureValue {
  Vec3f rgb;  ///< premultiplied
  float alpha = 0;
};

/// An image with a size in metres, filtered by footprint: a print, a piece of artwork or one map of a material.
class Picture {
 public:
  enum class Edge : std::int32_t { repeat, mirror, clear };
  struct Placing {
    Vec2f size_m{1, 1};
    Vec2f x_axis{1, 0};  ///< where the image's right lies on the cloth
    Edge across = Edge::repeat, down = Edge::repeat;
  };

  /// `image` is linear, in [0, 1] and not premultiplied; grey or colour, with or without alpha.
  Picture(const Image& image, const Placing& placing);
  explicit Picture(Vec3f colour);
  explicit Picture(ByteReader& in);
  void write(ByteWriter& out) const;

  /// The image is centred on the origin, with its top towards +y.
  PictureValue at(Vec2f point, float footprint) const;
  PictureValue mean() const { return at({}, 1e9F); }
  const Placing& placing() const { return placing_; }

 private:
  struct Level {
    int width, height;
    std::vector<std::array<std::uint16_t, 4>> texels;
  };

  static Level halved(const Level& fine);
  void build_levels();
  PictureValue bilinear(const Level& level, Vec2f unit) const;

  Placing placing_;
  float level_per_m_ = 0;
  std::vector<Level> levels_;
};

/// An image file's colours as linear values: sRGB unless the format is floating point.
Image read_colour_image(const Path& file);

}  // namespace toile
