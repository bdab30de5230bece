// Relaxes threaded knitting, and measures a cell as a lab would measure the fabric. The membrane, bending and curl are
// homogenized after Sperl, Narain and Wojtan 2020, and the yarn's moves under strain kept after their 2021 paper.
#pragma once

#include "core/yarn/knit_cell.hpp"
#include "core/yarn/yarn.hpp"

namespace toile::sim::yarn {

/// `loose` is in loops, as it was threaded, and has this many needles and rows. Fills what needs no load.
/// This and `relaxed_piece` throw std::runtime_error if the yarn stays far longer than it should be.
KnitCell relaxed_cell(Yarnwork loose, Vec2<int> stitches, const YarnBuild& yarn);

/// Fills the rest.
void measure(KnitCell& cell, const YarnBuild& yarn);

struct RelaxedPiece {
  Yarnwork work;
  bool is_at_rest;
};

/// Its edges are free, but with `on_needles` the first and last rows stay in one plane.
RelaxedPiece relaxed_piece(Yarnwork loose, Vec2<int> stitches, const YarnBuild& yarn, bool on_needles);

/// The width of a needle and the height of a row, in the middle of a piece.
Vec2d gauge_of(const Yarnwork& piece);

}  // namespace toile::sim::yarn
