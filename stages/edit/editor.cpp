#include "stages/edit/editor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/mesh.hpp"
#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "stages/edit/arrangement.hpp"
#include "stages/edit/assets.hpp"
#include "stages/edit/seam_text.hpp"
#include "stages/review/embed.hpp"

namespace toile::edit {
namespace {

nlohmann::json line_data(const Polyline& line) {
  nlohmann::json points = nlohmann::json::array();
  for (const Vec2d point : line) points.push_back({std::round(1e5 * point.x) / 100, std::round(1e5 * point.y) / 100});
  return points;
}

/// In mm.
nlohmann::json piece_data(const Piece& piece) {
  nlohmann::json data{{"name", piece.name},
                      {"part", piece.part},
                      {"label", piece.label},
                      {"marks", line_data(piece.drill_marks)},
                      {"lines", nlohmann::json::array()}};
  if (piece.fold) data["fold"] = *piece.fold;
  for (const Polyline& line : piece.internal_lines) data["lines"].push_back(line_data(line));
  for (const PieceEdge& edge : piece.edges) {
    std::vector<double> notches(edge.notches.size());
    std::ranges::transform(edge.notches, notches.begin(), &Notch::share);
    data["edges"].push_back(
        {{"number", edge.number}, {"label", edge.label}, {"points", line_data(edge.points)}, {"notches", notches}});
  }
  return data;
}

/// What stands in for a seam file that cannot be read.
Sewing sewing_afresh(const Design& design, const PatternOptions& options) {
  if (!design.seams.empty()) return {parse_seam_file("", design.file, design)};
  const Proposal proposal = propose_for_every_size(design, options);
  return {proposal.has_pieces ? parse_seam_file(proposal.text, "the proposed seams", design) : SeamPlan{}, proposal};
}

/// Gives the page the user's `own` file, or its text as `unread`, and any `fault` in it.
Sewing read_start(const Design& design, const PatternOptions& options, const Path& file, nlohmann::json& page) {
  constexpr std::uintmax_t kLargestBytes = 64 << 20;
  if (options.seams.empty() && !std::filesystem::exists(file)) return find_sewing(design, options);
  const std::string text = decode_text(read_bytes(file, kLargestBytes), file);
  if (trimmed(text).empty()) return sewing_afresh(design, options);
  try {
    page.emplace("own", seam_text_data(text, file));
    return find_sewing(design, options);
  } catch (const InputError& error) {
    warn(error.what());
    page["fault"] = error.what();
  }
  if (page.contains("own")) return {};
  page["unread"] = text;
  return sewing_afresh(design, options);
}

}  // namespace

void write_editor(const PatternArguments& arguments) {
  const PatternOptions options = options_of(arguments);
  const Design design = read_design(arguments.file, options);
  const Path seams = options.seams.empty() ? seam_file_beside(design.file) : options.seams;
  const Path output =
      arguments.output.empty() ? seam_file_beside(design.file).replace_extension(".html") : Path(arguments.output);
  if (extension_of(output) != ".html" && extension_of(output) != ".htm")
    throw InputError(output, "", "the editor is a web page", "end its name in .html");

  nlohmann::json page{{"pattern", design.file.filename().string()},
                      {"size", design.size},
                      {"file", seams.filename().string()},
                      {"stitches", nlohmann::json::array()}};
  for (const Piece& piece : design.pieces) page["pieces"].push_back(piece_data(piece));
  for (const auto& [a, b, right_wrong] : design.seams)
    page["stitches"].push_back(
        {{"sides", {Edge{a.panel, a.edge}, Edge{b.panel, b.edge}}}, {"right_wrong", right_wrong}});
  const Sewing sewing = read_start(design, options, seams, page);
  if (const std::optional<Proposal>& proposal = sewing.proposal) {
    page["proposed"] = seam_text_data(proposal->text, "the proposed seams");
    page["confidences"] = proposal->confidences;
    page["doubts"] = proposal->doubts;
    for (const auto& [piece, why] : proposal->left_out) page["left_out"].push_back({{"piece", piece}, {"why", why}});
  }
  page["arrangement"] = arrangement_data(design, sewing.plan);
  write_bytes(output, review::page_with(kPageTemplate, page));
  for (const std::string& remark : design.remarks) warn(arguments.file + ": " + remark);
  fmt::print("Wrote {}\nOpen it in a browser, and save the seams as {}\n", output.string(), seams.string());
}

}  // namespace toile::edit
