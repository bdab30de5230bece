#include "dressing/pattern/read/read.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "dressing/pattern/read/clo.hpp"
#include "dressing/pattern/read/garmentcode.hpp"
#include "dressing/pattern/read/tracing.hpp"
#include "dressing/pattern/seams/plan.hpp"
#include "dressing/pattern/write/sheet.hpp"

namespace toile {
namespace {

constexpr std::uintmax_t kLargestPatternBytes = 64 << 20, kLargestPdfBytes = 256 << 20;

std::string read_pattern_text(const Path& file) { return decode_text(read_bytes(file, kLargestPatternBytes), file); }

/// In the code page that its XML declaration names, unless it is Unicode after all.
std::string read_svg_text(const Path& file) {
  const std::string bytes = read_bytes(file, kLargestPatternBytes), head = bytes.substr(0, bytes.find("?>"));
  const std::size_t key = head.starts_with("<?xml") ? head.find("encoding") : std::string::npos;
  const std::size_t open = head.find_first_of("\"'", key), close = head.find_first_of("\"'", open + 1);
  const std::string page = open == std::string::npos ? "" : head.substr(open + 1, close - open - 1);
  return decode_text(bytes, file, page.empty() || lower_case(page).starts_with("utf") ? "CP1252" : page);
}

InputError too_unsure(const Design& design, const SeamPlan& plan, const Proposal& proposal, const Path& folder) {
  const Path wanted = seam_file_beside(design.file);
  std::string remedy = fmt::format("mend them with `toile pattern edit`, and save them as {}", wanted.string());
  if (!folder.empty()) {
    const Path draft = folder / wanted.filename(), sheet = Path(draft).replace_extension(".png");
    write_bytes(draft, proposal.text);
    draw_sheet(design, plan).write(sheet);
    remedy = fmt::format(
        "mend them with `toile pattern edit`; or look at {}, and copy {} to {} with its UNSURE lines mended",
        sheet.string(), draft.string(), wanted.string());
  }
  return {design.file, "", "its seams are too unsure to drape: " + joined(proposal.doubts, "; "), remedy};
}

/// The first that is sure and passes the trial, or the only unsure one that does; failing that, the likeliest.
Proposal best_proposal(const Design& design, PatternOptions options, std::string_view kept, const Path& kept_in) {
  constexpr std::size_t kMostTrials = 3;
  options.size.clear();
  std::vector<Proposal> proposals =
      propose_in_turn(design.size == design.sample_size ? design : read_design(design.file, options), kept, kept_in,
                      options.trial ? kMostTrials : 1);
  std::vector<Proposal*> worn;
  for (Proposal& proposal : proposals) {
    if (proposals.size() == 1 || (!proposal.is_usable && !proposal.needs_trial)) continue;
    std::vector<std::string> warnings;
    if (!options.trial(assemble(design, parse_seam_file(proposal.text, "the proposed seams", design), warnings)))
      continue;
    if (proposal.is_usable) return proposal;
    worn.push_back(&proposal);
  }
  if (worn.size() != 1) return proposals[0];
  worn[0]->is_usable = true;
  worn[0]->doubts.emplace_back("of the likely ways to sew it, this was the only one that could be worn");
  return *worn[0];
}

Design design_from(const Pattern& pattern, const PatternOptions& options) {
  if (!options.size.empty())
    throw InputError(pattern.file, "", "a GarmentCode pattern has no sizes", "leave `size` out");
  Design design{.file = pattern.file, .seams = pattern.seams, .has_whole_edges = true};
  for (const Panel& panel : pattern.panels) {
    Piece& piece = design.pieces.emplace_back(Piece{.name = panel.name,
                                                    .quantity = 1,
                                                    .outer = outline_of(panel),
                                                    .label = panel.label,
                                                    .placement = panel.placement});
    for (const PanelEdge& edge : panel.edges) piece.edges.push_back({edge});
  }
  if (options.allowance > 0) design.remarks.emplace_back("its outlines are sewing lines, so no allowance is taken off");
  return design;
}

}  // namespace

Design read_design(const Path& file, const PatternOptions& options) {
  const std::string extension = extension_of(file);
  if (extension == ".json") {
    const std::string text = read_pattern_text(file);
    if (is_clo(text, file)) return parse_clo(text, file, options);
    return design_from(parse_garmentcode(text, file, options.unit), options);
  }
  if (extension == ".svg") return design_from(trace_svg(read_svg_text(file), file, options), file, options);
  if (extension == ".pdf")
    return design_from(trace_pdf(read_bytes(file, kLargestPdfBytes), file, options), file, options);
  if (extension == ".plt" || extension == ".hpgl" || extension == ".hpg" || extension == ".hgl")
    return design_from(trace_hpgl(read_bytes(file, kLargestPatternBytes), file, options), file, options);
  if (extension != ".dxf") {
    throw InputError(file, "", "its extension is not that of a pattern that toile reads",
                     "give GarmentCode's .json, or export the pattern as .dxf, .svg, .pdf or .plt");
  }
  const Path rules = rule_file_beside(file);
  return design_from(
      trace_dxf(read_bytes(file, kLargestPatternBytes), file,
                std::filesystem::exists(rules) ? read_bytes(rules, kLargestPatternBytes) : "", options.encoding),
      file, options);
}

Proposal propose_for_every_size(const Design& design, PatternOptions options) {
  return best_proposal(design, std::move(options), "", "");
}

Sewing find_sewing(const Design& design, const PatternOptions& options) {
  const Path file = options.seams.empty() ? seam_file_beside(design.file) : options.seams;
  if (!options.seams.empty() || std::filesystem::exists(file)) {
    const std::string text = read_pattern_text(file);
    if (trimmed(text).empty() && design.seams.empty() && design.pieces.size() > 1)
      throw InputError(file, "", "it is empty, so nothing would be sewn",
                       "write it again with `toile pattern sew --force`");
    SeamPlan plan = parse_seam_file(text, file, design);
    if (!plan.is_partial) return {std::move(plan)};
    const Proposal rest = best_proposal(design, options, text, file);
    return {rest.has_pieces ? parse_seam_file(rest.text, file, design) : plan, rest};
  }
  if (!design.seams.empty()) return {parse_seam_file("", design.file, design)};
  const Proposal proposal = propose_for_every_size(design, options);
  // A lone piece with no marks on it, such as a shawl or a swatch, needs no seams.
  const auto is_marked = [](const Piece& piece) {
    return !piece.internal_lines.empty() ||
           std::ranges::any_of(piece.edges, [](const PieceEdge& edge) { return !edge.notches.empty(); });
  };
  if (!proposal.is_usable && design.pieces.size() == 1 && !is_marked(design.pieces[0]))
    return {parse_seam_file("", design.file, design)};
  return {proposal.has_pieces ? parse_seam_file(proposal.text, "the proposed seams", design) : SeamPlan{}, proposal};
}

Pattern read_pattern(const Path& file, const PatternOptions& options) {
  const Design design = read_design(file, options);
  // A fault in a seam file is mended by the numbers on the sheet.
  const auto with_sheet = [&](const SeamPlan& known, const auto& read) {
    try {
      return read();
    } catch (const InputError&) {
      const Path sheet = options.unsure_folder / Path(file.filename()).replace_extension(".sheet.png");
      if (options.unsure_folder.empty()) throw;
      draw_sheet(design, known).write(sheet);
      note("the pieces are drawn with their numbers in " + sheet.string());
      throw;
    }
  };
  const Sewing sewing = with_sheet({}, [&] { return find_sewing(design, options); });
  const SeamPlan& plan = sewing.plan;
  const std::optional<Proposal>& proposal = sewing.proposal;
  std::vector<std::string> warnings = design.remarks;
  if (proposal) {
    if (!proposal->is_usable) throw too_unsure(design, plan, *proposal, options.unsure_folder);
    note(
        fmt::format("the seams of {} were worked out; `toile pattern edit` on it shows them, and `toile pattern sew` "
                    "writes them to {}",
                    file.string(), seam_file_beside(file).string()));
    for (const auto& [piece, why] : proposal->left_out) note(fmt::format("\"{}\" is left out: {}", piece, why));
    warnings.insert(warnings.end(), proposal->doubts.begin(), proposal->doubts.end());
  }
  Pattern pattern = with_sheet(plan, [&] { return assemble(design, plan, warnings, options.fastened); });
  for (const std::string& warning : warnings) warn(file.string() + ": " + warning);
  return pattern;
}

}  // namespace toile
