// The few ways in which a piece may change: each corner moves, and each edge by a cubic more, so curves stay fair.
#pragma once

#include "dressing/pattern/alter/cage.hpp"

namespace toile::alter {

/// The shift of each edge's start, then those of its two inner Bézier controls beyond what its ends give.
using Warp = std::vector<Vec2d>;
inline constexpr int kControlsPerEdge = 3;

/// The controls that move a place on an edge, with their weights.
inline std::array<std::pair<int, double>, 4> controls_of(const Piece& piece, int edge, double share) {
  const int first = kControlsPerEdge * edge,
            next = kControlsPerEdge * ((edge + 1) % static_cast<int>(piece.edges.size()));
  const double bulge = 3 * share * (1 - share);
  return {{{first, 1 - share}, {first + 1, bulge * (1 - share)}, {first + 2, bulge * share}, {next, share}}};
}

inline Vec2d shift_of(const Piece& piece, const Warp& warp, int edge, double share) {
  Vec2d shift;
  for (const auto& [control, weight] : controls_of(piece, edge, share)) shift += warp[control] * weight;
  return shift;
}

}  // namespace toile::alter
