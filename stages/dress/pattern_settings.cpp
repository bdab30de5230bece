#include "stages/dress/pattern_settings.hpp"

#include <fmt/core.h>

#include "core/io/text.hpp"

namespace toile {
namespace {

PaperOptions read_paper_options(const Table& garment) {
  PaperOptions paper;
  if (garment.is_text("pages")) {
    paper.pages = garment.text("pages").value_or("");
  } else if (const auto page = garment.integer("pages", {1, 1e6})) {
    paper.pages = std::to_string(*page);
  }
  paper.tile_columns = garment.integer("tile_columns", {1, 1000}).value_or(0);
  if (const auto overlap = garment.number("overlap_mm", {0, 100})) paper.overlap = *overlap / 1000;
  if (const auto gap = garment.number("gap_mm", {0, 2000})) paper.gap = *gap / 1000;
  paper.pen = garment.integer("pen", {1, 1e6}).value_or(0);
  return paper;
}

}  // namespace

std::string unit_remedy(const std::string& unit) {
  return fmt::format("did you mean \"{}\"? Give one of {}, or a resolution such as 90dpi",
                     nearest_word(unit, unit_names()), joined(unit_names()));
}

PatternOptions read_pattern_options(const Table& garment) {
  PatternOptions options;
  if (garment.is_text("size")) {
    options.size = garment.text("size").value_or("");
  } else if (const auto size = garment.number("size")) {
    options.size = fmt::format("{}", *size);
  }
  options.encoding = garment.text("encoding").value_or("");
  options.fastened = garment.flag("fastened").value_or(true);
  options.seams = garment.path("seams").value_or(Path());
  if (const auto unit = garment.text("unit")) {
    options.unit = unit_named(*unit);
    if (!options.unit) garment.fail("unit", fmt::format("\"{}\" is not a unit", *unit), unit_remedy(*unit));
  }
  if (const auto allowance = garment.number("allowance_mm", {0, 100})) options.allowance = *allowance / 1000;
  options.paper = read_paper_options(garment);

  if (const auto pattern = garment.path("pattern")) {
    for (const Path& beside : {seam_file_beside(*pattern), rule_file_beside(*pattern)}) {
      if (std::filesystem::exists(beside)) garment.depends_on(beside);
    }
  }
  return options;
}

}  // namespace toile
