#include "stages/fitting/overlay.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/write/cutting.hpp"
#include "dressing/pattern/write/marks.hpp"

namespace toile::fitting {

Drawing draw_overlay(const Design& before, const Design& after) {
  constexpr double kSide = 1800, kBorder = 50, kNoticeable = 0.003, kRoomForWords = 0.06;
  constexpr Ink kOld{0.55F, 0.55F, 0.55F}, kNew{0.75F, 0.1F, 0.1F};
  Design old = before, both = after;
  for (std::size_t p = 0; p < both.pieces.size(); ++p) {
    shift(old.pieces[p], centroid_of(outline_of(after.pieces[p].edges)) - centroid_of(outline_of(old.pieces[p].edges)));
    both.pieces[p].guides = {closed(outline_of(old.pieces[p].edges))};
    both.pieces[p].outer = outline_of(after.pieces[p].edges);
    for (const Vec2d point : both.pieces[p].guides[0]) both.pieces[p].outer.push_back(point);
  }
  both = laid_out(both);
  Vec2d corner;
  for (const Piece& piece : both.pieces) corner = greater(corner, bounds_of(piece.outer).high);
  const double scale = kSide / greater(corner.x, corner.y);
  Drawing sheet(static_cast<int>(greater(corner.x * scale + 2 * kBorder, 900.0)),
                static_cast<int>(corner.y * scale + 2 * kBorder));
  const auto placed = [&](Vec2d point) {
    return Vec2d{kBorder + scale * point.x, 1.5 * kBorder + scale * (corner.y - point.y)};
  };
  const auto draw = [&](Polyline line, Ink ink, double width, double dash) {
    std::ranges::transform(line, line.begin(), placed);
    sheet.line(line, ink, width, dash);
  };
  sheet.text({kBorder, 0.7 * kBorder},
             before.file.stem().string() + ": as given (dashed), as altered, and each edge's change in cm", 22);
  for (std::size_t p = 0; p < both.pieces.size(); ++p) {
    const Piece& piece = both.pieces[p];
    draw(piece.guides[0], kOld, 1.5, 6);
    draw(closed(outline_of(piece.edges)), kNew, 2, 0);
    for (const Polyline& line : piece.internal_lines) draw(line, kNew, 0.7, 0);
    sheet.text(placed(title_place(piece).centre), piece.name, 16, {}, Align::kCentre);
    for (std::size_t e = 0; e < piece.edges.size(); ++e) {
      const Polyline& line = piece.edges[e].points;
      const double length = length_of(line), change = length - length_of(before.pieces[p].edges[e].points);
      for (const Notch& notch : piece.edges[e].notches)
        sheet.disc(placed(point_at(line, notch.share * length)), 3, kNew);
      if (std::abs(change) > kNoticeable && length > kRoomForWords)
        sheet.text(placed(point_beside(line, length / 2, 20 / scale)), fmt::format("{:+.1f}", 100 * change), 13, kNew,
                   Align::kCentre);
    }
  }
  return sheet;
}

}  // namespace toile::fitting
