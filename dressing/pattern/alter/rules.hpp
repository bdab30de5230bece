// What a cutter would not let an alteration change.
#pragma once

#include <map>

#include "dressing/pattern/alter/twins.hpp"
#include "dressing/pattern/alter/warp.hpp"

namespace toile::alter {

/// One rule, made linear about some warps.
struct Residual {
  double weight = 0, value = 0;
  std::map<std::pair<int, int>, Vec2d> slopes;  ///< by piece and control
};

class CuttersRules {
 public:
  CuttersRules(const Design& design, const SeamPlan& plan, std::vector<Twins> twins);

  std::vector<Residual> residuals(const std::vector<Warp>& warps) const;

 private:
  struct Spot {
    int piece, edge;
    double share;
    Vec2d point;
  };
  using Run = std::vector<std::array<Spot, 2>>;
  /// Two runs whose lengths keep their ratio.
  struct Match {
    std::array<Run, 2> runs;
    double weight;
  };
  /// A direction, or the turn from one to the next, that stays.
  struct Heading {
    Run steps;
    double weight;
  };

  Spot spot_at(int piece, int edge, double share) const;
  void add_seam(const PlannedSeam& seam, const SeamPlan& plan);
  void add_seam_ends(const PlannedSeam& seam, const SeamPlan& plan);
  Run corner_after(int piece, int edge) const;
  void add_headings(int piece, std::optional<int> fold);
  Vec2d step_of(const std::array<Spot, 2>& step, const std::vector<Warp>& warps) const;
  void add_slope(Residual& residual, const std::array<Spot, 2>& step, Vec2d slope) const;
  void add_straightness(const std::vector<Warp>& warps, std::vector<Residual>& all) const;
  void add_likeness(const Twins& twins, const std::vector<Warp>& warps, std::vector<Residual>& all) const;

  const Design& design_;
  std::vector<Twins> twins_;
  std::vector<Match> matches_;
  std::vector<Heading> headings_;
};

}  // namespace toile::alter
