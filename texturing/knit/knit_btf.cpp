#include "texturing/knit/knit_btf.hpp"

#include <algorithm>

#include "texturing/weave/weave.hpp"

namespace toile {
namespace {

/// In millimetres.
void press_ball(YarnHeightField& field, Vec3f centre, float radius, Vec3f fibre, Vec3f colour) {
  const Vec2f cell = field.size / YarnHeightField::kSize;
  const auto index = [](float place, float size) { return static_cast<int>(std::floor(place / size)); };
  for (int y = index(centre.y - radius, cell.y); y <= index(centre.y + radius, cell.y); ++y) {
    for (int x = index(centre.x - radius, cell.x); x <= index(centre.x + radius, cell.x); ++x) {
      const float rise2 =
          square(radius) - square((x + 0.5F) * cell.x - centre.x) - square((y + 0.5F) * cell.y - centre.y);
      YarnHeightField::Cell& own = field.cells[YarnHeightField::index(x, y)];
      if (rise2 > 0 && centre.z + std::sqrt(rise2) > own.height) own = {centre.z + std::sqrt(rise2), fibre, colour};
    }
  }
}

}  // namespace

std::unique_ptr<BtfSource> photograph(const KnitFace& knit, bool back) {
  const Yarnwork yarn = resampled(knit.cell.rest, knit.look.diameter / 6);
  const Vec2f period = (yarn.period * 1e3).as<float>();
  // Near square, so that neither way is starved of texels.
  const Vec2<int> repeats{greater(1, static_cast<int>(period.y / period.x)),
                          greater(1, static_cast<int>(period.x / period.y))};
  YarnHeightField field{{period.x * repeats.x, period.y * repeats.y}, repeats};
  const float side = back ? -1 : 1, radius = 500 * knit.look.diameter;
  const Bounds<Vec3d> box = bounds_of(yarn.points);
  Vec3f mean;
  for (const Thread& thread : yarn.threads)
    mean += knit.colours[thread.colour] * (1.F * thread.count / yarn.points.size());
  constexpr float kThroughAHole = 0.3F;
  const float deepest = static_cast<float>(1e3 * (back ? -box.high.z : box.low.z)) - radius;
  std::ranges::fill(field.cells, YarnHeightField::Cell{deepest, {0, 1, 0}, mean, kThroughAHole});
  for (const Thread& thread : yarn.threads) {
    for (int i = 0; i < thread.count; ++i) {
      const Vec3f flip{1, 1, side}, at = (yarn.point(thread, i) * 1e3).as<float>() * flip;
      const Vec3f along = normalized(yarn.point(thread, i + 1) - yarn.point(thread, i)).as<float>() * flip;
      for (int copy = 0; copy < repeats.x * repeats.y; ++copy) {
        const Vec2<int> tile{copy % repeats.x, copy / repeats.x};
        press_ball(field, at + Vec3f{period.x * tile.x, period.y * tile.y, 0}, radius, along,
                   knit.colours[thread.colour]);
      }
    }
  }
  return photograph(
      std::move(field),
      {.sheen = knit.look.sheen, .sheen_width = knit.look.roughness, .fuzz = 0.02F + 0.02F * knit.look.hairs});
}

}  // namespace toile
