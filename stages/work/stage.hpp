#pragma once

#include <nlohmann/json_fwd.hpp>

#include "stages/work/command_line.hpp"
#include "stages/work/work_folder.hpp"

namespace toile {

/// The arguments that `toile run` and every stage share.
struct RunOptions {
  std::string job, folder, device = "auto";
  std::vector<std::string> overrides;
  int threads = 0;

  void add_to(CommandLine& command);
  std::vector<std::string> as_arguments() const;
};

struct StageContext {
  const Job& job;
  const WorkFolder& work;  ///< holds the earlier stages' results
  Path out;                ///< an empty folder that becomes this stage's results if it returns
  std::string device, fingerprint;
  nlohmann::json& report;  ///< joins the stage's entry in report.json
};

/// The whole of a stage's `main`. `check` reads the user's files as far as is quick and throws InputError, so that
/// `toile run` can refuse a bad job before it has spent time or replaced anything; null if the stage has no such files.
int stage_main(Stage stage, int argc, char** argv, void (*check)(const Table& job), void (*run)(const StageContext&));

}  // namespace toile
