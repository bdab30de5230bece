#include "stages/dress/pattern_export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/body/source.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "dressing/pattern/seams/cutout.hpp"
#include "dressing/pattern/write/cutting.hpp"
#include "dressing/pattern/write/formats.hpp"
#include "dressing/placement/dressing.hpp"

namespace toile {
namespace {

/// A pattern with no grain lines is cut as it is draped: with the warp along the body or the limb.
std::vector<double> turns_when_worn(const Design& design, const SeamPlan& plan) try {
  constexpr double kCoarseEdge = 0.04;
  if (std::ranges::all_of(design.pieces, [](const Piece& piece) { return piece.grain.has_value(); })) return {};
  std::vector<std::string> warnings;
  return dress(make_body({}), {CutGarment{assemble(design, plan, warnings), kCoarseEdge}}).panel_turns[0];
} catch (const InputError&) {
  return {};
}

/// Every size that can be read, or the one that was asked for.
std::vector<Design> sizes_to_export(const Design& design, PatternOptions options, bool is_nest) {
  if (!is_nest || !options.size.empty() || design.sizes.size() < 2) return {design};
  std::vector<Design> sizes;
  for (const std::string& size : design.sizes) {
    try {
      options.size = size;
      sizes.push_back(read_design(design.file, options));
    } catch (const InputError& error) {
      warn(fmt::format("size {} is left out: {}", size, error.what()));
    }
  }
  return sizes;
}

void copy_seam_file(const Path& from, const Path& to) {
  if (!std::filesystem::exists(to)) {
    write_bytes(to, read_bytes(from));
    fmt::print("Wrote {}\n", to.string());
  } else if (read_bytes(to) != read_bytes(from)) {
    warn(fmt::format("{} is already there and is kept; the pattern's own seams are in {}", to.string(), from.string()));
  }
}

}  // namespace

void CuttingOptions::add_to(CommandLine& command) {
  command.option("--paper", paper, "A PDF's pages: one sheet, or tiles", {"sheet", "a4", "a3", "letter"})
      .option("--add-allowance-mm", allowance_mm, "For pieces that have none; 10 for JSON patterns, else 0", 0, 100)
      .option("--cloth-width-cm", cloth_width_cm, "For the length of cloth that it takes; 140 by default", 20, 400);
}

void complete_for_cutting(Design& design, const SeamPlan& plan, const std::vector<double>& turns) {
  std::vector<int> counts(design.pieces.size());
  std::size_t panel = 0;
  for (int index = 0; index < std::ssize(plan.uses); ++index) {
    const PieceUse& use = plan.uses[index];
    Piece& piece = design.pieces[use.piece];
    const auto laid = static_cast<int>(std::ranges::count(plan.plies, index, &PlannedPly::use));
    counts[use.piece] += use.is_ply ? laid : (use.pair ? 2 : 1) * use.backing.plies;
    if (use.is_ply) continue;
    if (!piece.grain && panel < turns.size()) {
      const Cutout cutout(design, plan, index, false);
      piece.grain = normalized(cutout.as_drawn(rotated(Vec2d{0, 1}, -turns[panel]), false));
    }
    panel += use.pair ? 2 : 1;
  }
  for (const PieceUse& use : plan.uses) {
    Piece& piece = design.pieces[use.piece];
    if (!piece.fold) piece.fold = use.fold;
    if (!piece.quantity || design.has_whole_edges) piece.quantity = counts[use.piece];
  }
}

std::vector<std::string> prepare_for_cutting(Design& design, const CuttingOptions& options) {
  constexpr double kUsualAllowanceMm = 10;
  // A format with no cut lines cannot have meant to leave the allowance out.
  const double added = options.allowance_mm >= 0 ? options.allowance_mm
                       : design.has_whole_edges  ? kUsualAllowanceMm
                                                 : 0;
  int given = 0, bare = 0;
  for (Piece& piece : design.pieces) {
    if (has_allowance(piece)) continue;
    if (added > 0) add_allowance(piece, added / 1000);
    ++(added > 0 ? given : bare);
  }
  std::vector<std::string> heading{design.file.stem().string() + (design.size.empty() ? "" : ", in " + design.size)};
  if (given > 0) heading.push_back(fmt::format("An allowance of {:g} mm is added to {} pieces.", added, given));
  if (bare > 0)
    heading.push_back(fmt::format("{} pieces have one outline: check whether it includes an allowance.", bare));
  const ClothNeed need = cloth_needed(design, options.cloth_width_cm / 100);
  heading.push_back(fmt::format("It takes {:.2f} m of cloth {:g} cm wide.", std::ceil(20 * need.length) / 20,
                                options.cloth_width_cm));
  if (!need.too_wide.empty()) heading.push_back("Too wide for that, and not counted: " + joined(need.too_wide));
  return heading;
}

void write_for_cutting(const Path& file, const Design& design, const std::vector<std::string>& heading,
                       const CuttingOptions& options) {
  const std::map<std::string, Vec2d> pages{{"a4", {0.21, 0.297}}, {"a3", {0.297, 0.42}}, {"letter", {0.2159, 0.2794}}};
  const std::string extension = extension_of(file);
  if (extension == ".svg") return write_bytes(file, as_svg(design, heading));
  if (extension == ".dxf") return write_bytes(file, as_dxf(std::array{laid_out(design)}));
  write_pdf(file, design, heading,
            pages.contains(options.paper) ? std::optional(pages.at(options.paper)) : std::nullopt);
}

void export_pattern(const PatternArguments& arguments, const CuttingOptions& options) {
  const Path file = arguments.output;
  const std::string extension = extension_of(file);
  if (extension != ".dxf" && extension != ".svg" && extension != ".pdf")
    throw InputError(file, "", "a pattern is written as DXF, SVG or PDF", "end the name in .dxf, .svg or .pdf");
  if (extension != ".pdf" && options.paper != "sheet")
    throw InputError(file, "--paper", "only a PDF is tiled", "end the name in .pdf, or leave --paper out");
  std::error_code error;
  if (std::filesystem::equivalent(file, arguments.file, error))
    throw InputError(file, "", "this is the pattern itself, which would be lost", "give another name with -o");

  const PatternOptions reading = options_of(arguments);
  const Design design = read_design(arguments.file, reading);
  for (const std::string& remark : design.remarks) warn(arguments.file + ": " + remark);
  const Path seams = reading.seams.empty() ? seam_file_beside(design.file) : reading.seams;
  const bool has_seam_file = !reading.seams.empty() || std::filesystem::exists(seams);
  const SeamPlan plan = has_seam_file || !design.seams.empty() ? find_sewing(design, reading).plan : SeamPlan{};
  const std::vector<double> turns = plan.uses.empty() ? std::vector<double>{} : turns_when_worn(design, plan);

  std::vector<Design> sizes = sizes_to_export(design, reading, extension == ".dxf");
  std::vector<std::string> heading;
  for (Design& size : sizes) {
    complete_for_cutting(size, plan, turns);
    const std::vector<std::string> lines = prepare_for_cutting(size, options);
    if (size.size == design.size) heading = lines;
  }
  if (sizes.size() > 1) {
    write_bytes(file, as_dxf(sizes));
  } else {
    write_for_cutting(file, sizes.at(0), heading, options);
  }
  fmt::print("{}\nWrote {}\n", joined(heading, "\n"), file.string());
  if (has_seam_file && extension != ".pdf") copy_seam_file(seams, seam_file_beside(file));
}

}  // namespace toile
