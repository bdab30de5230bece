#include "stages/dress/pattern_commands.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "dressing/pattern/write/sheet.hpp"
#include "stages/dress/pattern_settings.hpp"

namespace toile {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json describe(const Piece& piece) {
  Json edges = Json::array();
  for (const PieceEdge& edge : piece.edges) {
    Json notches = Json::array();
    for (const Notch& notch : edge.notches) notches.push_back(notch.share);
    edges.push_back({{"number", edge.number}, {"length_m", length_of(edge.points)}, {"notches", notches}});
  }
  return {{"name", piece.name},
          {"drawn_area_m2", std::abs(signed_area(piece.outer))},
          {"sewn_area_m2", signed_area(outline_of(unfolded(piece.edges, piece.fold)))},
          {"description", piece.description},
          {"quantity", or_null(piece.quantity)},
          {"has_sewing_line", piece.has_sewing_line},
          {"fold_edge", or_null(piece.fold)},
          {"grain_deg", piece.grain ? Json(degrees(std::atan2(piece.grain->y, piece.grain->x))) : Json()},
          {"holes", piece.holes.size()},
          {"internal_lines", piece.internal_lines.size()},
          {"edges", edges}};
}

void print_json(const Design& design, const std::vector<std::string>& warnings) {
  Json all{{"pieces", Json::array()},
           {"size", design.size},
           {"sample_size", design.sample_size},
           {"sizes", design.sizes},
           {"warnings", warnings}};
  for (const Piece& piece : design.pieces) all["pieces"].push_back(describe(piece));
  fmt::print("{}\n", all.dump(1, ' ', false, Json::error_handler_t::replace));
}

void print_table(const Design& design, const SeamPlan& plan) {
  if (!design.sizes.empty())
    fmt::print("Size {} of {}; the sample size is {}\n", design.size, joined(design.sizes), design.sample_size);
  fmt::print("{:<28} {:>3} {:>13} {:>8}  {:<18} {}\n", "piece", "cut", "box in mm", "area m²", "used as",
             "edges in mm");
  for (std::size_t p = 0; p < design.pieces.size(); ++p) {
    const Piece& piece = design.pieces[p];
    std::vector<std::string> edges, roles;
    for (const PieceEdge& edge : piece.edges) {
      edges.push_back(fmt::format("{}: {:.0f}{}", edge.number, 1000 * length_of(edge.points),
                                  edge.number == piece.fold ? " fold" : ""));
    }
    for (const PieceUse& use : plan.uses) {
      if (use.piece == static_cast<int>(p)) roles.push_back(use.name);
    }
    const Vec2d box = bounds_of(piece.outer).size() * 1000;
    fmt::print("{:<28} {:>3} {:>5.0f} x {:>5.0f} {:>8.4f}  {:<18} {}\n", piece.name,
               piece.quantity ? std::to_string(*piece.quantity) : "", box.x, box.y, std::abs(signed_area(piece.outer)),
               roles.empty() ? "-" : joined(roles), joined(edges));
  }
}

}  // namespace

PatternOptions options_of(const PatternArguments& arguments) {
  PatternOptions options{arguments.size, arguments.seams, unit_named(arguments.unit)};
  if (!arguments.unit.empty() && !options.unit)
    throw InputError("", "--unit", fmt::format("\"{}\" is not a unit", arguments.unit), unit_remedy(arguments.unit));
  if (arguments.allowance_mm >= 0) options.allowance = arguments.allowance_mm / 1000;
  options.paper = arguments.paper;
  if (arguments.overlap_mm >= 0) options.paper.overlap = arguments.overlap_mm / 1000;
  if (arguments.gap_mm >= 0) options.paper.gap = arguments.gap_mm / 1000;
  options.encoding = arguments.encoding;
  return options;
}

void show_pattern(const PatternArguments& arguments) {
  const PatternOptions options = options_of(arguments);
  const Design design = read_design(arguments.file, options);
  std::vector<std::string> warnings = design.remarks;
  SeamPlan plan;
  // The sheet is what a broken seam file is mended from, so it is drawn before the error is given.
  std::exception_ptr fault;
  try {
    const Sewing sewing = find_sewing(design, options);
    plan = sewing.plan;
    if (sewing.proposal) {
      for (const std::string& doubt : sewing.proposal->doubts) warnings.push_back("in the proposed seams, " + doubt);
    } else {
      assemble(design, plan, warnings);
    }
  } catch (const InputError&) {
    fault = std::current_exception();
  }
  if (!arguments.output.empty()) draw_sheet(design, plan).write(arguments.output);
  for (const std::string& warning : warnings) warn(arguments.file + ": " + warning);
  if (arguments.json) {
    print_json(design, warnings);
  } else {
    print_table(design, plan);
  }
  if (fault) std::rethrow_exception(fault);
}

void sew_pattern(const PatternArguments& arguments) {
  const Design design = read_design(arguments.file, options_of(arguments));
  const Path file = arguments.output.empty() ? seam_file_beside(design.file) : Path(arguments.output);
  if (extension_of(file) != ".toml") throw InputError(file, "", "a seam file is TOML", "end its name in .toml");
  if (std::filesystem::exists(file) && !arguments.force) {
    throw InputError(file, "", "it is already there, and may hold your own changes",
                     "add --force to replace it, or give another name with -o");
  }
  // What a person has asked to be kept is not lost.
  std::string kept = std::filesystem::exists(file) ? read_text(file) : "";
  if (!asks_for_inference(kept)) kept.clear();
  const Proposal proposal = propose_in_turn(design, kept, file, 1)[0];
  const Path sheet = Path(file).replace_extension(".png");
  draw_sheet(design, proposal.has_pieces ? parse_seam_file(proposal.text, file, design) : SeamPlan{}).write(sheet);
  write_bytes(file, proposal.text);
  for (const std::string& remark : design.remarks) warn(arguments.file + ": " + remark);
  for (const std::string& doubt : proposal.doubts) warn("unsure: " + doubt);
  fmt::print("Wrote {} and {}\n", file.string(), sheet.string());
  if (!proposal.is_usable) fmt::print("The seams are too unsure to drape as they are: mend the lines marked UNSURE.\n");
}

}  // namespace toile
