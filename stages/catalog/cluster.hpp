// Slurm's own commands. The queue is the only record of what was submitted, so a kill cannot lose track of a job.
#pragma once

#include "stages/catalog/slurm_settings.hpp"

namespace toile::catalog {

struct ClusterLimits {
  int array_size, jobs;
};

/// One element of an array, or a job that is none.
struct QueuedJob {
  long id;  ///< of the whole array
  std::string name, state, reason;
};

ClusterLimits cluster_limits();
bool has_gpus(const std::optional<std::string>& partition);
/// The partition's MaxTime; the longest, if several are named. Nothing if there is no limit.
std::optional<int> most_minutes(const std::optional<std::string>& partition);

/// The user's jobs that have not ended and whose names begin with `prefix`.
std::vector<QueuedJob> queued_jobs(const std::string& prefix);
void cancel(const std::vector<QueuedJob>& jobs);

struct Batch {
  std::string name;
  Resources resources;
  int elements = 0;         ///< none for a job that is no array
  std::vector<long> after;  ///< it starts when these have ended, well or not
  Path log_folder;
  std::vector<std::string> script_and_arguments;
};

/// Gives the job's id.
long submit(const Batch& batch);

}  // namespace toile::catalog
