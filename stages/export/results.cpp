#include "stages/export/results.hpp"

#include <nlohmann/json.hpp>

#include "core/parallel.hpp"
#include "stages/work/pipeline.hpp"

namespace toile {

void ResultOptions::add_to(CommandLine& command) {
  run.add_to(command);
  command.flag("--as-is", as_is, "Run no stage: take the work folder as it is, even if the job has changed");
}

Results::Results(const ResultOptions& options, Stage last)
    : job_(options.run.job, options.run.overrides), work_(options.run.folder) {
  // An export needs only something that moves; the review, which goes further, is of garments.
  const bool has_others = !job_.table().tables("strand").empty() || !job_.table().tables("solid").empty() ||
                          !job_.table().tables("knit").empty();
  if (job_.table().tables("garment").empty() && !(has_others && last <= Stage::texture))
    throw InputError(options.run.job, "", "this job has no garment", "add a [[garment]] table");
  set_thread_count(options.run.threads);
  if (!options.as_is) run_pipeline(options.run, last);
  for (const Stage stage : kStages) {
    if (stage > last || !job_.has_work(stage) || work_.has_results(stage)) continue;
    throw InputError(work_.results(stage), "", "`" + name_of(stage) + "` has left no results here",
                     "leave out --as-is, or give -o the job's work folder");
  }
  lock_ = std::make_unique<WorkLock>(work_.root());
}

SceneLoader Results::loader(const RenderSettings& settings) const {
  nlohmann::json no_report;
  return {settings, {job_, work_, {}, {}, {}, no_report}};
}

Path output_folder(const std::string& chosen, const Path& usual) {
  Path folder = chosen.empty() ? usual : Path(chosen);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(folder, "", "cannot be used as a folder: " + error.message(), "give --to another");
  return folder;
}

}  // namespace toile
