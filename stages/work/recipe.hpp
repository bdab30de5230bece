#pragma once

#include <map>
#include <mutex>
#include <string>

#include "stages/job/job.hpp"

namespace toile {

/// Hashes what decides a stage's results, the earlier stages apart. Each file is read once, from whichever thread.
class RecipeHasher {
 public:
  RecipeHasher();

  /// The stage's settings, input files, executable and device.
  std::string recipe(const Job& job, Stage stage, const std::string& device);
  std::string input_files(const Job& job, Stage stage);

 private:
  std::string content_of(const Path& file);

  std::array<Path, kStages.size()> executables_;
  std::map<std::string, std::string> hash_of_file_;
  std::mutex mutex_;
};

}  // namespace toile
