#pragma once

#include <string>
#include <vector>

namespace toile::catalog {

struct CatalogOptions {
  std::string file, folder, device = "auto";
  std::vector<std::string> overrides;
  int threads = 0, jobs = 0;
  bool slurm = false, detach = false, dry_run = false, status = false, cancel = false, prune = false;
  std::string tasks;    ///< on a node: the list of which to run a share
  bool gather = false;  ///< on a node: the last job
};

/// Gives the exit status.
int run_catalog(const CatalogOptions& options);

}  // namespace toile::catalog
