#include "stages/work/stage.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include <nlohmann/json.hpp>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "stages/work/recipe.hpp"

namespace toile {
namespace {

void require_inputs(const Job& job, Stage stage, const WorkFolder& work) {
  for (const Stage input : inputs_of(stage)) {
    if (job.has_work(input) && !work.has_results(input)) {
      throw InputError(
          work.results(input), "",
          fmt::format("`{}` needs the results of `{}`, and there are none", name_of(stage), name_of(input)),
          fmt::format("run `toile {}` first, or `toile run`", name_of(input)));
    }
  }
}

InputError changed_since_planned(const Job& job) {
  return {job.table().file(), "",
          "the job, a file that it names or toile itself has changed since the catalog was planned",
          "run the catalog again"};
}

/// Meshes are made and dropped many times over, and the system would clear their pages anew each time.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

/// `planned` is the recipe under which a catalog will file the results, or empty.
void produce(const Job& job, Stage stage, const RunOptions& options, const std::string& planned,
             void (*run)(const StageContext&)) {
  const Stopwatch clock;
  if (stage <= Stage::sim) keep_freed_memory();
  const WorkFolder work(options.folder);
  if (job.has_work(stage)) {
    require_inputs(job, stage, work);
    RecipeHasher at_start;
    const std::string inputs = at_start.input_files(job, stage);
    if (!planned.empty() && at_start.recipe(job, stage, options.device) != planned) throw changed_since_planned(job);
    const std::string fingerprint = work.fingerprint(job, stage, options.device);
    nlohmann::json report = nlohmann::json::object();
    const Path out = work.begin_draft(stage);
    try {
      run({job, work, out, options.device, fingerprint, report});
      const bool steady = RecipeHasher().input_files(job, stage) == inputs;
      if (!steady && !planned.empty()) throw changed_since_planned(job);
      if (!steady) warn(fmt::format("an input changed while `{}` ran, so the next run repeats it", name_of(stage)));
      work.publish(stage, steady ? fingerprint : "unsteady", report);
      std::filesystem::remove_all(work.checkpoint(stage));
    } catch (...) {
      work.discard_draft(stage);
      throw;
    }
  } else {
    work.withdraw(stage);
  }
  work.record(stage, clock.seconds(), false);
}

}  // namespace

void RunOptions::add_to(CommandLine& command) {
  command.required("job", job, "The job file (TOML)")
      .required("-o,--output", folder, "The work folder")
      .repeated("--set", overrides, "KEY=VALUE, in place of the job's own; may be repeated")
      .option("--device", device, "Where the solver runs", {"auto", "cpu", "cuda"})
      .option("--threads", threads, "How many threads; all cores by default", 1, 4096);
}

std::vector<std::string> RunOptions::as_arguments() const {
  std::vector<std::string> arguments{"--output", folder, "--device", device};
  if (threads > 0) arguments.insert(arguments.end(), {"--threads", std::to_string(threads)});
  for (const std::string& assignment : overrides) arguments.push_back("--set=" + assignment);
  arguments.insert(arguments.end(), {"--", job});
  return arguments;
}

int stage_main(Stage stage, int argc, char** argv, void (*check)(const Table&), void (*run)(const StageContext&)) {
  RunOptions options;
  bool check_only = false;
  bool locked = false;
  std::string planned;
  CommandLine command("toile " + name_of(stage), "Runs one stage, on what the earlier ones left in the work folder.");
  options.add_to(command);
  command.flag("--check", check_only, "Only check the stage's input files")
      .flag("--locked", locked, "")  // the caller holds the work folder's lock
      .option("--planned", planned, "");
  return command.run(argc, argv, [&] {
    set_thread_count(options.threads);
    const Job job(options.job, options.overrides);
    if (check_only) {
      if (check != nullptr && job.has_work(stage)) check(job.table());
      return;
    }
    std::optional<WorkLock> lock;
    if (!locked) lock.emplace(options.folder);
    produce(job, stage, options, planned, run);
  });
}

}  // namespace toile
