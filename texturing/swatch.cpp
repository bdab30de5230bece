#include "texturing/swatch.hpp"

#include "core/parallel.hpp"

namespace toile {

Image draw_swatch(const ClothSurface& cloth, const SwatchView& view) {
  constexpr int kSide = 3;
  constexpr float kLamp = 2.6F, kSky = 0.4F;
  const Vec3f lamp = normalized(Vec3f{-0.55F, 0.5F, 0.7F});
  const auto width = static_cast<float>(view.width_m);
  Image image(view.pixels, view.pixels, 3);
  parallel_for(view.pixels, 8, [&](int y) {
    for (int x = 0; x < view.pixels; ++x) {
      Vec3f sum;
      for (int j = 0; j < kSide; ++j) {
        for (int i = 0; i < kSide; ++i) {
          // From -0.5 to 0.5, over a little more than the pixel.
          const Vec2f at = Vec2f{x + 0.5F * i, view.pixels - y - 0.5F * j} / view.pixels - Vec2f{0.5F, 0.5F};
          const Vec3f fold_axis = normalized(Vec3f{0.35F, 1, 0});
          const float lean = view.folded ? 0.85F * std::sin(13 * (at.x - 0.35F * at.y) + 1.5F * std::sin(3 * at.y)) : 0;
          const ClothPoint point(cloth, at * width, width / view.pixels, rotated(Vec3f{0, 0, 1}, fold_axis, lean));
          const float weight = (i == 1 ? 0.5F : 0.25F) * (j == 1 ? 0.5F : 0.25F);
          sum += (point.f_cos(rotated(lamp, fold_axis, lean)) * kLamp + point.albedo() * kSky) * weight;
        }
      }
      image.set_rgb(x, y, sum);
    }
  });
  return image;
}

Image draw_swatch_sheet(std::span<const ClothSurface* const> cloths, std::span<const SwatchView> views) {
  constexpr int kGutter = 8;
  const int count = static_cast<int>(cloths.size()), size = views[0].pixels,
            wide = size * static_cast<int>(views.size());
  const int columns = static_cast<int>(std::ceil(std::sqrt(1.0 * count * size / wide))),
            rows = (count + columns - 1) / columns;
  Image sheet(columns * (wide + kGutter) - kGutter, rows * (size + kGutter) - kGutter, 3);
  sheet.values.assign(sheet.values.size(), 1);
  for (int i = 0; i < count; ++i) {
    for (int v = 0; v < std::ssize(views); ++v) {
      const Image swatch = draw_swatch(*cloths[i], views[v]);
      const int left = i % columns * (wide + kGutter) + v * size, top = i / columns * (size + kGutter);
      for (int t = 0; t < size * size; ++t)
        sheet.set_rgb(left + t % size, top + t / size, linear_to_srgb(swatch.rgb(t % size, t / size)));
    }
  }
  return sheet;
}

}  // namespace toile
