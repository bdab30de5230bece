// A stage writes into a hidden draft folder, which replaces its last results in one rename once it is whole.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "stages/job/job.hpp"

namespace toile {

class WorkFolder {
 public:
  explicit WorkFolder(Path root) : root_(std::move(root)) {}

  const Path& root() const { return root_; }
  Path results(Stage stage) const { return root_ / folder_of(stage); }
  /// Where a stage that fails leaves what explains the failure.
  Path evidence(Stage stage) const { return root_ / (folder_of(stage) + ".failed"); }
  /// Where a long stage keeps what lets it carry on after a kill. It goes when the results are published.
  Path checkpoint(Stage stage) const { return root_ / (".checkpoint." + folder_of(stage)); }

  /// Of everything that decides the stage's results: its recipe, and the content of the earlier stages' results.
  std::string fingerprint(const Job& job, Stage stage, const std::string& device) const;
  /// Whether the results are there, whole, and were made under this fingerprint.
  bool is_current(Stage stage, const std::string& fingerprint) const;
  bool has_results(Stage stage) const;

  /// Throws InputError if the stage's folder holds files that toile did not write, which publishing would delete.
  void require_replaceable(Stage stage) const;
  Path begin_draft(Stage stage) const;
  void discard_draft(Stage stage) const;
  void publish(Stage stage, const std::string& fingerprint, const nlohmann::json& report) const;
  /// For a stage with nothing to do: an earlier job's results must not pass for this one's.
  void withdraw(Stage stage) const;

  /// Rewrites the stage's entry in report.json, with what it reported when its results were made.
  void record(Stage stage, double seconds, bool reused) const;
  /// Says in report.json whether all the results belong to one job. Publishing clears it.
  void record_complete(bool complete) const;

 private:
  Path replaced(Stage stage) const { return root_ / (".replaced." + folder_of(stage)); }
  void keep_foreign_files(Stage stage) const;
  Path draft(Stage stage) const { return root_ / (".draft." + folder_of(stage)); }

  Path root_;
};

/// Keeps other runs out of a work folder. The kernel releases it however the process ends.
class WorkLock {
 public:
  explicit WorkLock(const Path& root);
  WorkLock(const WorkLock&) = delete;
  WorkLock& operator=(const WorkLock&) = delete;
  ~WorkLock();

 private:
  int descriptor_;
};

/// The executable toile-NAME beside the running one.
Path sibling_executable(const std::string& name);

}  // namespace toile
