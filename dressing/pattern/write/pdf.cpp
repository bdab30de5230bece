#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/write/cutting.hpp"
#include "dressing/pattern/write/formats.hpp"
#include "dressing/pattern/write/printed.hpp"

namespace toile {
namespace {

/// An eighth of a point. Cairo rounds to 256ths, so a path on whole pixels is the very same on each tile that it
/// crosses.
constexpr double kPrintPixel = 0.0254 / 72 / 8;

Vec2d in_pixels(Vec2d point) { return {std::round(point.x / kPrintPixel), std::round(point.y / kPrintPixel)}; }

/// A guide in the allowance, or a line off the piece, which on paper would pass for another size or another piece.
bool is_stray(const DrawingEntity& entity, const Piece& piece) {
  constexpr int kSamples = 9;
  const bool is_guide = entity.layer == std::to_string(kGuideLayer);
  if (!is_guide && entity.layer != std::to_string(kInternalLayer)) return false;
  const Polyline loop = is_guide ? outline_of(piece.edges) : piece.outer;
  int inside = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Vec2d point = point_at(entity.points, length_of(entity.points) * (i + 0.5) / kSamples);
    inside += encloses(loop, point) && nearest_on(closed(loop), point).distance > kThinWidth;
  }
  return 2 * inside < kSamples;
}

/// What shows on a page of this size whose upper left corner is at `corner`; nothing if that is blank.
std::optional<Drawing> page_of(const Printed& printed, Vec2d corner, Vec2d size) {
  Drawing page(static_cast<int>(std::lround(size.x / kPrintPixel)),
               static_cast<int>(std::lround(size.y / kPrintPixel)));
  const auto placed = [&](Vec2d point) { return in_pixels({point.x, -point.y}) - in_pixels({corner.x, -corner.y}); };
  const auto shows = [&](const Bounds<Vec2d>& box) {
    return box.high.x > corner.x && box.low.x < corner.x + size.x && box.low.y < corner.y &&
           box.high.y > corner.y - size.y;
  };
  bool is_blank = true;
  for (PrintedLine line : printed.lines) {
    if (!shows(bounds_of(line.points))) continue;
    std::ranges::transform(line.points, line.points.begin(), placed);
    page.line(line.points, line.ink, line.width / kPrintPixel, line.dash / kPrintPixel);
    is_blank = false;
  }
  for (const PrintedWords& words : printed.words) {
    const Vec2d reach{0.7 * words.height * words.text.size(), words.height};
    if (!shows({words.at - reach, words.at + reach})) continue;
    page.text(placed(words.at), words.text, words.height / kPrintPixel, {}, words.align);
    is_blank = false;
  }
  return is_blank ? std::nullopt : std::optional(page);
}

/// Tiles overlap by their margins, and are taped where their frames meet.
std::vector<Drawing> tiles_of(const Printed& printed, Vec2d corner, Vec2d page) {
  constexpr double kTileMargin = 0.01;
  const Vec2d step = in_pixels(page - Vec2d{2, 2} * kTileMargin) * kPrintPixel;
  const Vec2d low = Vec2d{1, 1} * (kTileMargin / kPrintPixel), high = low + step / kPrintPixel;
  const double left = -0.005;
  const int rows = static_cast<int>(std::ceil((corner.y - left) / step.y));
  const int columns = static_cast<int>(std::ceil((corner.x - left) / step.x));
  std::vector<Drawing> tiles;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      std::optional<Drawing> tile =
          page_of(printed, {left + column * step.x - kTileMargin, corner.y - row * step.y + kTileMargin}, page);
      if (!tile) continue;
      tile->line({low, {high.x, low.y}, high, {low.x, high.y}, low}, kFrameInk, 0.00015 / kPrintPixel);
      tile->text(low + in_pixels({0.003, 0.005}),
                 fmt::format("row {} of {}, column {} of {}", row + 1, rows, column + 1, columns), 0.0035 / kPrintPixel,
                 kFrameInk);
      tiles.push_back(std::move(*tile));
    }
  }
  return tiles;
}

}  // namespace

int write_pdf(const Path& file, const Design& design, const std::vector<std::string>& heading,
              std::optional<Vec2d> page) {
  const Design sheet = laid_out(design);
  Printed printed;
  const Vec2d corner = add_heading(sheet, heading, printed);
  for (int piece = 0; piece < std::ssize(sheet.pieces); ++piece) {
    const bool with_allowance = has_allowance(sheet.pieces[piece]);
    std::vector<DrawingEntity> entities = aama_entities(sheet, piece);
    // One loop, so that its dashes run on.
    const std::string sewing = std::to_string(kSewingLayer);
    std::erase_if(entities, [&](const DrawingEntity& entity) {
      return entity.layer == sewing || is_stray(entity, sheet.pieces[piece]);
    });
    entities.push_back({closed(outline_of(sheet.pieces[piece].edges)), sewing, ""});
    for (const DrawingEntity& entity : entities) {
      if (const auto line = printed_line(entity, with_allowance)) printed.lines.push_back(*line);
    }
    add_legend(sheet, piece, printed);
  }
  std::vector<Drawing> pages;
  if (page) {
    pages = tiles_of(printed, corner, *page);
  } else if (auto whole =
                 page_of(printed, {-kPrintMargin, corner.y + kPrintMargin}, corner + Vec2d{2, 2} * kPrintMargin)) {
    pages.push_back(std::move(*whole));
  }
  Drawing::write_pdf(file, pages, 1000 * kPrintPixel);
  return static_cast<int>(pages.size());
}

}  // namespace toile
