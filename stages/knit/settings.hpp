// The keys of a yarn file, of a fabric's [knit] and of a job's [[knit]]. What moves the yarn and what only shows it are
// read apart, so that a new colour does not simulate again.
#pragma once

#include "core/yarn/yarn.hpp"
#include "stages/job/table.hpp"

namespace toile {

struct KnitSource {
  Path pattern;
  YarnBuild yarn;
  std::optional<double> wale;  ///< of plain stockinette, from a knitter's gauge; it overrules the yarn's loop
};

struct KnitLook {
  YarnLook yarn;
  Vec3f colour;                ///< the yarn file's
  std::vector<Vec3f> colours;  ///< the table's, which overrule the pattern's

  /// One for each of `count` yarns.
  std::vector<Vec3f> palette(const std::vector<std::optional<Vec3f>>& patterns, int count) const;
};

/// A piece that is simulated as yarn.
struct KnitPiece {
  KnitSource source;  ///< with no pattern if it has `curves`
  Path curves;
  std::optional<double> unit;
  std::optional<int> stitches, rows;
  std::optional<Vec3d> centre;
  Vec3d turn;
  bool moves = true;
  double tolerance = 0.04, friction = 0.5;
};

KnitSource read_knit_source(const Table& knit);
KnitLook read_knit_look(const Table& knit);
KnitPiece read_knit_piece(const Table& knit);

}  // namespace toile
