#include "texturing/image_texture.hpp"

#include "texturing/colour/profile.hpp"
#include "texturing/noise.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostKeptTexels = std::size_t{4096} * 4096;
constexpr float kFull = 65535;

Image one_pixel(Vec3f colour) {
  Image image(1, 1, 3);
  image.set_rgb(0, 0, colour);
  return image;
}

int on_image(int i, int size, ImageTexture::Edge edge) {
  if (edge == ImageTexture::Edge::repeat) return wrapped(i, size);
  if (edge == ImageTexture::Edge::clear) return clamped(i, 0, size - 1);
  i = wrapped(i, 2 * size);
  return i < size ? i : 2 * size - 1 - i;
}

}  // namespace

ImageTexture::ImageTexture(const Image& image, const Placing& placing) : placing_(placing) {
  MipLevel level{image.width, image.height};
  level.texels.reserve(image.values.size() / image.channels);
  const auto fraction = [](float value) { return value > 0 ? lesser(value, 1.0F) : 0; };  // NaN too becomes 0
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const float alpha =
          image.channels == 2 || image.channels == 4 ? fraction(image.pixel(x, y)[image.channels - 1]) : 1;
      const auto stored = [&](float value) {
        return static_cast<std::uint16_t>(std::rint(fraction(value) * alpha * kFull));
      };
      const Vec3f colour = image.rgb(x, y);
      level.texels.push_back({stored(colour.x), stored(colour.y), stored(colour.z), stored(1)});
    }
  }
  while (level.texels.size() > kMostKeptTexels) level = halved(level);
  levels_.push_back(std::move(level));
  build_levels();
}

ImageTexture::ImageTexture(Vec3f colour) : ImageTexture(one_pixel(colour), {}) {}

ImageTexture::ImageTexture(ByteReader& in) : levels_(1) {
  MipLevel& level = levels_[0];
  in.fill(placing_, level.width, level.height);
  in.fill_list(level.texels);
  in.require(lesser(level.width, level.height) > 0 &&
                 std::size_t{1} * level.width * level.height == level.texels.size() && placing_.size_m.x > 0 &&
                 placing_.size_m.y > 0,
             "an image in it is damaged");
  build_levels();
}

void ImageTexture::write(ByteWriter& out) const {
  out.put(placing_, levels_[0].width, levels_[0].height);
  out.put_list(levels_[0].texels);
}

/// By area, so that a size that is odd keeps both its mean and its place.
ImageTexture::MipLevel ImageTexture::halved(const MipLevel& fine) {
  MipLevel coarse{(fine.width + 1) / 2, (fine.height + 1) / 2};
  const float wide = 1.0F * fine.width / coarse.width, high = 1.0F * fine.height / coarse.height;
  const auto overlap = [](int i, float from, float length) {
    return greater(lesser(i + 1.0F, from + length) - greater(1.0F * i, from), 0.0F) / length;
  };
  for (int y = 0; y < coarse.height; ++y) {
    for (int x = 0; x < coarse.width; ++x) {
      std::array<float, 4> sum{};
      for (int j = static_cast<int>(y * high); j < lesser<float>((y + 1) * high, fine.height); ++j) {
        for (int i = static_cast<int>(x * wide); i < lesser<float>((x + 1) * wide, fine.width); ++i) {
          const float weight = overlap(i, x * wide, wide) * overlap(j, y * high, high);
          for (int c = 0; c < 4; ++c) sum[c] += weight * fine.texels[std::size_t{1} * j * fine.width + i][c];
        }
      }
      auto& texel = coarse.texels.emplace_back();
      for (int c = 0; c < 4; ++c) texel[c] = static_cast<std::uint16_t>(std::rint(lesser(sum[c], kFull)));
    }
  }
  return coarse;
}

void ImageTexture::build_levels() {
  level_per_m_ = 0.5F * greater(levels_[0].width / placing_.size_m.x, levels_[0].height / placing_.size_m.y);
  while (levels_.back().texels.size() > 1) levels_.push_back(halved(levels_.back()));
}

TextureValue ImageTexture::bilinear(const MipLevel& level, Vec2f unit) const {
  const Vec2f at{unit.x * level.width - 0.5F, unit.y * level.height - 0.5F};
  const Vec2f corner{std::floor(at.x), std::floor(at.y)}, part = at - corner;
  std::array<float, 4> sum{};
  for (int j = 0; j < 2; ++j) {
    const std::size_t y = on_image(static_cast<int>(corner.y) + j, level.height, placing_.down);
    for (int i = 0; i < 2; ++i) {
      const auto& texel =
          level.texels[y * level.width + on_image(static_cast<int>(corner.x) + i, level.width, placing_.across)];
      const float weight = (i == 0 ? 1 - part.x : part.x) * (j == 0 ? 1 - part.y : part.y) / kFull;
      for (int c = 0; c < 4; ++c) sum[c] += weight * texel[c];
    }
  }
  return {{sum[0], sum[1], sum[2]}, sum[3]};
}

TextureValue ImageTexture::at(Vec2f point, float footprint) const {
  Vec2f unit{0.5F + dot(point, placing_.x_axis) / placing_.size_m.x,
             0.5F - cross(placing_.x_axis, point) / placing_.size_m.y};
  if (placing_.across == Edge::clear && (std::abs(unit.x - 0.5F) > 0.5F || std::abs(unit.y - 0.5F) > 0.5F)) return {};
  unit -= Vec2f{std::floor(unit.x / 2), std::floor(unit.y / 2)} * 2;
  const float texels = footprint * level_per_m_;
  const float level = texels > 1 ? lesser<float>(std::log2(texels), levels_.size() - 1) : 0;
  const int fine = static_cast<int>(level);
  const TextureValue near = bilinear(levels_[fine], unit);
  if (level == fine) return near;
  const TextureValue far = bilinear(levels_[fine + 1], unit);
  return {mix(near.rgb, far.rgb, level - fine), mix(near.alpha, far.alpha, level - fine)};
}

Image read_colour_image(const Path& file) { return linear_colours(read_tagged_image(file), file); }

}  // namespace toile
