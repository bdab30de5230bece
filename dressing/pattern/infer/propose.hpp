// Works out a pattern's seams: the evidence for each piece (cuts), scores for pairs of edge ranges (scores), every
// likely way to make tubes of them (rings) and to wear those (parts, links), and one global choice (choice).
#pragma once

#include "dressing/pattern/seams/plan.hpp"

namespace toile {

struct Proposal {
  std::string text;  ///< a seam file
  std::vector<std::string> doubts;
  bool is_usable = true;  ///< false if it is too unsure to be draped unread
  bool has_pieces = true;
  /// From 0 to 1, for each seam and then each closure in the order of the text; empty where the file has its own.
  std::vector<double> confidences;
  std::vector<std::pair<std::string, std::string>> left_out;  ///< each piece that is not used, and why
  bool needs_trial = false;  ///< it is unusable only because another way of sewing is as likely
};

/// Give it the sample size. A design that has its own stitches gets those.
Proposal propose_seams(const Design& design);

/// The best way to sew it, then up to `most` - 1 others that are nearly as good. `kept` is the text of a seam file
/// whose lines are to stay, or empty.
std::vector<Proposal> propose_in_turn(const Design& design, std::string_view kept, const Path& kept_in,
                                      std::size_t most);

/// Whether the text is a seam file with `infer = true`.
bool asks_for_inference(std::string_view text);

/// Reads the sample size again if `design` is another.
Proposal propose_for_every_size(const Design& design, PatternOptions options);

struct Sewing {
  SeamPlan plan;
  std::optional<Proposal> proposal;  ///< where that is what the plan comes from
};

/// From the seam file; without one, the design's own stitches; without those, the proposal.
Sewing find_sewing(const Design& design, const PatternOptions& options);

}  // namespace toile
