// The layers of AAMA and ASTM D6673, which the DXF reader and the writers share, and toile's notes on them.
#pragma once

#include "dressing/pattern/read/tracing.hpp"

namespace toile {

enum AamaLayer {
  kCutLayer = 1,
  kTurnLayer = 2,
  kNotchLayer = 4,
  kGradeAxisLayer = 5,
  kMirrorLayer = 6,
  kGrainLayer = 7,
  kInternalLayer = 8,
  kHoleLayer = 11,
  kDrillLayer = 13,
  kSewingLayer = 14,
  kNoteLayer = 15,
  kFirstShapedNotchLayer = 80,
  kLastShapedNotchLayer = 83,
  kCutCurveLayer = 84,
  kSewingCurveLayer = 87,
  kGuideLayer = 100,  ///< not in the standard
};

/// Between the two ticks of a double notch.
inline constexpr double kNotchPairGap = 0.005;

/// One piece from entities whose layers are those numbers. `unit` is in metres, where it is known.
TracedPiece trace_aama_piece(const std::string& name, const std::vector<DrawingEntity>& entities,
                             std::optional<double> unit);

/// Takes in a note that numbers an edge or a stitch, or that labels or places the piece.
void read_piece_note(const std::string& text, TracedPiece& piece);

/// The sewing line as its notes divide it, with its notches; empty unless they and the lines agree. In metres.
std::vector<PieceEdge> numbered_edges(const TracedPiece& piece);

/// The seams between the edges that have the same stitch number. The pieces are those of the design, in its order.
std::vector<Seam> noted_seams(const std::vector<const TracedPiece*>& pieces, const Path& file);

}  // namespace toile
