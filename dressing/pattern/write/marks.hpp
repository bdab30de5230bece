// Where a piece's marks and words go, whatever the format.
#pragma once

#include "dressing/pattern/read/aama.hpp"

namespace toile {

/// From the cut line inwards; two for a double notch.
std::vector<Segment> notch_ticks(const Piece& piece);

/// Room for words, well inside a piece.
struct TitlePlace {
  Vec2d centre;
  double radius = 0, width = 0;

  /// The height at which a line of text fits.
  double height_for(const std::string& words) const;
};
TitlePlace title_place(const Piece& piece);

/// Beside the title where there is room; nothing if the piece has no grain.
std::optional<Segment> grain_line(const Piece& piece, const TitlePlace& title);

std::optional<Segment> fold_line(const Piece& piece);

/// For each edge of a piece, the index of its seam in the design's own, or -1.
std::vector<int> stitches_of(const Design& design, int piece);

/// All of one piece on AAMA's layers, in metres. A notch is its tick.
std::vector<DrawingEntity> aama_entities(const Design& design, int piece);

}  // namespace toile
