// The evidence for each piece: how many are cut, and each cut's border with its darts, notches and symmetry.
#pragma once

#include "dressing/pattern/infer/border.hpp"
#include "dressing/pattern/infer/words.hpp"
#include "dressing/pattern/seams/plan.hpp"

namespace toile::infer {

/// A piece without the extensions that fold away, such as those of a vent or fly.
struct Blank {
  int piece = 0;
  Words words;
  std::vector<PieceEdge> edges;
  std::vector<std::array<EdgePoint, 2>> extensions;
  std::vector<PlannedPleat> pleats;
  bool is_spare = false;  ///< the file marks it as an alternative
};

/// One piece of cloth, unfolded and face up.
struct Cut {
  int blank = 0;
  bool is_mirrored = false;
  int twin = -1;  ///< the other of a pair
  Border border;
  std::vector<Join> darts;
  double area = 0;
  std::optional<Vec2d> grain;
  std::optional<int> axis;  ///< if it is symmetric: a stop that the axis passes through
  int shape = 0;            ///< the same for cuts that are alike or mirror images
  int hand = 0;             ///< the same only for those that are alike and not mirror images
  int mirror = -1;          ///< the `hand` of its mirror image, if that is another and is cut
};

/// Ranges that a person has already sewn, in whichever cuts of their pieces.
struct Given {
  std::vector<std::array<std::vector<Place>, 2>> seams;  ///< `cut` is a piece here
  std::map<int, PieceUse> uses;                          ///< by piece
  std::vector<std::array<std::vector<bool>, 2>>
      are_second;  ///< for each of those places: it is on the mirrored one of a pair
  std::vector<int> unused;
  std::map<std::string, std::vector<std::string>> lines;  ///< the file's own words, by its keys
};

struct Cutting {
  const Design& design;
  Given given;
  /// Every panel is drawn, and each seam joins two whole edges, as in a GarmentCode file.
  bool whole_edges = false;
  std::vector<Blank> blanks;  ///< one for each piece
  std::vector<Cut> cuts;
  std::map<int, std::string> set_aside;  ///< by piece: why it is not in the shell

  const Words& words(int cut) const { return blanks[cuts[cut].blank].words; }
  const Piece& piece(int cut) const { return design.pieces[cuts[cut].blank]; }
};

/// So many notches mark pleats, and no seam ends at them.
inline bool is_pleated(const PieceEdge& edge) {
  return edge.notches.size() >= 4 &&
         toile::length_of(edge.points) < 1.01 * norm(edge.points.back() - edge.points.front());
}

/// With `in_pairs`, a piece that is not symmetric is cut twice even against its quantity.
Cutting cut_out(const Design& design, Given given, bool in_pairs);

}  // namespace toile::infer
