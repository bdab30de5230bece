#pragma once

#include "stages/job/job.hpp"

namespace toile::catalog {

/// What one task asks of the cluster. Whatever is absent is the cluster's default.
struct Resources {
  std::optional<std::string> partition, account;
  std::optional<int> cpus, gpus, minutes;
  std::optional<double> memory_gb;
  std::vector<std::string> options;  ///< for sbatch, as they are
};

struct SlurmSettings {
  Resources usual;
  std::array<Resources, kStages.size()> of_stage;
  std::optional<int> max_jobs;
};

SlurmSettings read_slurm_settings(const Table& slurm);

}  // namespace toile::catalog
