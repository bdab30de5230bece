#include "texturing/capture/target.hpp"

#include <fmt/core.h>

#include "texturing/capture/markers.hpp"

namespace toile::target {
namespace {

/// Past the low numbers that other sheets of markers use.
int first_id(Size size) { return size == Size::kSmall ? 50 : 50 + kMarkers; }

/// Places along each side of a square in turn, clockwise from the top side's left.
Vec2d on_ring(int index, int per_side, double first, double pitch, double half) {
  Vec2d at{first + pitch * (index % per_side), half};
  for (int side = 0; side < index / per_side; ++side) at = -left_of(at);
  return at;
}

Vec2d marker_centre(int marker) { return on_ring(marker, 5, -26, 13, 36.5); }

std::array<Vec2d, 4> square_at(Vec2d centre, double half) {
  return {centre + Vec2d{-half, half}, centre + Vec2d{half, half}, centre + Vec2d{half, -half},
          centre + Vec2d{-half, -half}};
}

/// `scale` is the drawing's units to one of the frame's.
void draw_on(Drawing& page, Size size, Vec2d centre, double scale) {
  constexpr Ink kWhite{1, 1, 1};
  const auto placed = [&](Vec2d at) { return centre + Vec2d{at.x, -at.y} * scale; };
  const auto outline = [&](Vec2d at, double half) {
    std::vector<Vec2d> corners;
    for (const Vec2d corner : square_at(at, half)) corners.push_back(placed(corner));
    return corners;
  };
  constexpr double kCell = 2 * kHalfMarker / kMarkerCells;
  for (int marker = 0; marker < kMarkers; ++marker) {
    page.polygon(outline(marker_centre(marker), kHalfMarker), {});
    const Image cells = marker_cells(first_id(size) + marker);
    for (int cell = 0; cell < kMarkerCells * kMarkerCells; ++cell) {
      const int column = cell % kMarkerCells, row = cell / kMarkerCells;
      // A little over size, or hairlines would show between white cells.
      if (cells.values[cell] > 0)
        page.polygon(outline(marker_centre(marker) + Vec2d{column - 2.5, 2.5 - row} * kCell, 0.51 * kCell), kWhite);
    }
  }
  for (int patch = 0; patch < kPatches; ++patch) {
    const Vec3f colour = patch_colour(patch);
    page.polygon(outline(patch_centre(patch), kHalfPatch), {colour.x, colour.y, colour.z});
  }
  for (int ball = 0; ball < kBalls; ++ball) {
    page.disc(placed(ball_centre(ball)), 1.2 * kBallRadius * scale, {});
    page.disc(placed(ball_centre(ball)), 0.3 * scale, kWhite);
  }
  page.polygon(outline({}, kHalfWindow), {0.85F, 0.85F, 0.85F});
  page.text(placed({0, 2}), "cut out", 2.5 * scale, {}, Align::kCentre);
  page.text(placed({0, -2}), "warp ↑", 2.5 * scale, {}, Align::kCentre);
}

}  // namespace

std::optional<MarkerPlace> marker_place(int id) {
  for (const Size size : {Size::kSmall, Size::kLarge}) {
    if (const int marker = id - first_id(size); marker >= 0 && marker < kMarkers)
      return MarkerPlace{size, square_at(marker_centre(marker), kHalfMarker)};
  }
  return {};
}

Vec2d patch_centre(int patch) { return on_ring(patch, 6, -25, 50.0 / 6, 25); }

Vec3f patch_colour(int patch) {
  if (patch < kGreys) return Vec3f{1, 1, 1} * std::array{0.88F, 0.74F, 0.58F, 0.42F, 0.26F, 0.0F}[patch];
  // Six hues at three strengths, all dull enough for an office printer.
  const int hue = (patch - kGreys) % 6, strength = (patch - kGreys) / 6;
  const Vec2f range = std::array<Vec2f, 3>{{{0.25F, 0.5F}, {0.33F, 0.75F}, {0.6F, 0.86F}}}[strength];
  const auto channel = [&](int peak) { return (hue - peak + 7) % 6 < 3 ? range.y : range.x; };
  return {channel(0), channel(2), channel(4)};
}

Vec2d white_centre(int white) { return on_ring(white, 4, -18.5, 9.25, 18.5); }

Vec2d ball_centre(int ball) { return on_ring(ball, 1, -39, 0, 39); }

Drawing draw_frame(Size size, double pixels_per_mm) {
  const int side = static_cast<int>(std::lround(2 * kHalfFrame * pixels_per_mm));
  Drawing frame(side, side);
  draw_on(frame, size, Vec2d{0.5, 0.5} * side, pixels_per_mm);
  return frame;
}

void write_pdf(const Path& file, Size size) {
  const int times = static_cast<int>(size);
  Drawing page(210, 279);
  draw_on(page, size, {105, 105}, times);
  page.line({{55, 205}, {155, 205}}, {}, 0.2);
  for (int mm = 0; mm <= 100; ++mm) page.line({{55.0 + mm, 205}, {55.0 + mm, mm % 10 == 0 ? 209.0 : 207.0}}, {}, 0.15);
  const std::array<std::string, 7> directions{
      "Print at 100% on matt paper. If this ruler is not 100 mm long, give its length with --ruler-mm.",
      "Glue the page to thin card, cut out the grey window, and lay it on the cloth, warp upright.",
      fmt::format("Prick each black disc's dot, and glue a polished {:g} mm steel ball on it.",
                  2 * kBallRadius * times),
      "Work in the dark with one small lamp, 50 cm away or more. Keep the zoom, and show the whole frame.",
      "Move both camera and lamp between photographs, all round and down to 15° above the table.",
      "The paper must not be burnt out. Take 200 photographs or more, then run:",
      "toile btf capture FOLDER -o cloth.tbtf"};
  for (std::size_t i = 0; i < directions.size(); ++i) page.text({15, 218 + 6.5 * double(i)}, directions[i], 3.3);
  Drawing::write_pdf(file, {&page, 1}, 1);
}

}  // namespace toile::target
