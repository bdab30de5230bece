#pragma once

#include "stages/dress/pattern_export.hpp"
#include "stages/work/stage.hpp"

namespace toile::fitting {

struct AlterOptions {
  RunOptions run;
  CuttingOptions cutting;
  int fittings = 8;  ///< the most drapes on the client; 0 goes by the measurements alone
  bool no_review = false;
};

struct SizeOptions {
  RunOptions run;
  std::string clients;
  bool no_drape = false;
};

void run_alter(const AlterOptions& options);
void run_fit(const SizeOptions& options);

}  // namespace toile::fitting
