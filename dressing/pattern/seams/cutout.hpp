#pragma once

#include "dressing/pattern/seams/plan.hpp"

namespace toile {

inline constexpr double kSameShare = 1e-6;

/// One panel to be: a piece trimmed, unfolded, turned upright and perhaps mirrored.
class Cutout {
 public:
  /// `overlaps`, by edge, come off beside what the piece's own entry takes off.
  Cutout(const Design& design, const SeamPlan& plan, int use, bool second, const std::map<int, double>& overlaps = {});

  Vec2d point(const EdgePoint& at, bool other_half) const;
  /// The reverse, for a point of the panel that lies in that half.
  Vec2d as_drawn(Vec2d point, bool other_half) const;
  bool is_in_other_half(Vec2d point) const;
  /// The parts of a range of an edge that no pleat hides, in its order, as shares of the trimmed edge.
  std::vector<std::array<double, 2>> showing(int drawn_edge, double from, double to) const;
  /// In `edges`; past their end for one that is wholly turned under.
  int index_of(int drawn_edge, bool other_half) const;
  bool runs_backwards(bool other_half) const { return mirrored_ != other_half; }
  const PieceUse& use() const { return use_; }

  /// Fills the panel's edges, cut at every stop.
  void split();

  Panel panel;
  std::vector<PieceEdge> edges;
  std::vector<std::vector<double>> stops;
  std::vector<int> first_part;

  std::vector<std::array<Vec2d, 2>> tacks;  ///< each holds a pleat's inner fold to the cloth over it

 private:
  /// Where a share of an edge, as the seam file means it, lies on the trimmed edge.
  double trimmed_share(int drawn_edge, double share) const;
  Vec2d drawn(const EdgePoint& at) const;
  void press(const PlannedPleat& pleat, bool other_half);
  Vec2d upright(Vec2d point) const;
  Vec2d in_half(Vec2d point, bool other_half) const;

  PieceUse use_;
  std::vector<PieceEdge> trimmed_, named_;  ///< the seam file's places are on the second
  bool mirrored_;
};

/// Part of a cutout's edge, from where the seam enters it to where it leaves.
struct SewnRange {
  int cutout = 0, edge = 0;
  double from = 0, to = 1, length = 0;
};

}  // namespace toile
