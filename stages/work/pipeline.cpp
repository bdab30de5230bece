#include "stages/work/pipeline.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <utility>

#include "core/progress.hpp"

namespace toile {
namespace {

void spawn(Stage stage, const std::string& mode, const RunOptions& options) {
  std::vector<std::string> words = options.as_arguments();
  words.insert(words.begin(), {sibling_executable(name_of(stage)).string(), mode});
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);  // the lock dies with this process, so the stage must not outlive it
    execv(arguments[0], arguments.data());
    std::perror(arguments[0]);
    _exit(1);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot run " + words[0]);
  if (WIFSIGNALED(status))
    throw std::runtime_error(fmt::format("`{}` was stopped: {}", name_of(stage), strsignal(WTERMSIG(status))));
  if (WEXITSTATUS(status) != 0) throw ExitStatus{WEXITSTATUS(status) == 2 ? 2 : 1};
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
}

}  // namespace toile
