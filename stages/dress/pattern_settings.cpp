#include "stages/dress/pattern_settings.hpp"

#include <fmt/core.h>

namespace toile {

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
  options.unit = unit_named(garment.choice("unit", unit_names()).value_or(""));
  if (const auto allowance = garment.number("allowance_mm", {0, 100})) options.allowance = *allowance / 1000;

  if (const auto pattern = garment.path("pattern")) {
    for (const Path& beside : {seam_file_beside(*pattern), rule_file_beside(*pattern)}) {
      if (std::filesystem::exists(beside)) garment.depends_on(beside);
    }
  }
  return options;
}

}  // namespace toile
