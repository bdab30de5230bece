#pragma once

#include "dressing/pattern/read/read.hpp"

namespace toile {

struct PatternArguments {
  std::string file, size, seams, unit, output, encoding;
  double allowance_mm = -1;  ///< negative where it is not given
  double overlap_mm = -1, gap_mm = -1;
  PaperOptions paper;
  bool json = false, force = false;
};

PatternOptions options_of(const PatternArguments& arguments);

void show_pattern(const PatternArguments& arguments);
void sew_pattern(const PatternArguments& arguments);

}  // namespace toile
