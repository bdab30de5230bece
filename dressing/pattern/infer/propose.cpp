#include "dressing/pattern/infer/propose.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dressing/pattern/infer/doubts.hpp"
#include "dressing/pattern/infer/given.hpp"
#include "dressing/pattern/infer/writing.hpp"

namespace toile {
namespace {

using namespace infer;

/// What stops the text from being made up; empty if nothing does.
std::string fault_of(const Design& design, const std::string& text) {
  try {
    std::vector<std::string> warnings;
    assemble(design, parse_seam_file(text, "the proposed seams", design), warnings);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

Proposal finished(const Cutting& cutting, Draft draft) {
  add_neckwear(cutting, draft);
  add_fastenings(cutting, draft);
  add_plies(cutting, draft);
  leave_to_given(cutting, draft);
  // A detail that finds no room is left out, and does not cost the garment.
  for (const PlyLine& ply : std::exchange(draft.plies, {})) {
    draft.plies.push_back(ply);
    if (!fault_of(cutting.design, written(cutting, draft).text).empty()) draft.plies.pop_back();
  }
  Proposal proposal = written(cutting, draft);
  add_doubts(cutting, draft, proposal);
  if (const std::string fault = fault_of(cutting.design, proposal.text); !fault.empty()) {
    proposal.doubts.push_back("it cannot be made up: " + fault.substr(0, fault.find('\n')));
    proposal.is_usable = false;
  }
  return proposal;
}

/// The best first.
std::vector<Proposal> proposals_for(const Design& design, const Given& given, bool in_pairs, std::size_t most) {
  const Cutting cutting = cut_out(design, given, in_pairs);
  const std::vector<Ring> rings = find_rings(cutting);
  const std::vector<Part> parts = parts_of(cutting, rings);
  const std::vector<Link> links = links_of(cutting, parts);
  const std::vector<Choice> choices = choose(cutting, parts, links);
  std::vector<Proposal> proposals;
  for (const Choice& choice : choices) {
    if (proposals.size() < most && choice.score > choices[0].score - kCloseSecond)
      proposals.push_back(finished(cutting, draft_of(cutting, parts, choice)));
  }
  if (const std::optional<Draft> cloak = cloak_of(cutting);
      cloak && (choices.empty() || parts[choices[0].root].role != Role::bodice))
    return {finished(cutting, *cloak)};
  if (proposals.empty()) {
    Proposal& none = proposals.emplace_back(written(cutting, {}));
    add_doubts(cutting, {}, none);
    none.has_pieces = false;
  }
  return proposals;
}

}  // namespace

std::vector<Proposal> propose_in_turn(const Design& design, std::string_view kept, const Path& kept_in,
                                      std::size_t most) {
  if (!design.seams.empty() && kept.empty()) return {{own_stitches(design)}};
  const Given given = kept.empty() ? Given{} : read_given(kept, kept_in, design);
  std::vector<Proposal> proposals = proposals_for(design, given, false, most);
  // A quantity of 1 is often only the program's default.
  if (!proposals[0].is_usable && !proposals[0].needs_trial && !design.has_whole_edges &&
      std::ranges::count(design.pieces, 1, &Piece::quantity) > 0) {
    if (std::vector<Proposal> paired = proposals_for(design, given, true, most); paired[0].is_usable) return paired;
  }
  if (proposals[0].is_usable || proposals[0].needs_trial || !kept.empty()) return proposals;
  if (const std::vector<int> variants = variants_in(design); !variants.empty()) {
    std::vector<Proposal> fewer = proposals_for(design, {.unused = variants}, false, most);
    if (fewer[0].is_usable) {
      for (const int piece : variants)
        fewer[0].doubts.push_back(
            fmt::format("\"{}\" is taken for a variant of another piece, and left out; `unused` chooses among them",
                        design.pieces[piece].name));
      return fewer;
    }
  }
  return proposals;
}

Proposal propose_seams(const Design& design) { return propose_in_turn(design, "", "", 1)[0]; }

}  // namespace toile
