// A seam file in the making.
#pragma once

#include <map>

#include "dressing/pattern/infer/blocks.hpp"

namespace toile::inline proposing {

class SeamFileBuilder {
 public:
  struct Use {
    std::string name, label;
    std::optional<Side> side;  ///< of what is drawn, for a pair or a piece on the fold
    bool pair = false, doubled = false;
    std::optional<Vec2d> up;
    std::string doubt;
    std::map<int, double> take_off_mm, elastic;  ///< by edge number
  };

  explicit SeamFileBuilder(const Design& design);

  void use(int piece, Use use);
  bool uses(int piece) const { return uses_.contains(piece); }
  bool is_pair(int piece) const { return uses_.at(piece).pair; }
  /// Both chains start from the same end. Nothing happens if either is empty.
  void sew(const Chain& a, const Chain& b, const std::string& what, bool may_gather = false);
  void sew_as_given(const Chain& a, const Chain& b, bool right_wrong);
  void take_off(const EdgeRange& link, double distance);
  void tighten(const Chain& chain, double share);
  void leave_out(int piece, const std::string& why) { left_out_[piece] = why; }
  void doubt(const std::string& what);

  const std::vector<std::string>& doubts() const { return doubts_; }
  /// The largest ratio of lengths in a seam that should have none.
  double worst_mismatch() const { return worst_mismatch_; }
  std::string text() const;

 private:
  struct Line {
    Chain a, b;
    std::string flag, comment;
  };

  std::string span_text(const EdgeRange& link, bool leads, bool with_side) const;
  std::string line_text(Line line, bool with_sides) const;
  std::optional<Side> side_of(const EdgeRange& link) const;
  bool runs_as_drawn(const EdgeRange& link) const;
  std::string use_text(int piece, const Use& use) const;

  const Design& design_;
  std::vector<std::vector<PieceEdge>> edges_;
  std::map<int, Use> uses_;
  std::map<int, std::string> left_out_;
  std::vector<Line> lines_;
  std::vector<std::string> doubts_;
  double worst_mismatch_ = 1;
};

}  // namespace toile::inline proposing
