// `toile knit swatch`: writes a job of one [[knit]], runs it, and gathers the results.
#pragma once

#include <string>

namespace toile {

struct SwatchOptions {
  std::string file, yarn = "wool-aran", folder;
  double stitches_per_10cm = 0;
  int stitches = 0, rows = 0, pixels = 800, threads = 0;
  bool measures = false, gauge_only = false;
};

void knit_swatch(const SwatchOptions& options);

}  // namespace toile
