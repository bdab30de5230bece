// Recognises a piece by fitting its corners to the blocks that garments are drafted from. A piece that follows none
// of them, such as a princess panel or half of a two-piece sleeve, gets a high misfit.
#pragma once

#include "dressing/pattern/infer/chain.hpp"
#include "dressing/pattern/infer/names.hpp"

namespace toile::inline proposing {

/// The lines of half a block, which has its centre on the left, walked counter-clockwise from the centre of the
/// hem. On a sleeve the side is the underarm seam and the armhole is the cap. The top is a neckline or a waist.
enum BlockLine { kHem, kSide, kArmhole, kShoulder, kTop, kCrotch, kCentre, kRunCount };
using Half = std::array<Chain, kRunCount>;

struct RecognisedPiece {
  int piece = 0;
  NameEvidence naming;
  std::vector<PieceEdge> edges;  ///< unfolded
  Part part = Part::kBody;
  double misfit = 1e9;  ///< 0 for a piece well within its block's usual shape
  Vec2d up{0, 1};
  /// Left and right of the centre, as the piece is seen when upright. Half a block has only one.
  std::array<Half, 2> halves;
  std::vector<std::pair<EdgeRange, EdgeRange>> darts;  ///< both legs from the tip
  bool is_whole() const { return !halves[0][kHem].empty() && !halves[1][kHem].empty(); }
  int drawn_half() const { return halves[0][kHem].empty() ? 1 : 0; }
};

RecognisedPiece recognise(const Piece& piece, int index, const NameEvidence& naming, bool design_has_yoke);

}  // namespace toile::inline proposing
