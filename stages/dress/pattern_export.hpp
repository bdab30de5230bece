// `toile pattern export`, and what `toile alter` writes for the cutter.
#pragma once

#include "dressing/pattern/seams/plan.hpp"
#include "stages/dress/pattern_commands.hpp"
#include "stages/work/command_line.hpp"

namespace toile {

struct CuttingOptions {
  std::string paper = "sheet";  ///< or the tiles' "a4", "a3" or "letter"
  double allowance_mm = -1;     ///< for pieces that have none; negative for the usual
  double cloth_width_cm = 140;

  void add_to(CommandLine& command);
};

/// Fills in what the seams say and the pattern does not: counts and folds. `turns` are those of the assembled
/// panels, which give the grain, or empty.
void complete_for_cutting(Design& design, const SeamPlan& plan, const std::vector<double>& turns);

/// Gives allowances to the pieces that should have them, and then the lines of the sheet's heading.
std::vector<std::string> prepare_for_cutting(Design& design, const CuttingOptions& options);

/// One size, as DXF, SVG or PDF by the extension.
void write_for_cutting(const Path& file, const Design& design, const std::vector<std::string>& heading,
                       const CuttingOptions& options);

void export_pattern(const PatternArguments& arguments, const CuttingOptions& options);

}  // namespace toile
