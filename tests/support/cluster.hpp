#pragma once

#include "tests/support/support.hpp"

namespace toile::testing {

/// Two Slurm nodes on the loopback interface, for as long as the object lives. Programs that this process starts find
/// them through SLURM_CONF. An array holds at most `kLongestArray` jobs, which may each last 1,530 minutes.
class Cluster {
 public:
  static constexpr int kLongestArray = 16;

  Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster();

  /// A line for each job that has ended, with Name=, JobState= and NodeList=.
  std::string finished_jobs() const;

 private:
  void start(const std::vector<std::string>& words);
  void stop() noexcept;

  Scratch folder_;
  std::vector<int> daemons_;
};

}  // namespace toile::testing
