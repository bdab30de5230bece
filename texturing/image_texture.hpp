// Mip-mapped images, with trilinear lookups (Williams 1983, "Pyramidal Parametrics").
#pragma once

#include <array>
#include <cstdint>

#include "core/io/bytes.hpp"
#include "core/io/image.hpp"

namespace toile {

struct TextureValue {
  Vec3f rgb;  ///< premultiplied
  float alpha = 0;
};

/// An image with a size in metres, filtered by footprint: a print, a piece of artwork or one map of a material.
class ImageTexture {
 public:
  enum class Edge : std::int32_t { repeat, mirror, clear };
  struct Placing {
    Vec2f size_m{1, 1};
    Vec2f x_axis{1, 0};  ///< where the image's right lies on the cloth
    Edge across = Edge::repeat, down = Edge::repeat;
  };

  /// `image` is linear, in [0, 1] and not premultiplied; grey or colour, with or without alpha.
  ImageTexture(const Image& image, const Placing& placing);
  explicit ImageTexture(Vec3f colour);
  explicit ImageTexture(ByteReader& in);
  void write(ByteWriter& out) const;

  /// The image is centred on the origin, with its top towards +y.
  TextureValue at(Vec2f point, float footprint) const;
  TextureValue mean() const { return at({}, 1e9F); }
  const Placing& placing() const { return placing_; }

 private:
  struct MipLevel {
    int width, height;
    std::vector<std::array<std::uint16_t, 4>> texels;
  };

  static MipLevel halved(const MipLevel& fine);
  void build_levels();
  TextureValue bilinear(const MipLevel& level, Vec2f unit) const;

  Placing placing_;
  float level_per_m_ = 0;
  std::vector<MipLevel> levels_;
};

/// An image file's colours as linear values: sRGB unless the format is floating point.
Image read_colour_image(const Path& file);

}  // namespace toile
