#include "stages/work/pipeline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <utility>

#include "core/progress.hpp"
#include "stages/work/process.hpp"

namespace toile {
namespace {

void spawn(Stage stage, const std::string& mode, const RunOptions& options) {
  std::vector<std::string> words = options.as_arguments();
  words.insert(words.begin(), {sibling_executable(name_of(stage)).string(), mode});
  const ProcessEnd end = run_process(words, Streams::shown);
  if (end.status == kCannotStart) throw std::runtime_error("cannot run " + words[0]);
  if (!end.signal.empty()) throw std::runtime_error(fmt::format("`{}` was stopped: {}", name_of(stage), end.signal));
  if (end.status != 0) throw ExitStatus{end.status == 2 ? 2 : 1};
}

/// The first stage to run meets its own bad input before it replaces anything; the later ones are asked beforehand.
void check_later_stages(const Job& job, const RunOptions& options, Stage first, Stage last) {
  for (const Stage stage : kStages) {
    if (stage < first || stage > last || !job.has_work(stage)) continue;
    WorkFolder(options.folder).require_replaceable(stage);
    if (stage > first && !job.reads(stage).files.empty()) spawn(stage, "--check", options);
  }
}

}  // namespace

void run_pipeline(const RunOptions& options, Stage last) {
  const Job job(options.job, options.overrides);
  if (std::ranges::none_of(kStages, [&](Stage stage) { return job.has_work(stage); }))
    throw InputError(options.job, "", "it asks for nothing",
                     "add a [[garment]] or a [[prop]]; `toile init` writes an example");
  const WorkFolder work(options.folder);
  const WorkLock lock(work.root());
  bool checked = false;
  for (const Stage stage : kStages) {
    if (stage > last) break;
    const Stopwatch clock;
    if (!job.has_work(stage)) continue;
    if (work.is_current(stage, work.fingerprint(job, stage, options.device))) {
      work.record(stage, clock.seconds(), true);
      note(name_of(stage) + ": reused");
      continue;
    }
    if (!std::exchange(checked, true)) check_later_stages(job, options, stage, last);
    spawn(stage, "--locked", options);
    note(fmt::format("{}: {:.1f} s", name_of(stage), clock.seconds()));
  }
  for (const Stage stage : kStages) {
    if (stage > last || job.has_work(stage)) continue;
    work.withdraw(stage);
    work.record(stage, 0, false);
  }
  if (last == kStages.back()) work.record_complete(true);
}

}  // namespace toile
