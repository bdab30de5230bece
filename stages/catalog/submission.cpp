#include "stages/catalog/submission.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <span>
#include <thread>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "stages/work/hash.hpp"
#include "stages/work/stamp.hpp"

namespace toile::catalog {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TaskId, stage, key)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Task, id, recipe, settings, earlier)

namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr int kListVersion = 1, kNameDigits = 8;
constexpr const char* kGather = "gather";
constexpr const char* kScript = "#!/bin/sh\nexec \"$@\"\n";

std::string step_of(const QueuedJob& job) { return job.name.substr(job.name.rfind('-') + 1); }

int ceil_div(std::size_t count, int size) { return static_cast<int>((count + size - 1) / size); }

/// How many tasks one element must run for the whole submission to be at most `most_jobs`.
int tasks_per_element(const std::map<Stage, std::vector<Task>>& by_stage, int most_jobs) {
  for (int share = 1;; ++share) {
    int jobs = 1;
    for (const auto& entry : by_stage) jobs += ceil_div(entry.second.size(), share);
    if (jobs <= most_jobs || jobs == std::ssize(by_stage) + 1) return share;
  }
}

/// A job that asks for more than MaxTime is accepted, and then waits for ever.
Resources within_time_limit(Resources resources, const std::string& step) {
  if (!resources.minutes) return resources;
  constexpr std::string_view kOption = "--partition=";
  std::optional<std::string> partition = resources.partition;
  for (const std::string& option : resources.options) {
    if (option.starts_with(kOption)) partition = option.substr(kOption.size());
  }
  const std::optional<int> most = most_minutes(partition);
  if (!most || *resources.minutes <= *most) return resources;
  warn(
      fmt::format("{}: each job asks for the partition's MaxTime of {} minutes, not {}; if time runs out, submit again",
                  step, *most, *resources.minutes));
  resources.minutes = most;
  return resources;
}

Resources resources_for(Stage stage, const CatalogPlan& plan, const SlurmSettings& settings, int share) {
  Resources resources = settings.of_stage[static_cast<int>(stage)];
  if (stage == Stage::sim && !resources.gpus) {
    resources.gpus = plan.device == "cuda" || (plan.device == "auto" && has_gpus(resources.partition)) ? 1 : 0;
  }
  if (resources.minutes) resources.minutes = static_cast<int>(std::min(1.0 * share * *resources.minutes, 2e9));
  return within_time_limit(resources, name_of(stage));
}

void write_list(const Path& file, const CatalogPlan& plan, std::span<const Task> tasks, int share) {
  write_json(file, {{"version", kListVersion},
                    {"job", plan.job.string()},
                    {"device", plan.device},
                    {"tasks_per_element", share},
                    {"tasks", std::vector(tasks.begin(), tasks.end())}});
}

/// Through every stage that leads to this one, since a stage between them may have nothing to run.
void add_awaited(Stage stage, const std::map<Stage, std::vector<long>>& ids, std::set<long>& awaited) {
  for (const Stage input : inputs_of(stage)) {
    if (ids.contains(input)) {
      awaited.insert(ids.at(input).begin(), ids.at(input).end());
    } else {
      add_awaited(input, ids, awaited);
    }
  }
}

int number_from_slurm(const char* variable, int usual) {
  const char* text = std::getenv(variable);
  return static_cast<int>(parse_number(text == nullptr ? "" : text).value_or(usual));
}

}  // namespace

Submission::Submission(const Store& store)
    : store_(store),
      prefix_(fmt::format("toile-{}-", hash_of(fs::weakly_canonical(store.work()).string()).substr(0, kNameDigits))) {}

std::string Submission::job_name(const CatalogPlan& plan, const std::string& step) const {
  std::string keys;
  for (const Task& task : plan.tasks) keys += task.id.key;
  return fmt::format("{}{}-{}", prefix_, hash_of(keys).substr(0, kNameDigits), step);
}

std::vector<QueuedJob> Submission::jobs() const { return queued_jobs(prefix_); }

bool Submission::is_under_way(const CatalogPlan& plan) const {
  return std::ranges::count(jobs(), job_name(plan, kGather), &QueuedJob::name) > 0;
}

void Submission::submit(const CatalogPlan& plan, const std::vector<int>& tasks, const SlurmSettings& settings,
                        const std::vector<std::string>& command) const {
  const ClusterLimits limits = cluster_limits();
  std::map<Stage, std::vector<Task>> by_stage;
  json keys = json::array();
  for (const int task : tasks) {
    by_stage[plan.tasks[task].id.stage].push_back(plan.tasks[task]);
    keys.push_back(plan.tasks[task].id.key);
  }
  // MaxJobCount is for all the cluster's users.
  const int share = tasks_per_element(by_stage, settings.max_jobs.value_or(limits.jobs / 4));
  const std::size_t tasks_in_array = std::size_t{1} * share * std::max(limits.array_size, 1);

  std::error_code still_open;  // NFS keeps the log of a job that is just ending
  fs::remove_all(folder(), still_open);
  write_bytes(folder() / "job.sh", kScript);
  write_json(folder() / "submitted.json", {{"version", kListVersion}, {"tasks", keys}});
  const auto words_with = [&](const std::string& option) {
    std::vector<std::string> words{folder() / "job.sh"};
    words.insert(words.end(), command.begin(), command.end());
    words.push_back(option);
    return words;
  };

  std::map<Stage, std::vector<long>> ids;
  std::vector<long> all_ids;
  try {
    for (const auto& [stage, its_tasks] : by_stage) {
      std::set<long> awaited;
      add_awaited(stage, ids, awaited);
      const Resources resources = resources_for(stage, plan, settings, share);
      for (std::size_t first = 0; first < its_tasks.size(); first += tasks_in_array) {
        const auto part = std::span(its_tasks).subspan(first, std::min(tasks_in_array, its_tasks.size() - first));
        const Path list = folder() / fmt::format("{}-{}.json", name_of(stage), first / tasks_in_array);
        write_list(list, plan, part, share);
        all_ids.push_back(catalog::submit({job_name(plan, name_of(stage)),
                                           resources,
                                           limits.array_size > 0 ? ceil_div(part.size(), share) : 0,
                                           {awaited.begin(), awaited.end()},
                                           folder(),
                                           words_with("--tasks=" + list.string())}));
        ids[stage].push_back(all_ids.back());
      }
      note(fmt::format("{}: {} submitted as job {}", name_of(stage), its_tasks.size(), fmt::join(ids[stage], ", ")));
    }
    catalog::submit({job_name(plan, kGather), within_time_limit(settings.usual, kGather), 0, all_ids, folder(),
                     words_with("--gather")});
  } catch (const std::runtime_error&) {
    cancel(jobs());
    throw;
  }
}

void Submission::follow() const {
  constexpr int kMostSilences = 10;
  const auto weight_of = [](const std::vector<QueuedJob>& queue) {
    double weight = 0;
    for (const QueuedJob& job : queue) {
      const auto stage = std::ranges::find(kStages, step_of(job), name_of);
      weight += typical_cost(stage == kStages.end() ? Stage::tonemap : *stage);
    }
    return weight;
  };
  const double total = weight_of(jobs());
  Progress progress("catalog", total);
  const Stopwatch clock;
  int silences = 0;
  // Waiting for an earlier stage is as planned. Any other reason is told once.
  std::set<std::string> told{"None", "Dependency"};
  for (double left = total; left > 0; progress.reach(total - left)) {
    // The controller serves everyone, so a long wait asks it less often.
    std::this_thread::sleep_for(std::chrono::duration<double>(std::clamp(clock.seconds() / 20, 0.5, 30.0)));
    try {
      const std::vector<QueuedJob> queue = jobs();
      left = weight_of(queue);
      for (const QueuedJob& job : queue) {
        if (job.state == "PENDING" && told.insert(job.reason).second)
          note(fmt::format("{}: job {} waits; Slurm's reason is {}", step_of(job), job.id, job.reason));
      }
      silences = 0;
    } catch (const std::runtime_error&) {
      if (++silences == kMostSilences) throw;
    }
  }
}

std::vector<std::string> Submission::describe_queue() const {
  std::map<std::pair<std::string, std::string>, int> counts;
  for (const QueuedJob& job : jobs()) {
    ++counts[{step_of(job), lower_case(job.state) + (job.reason == "None" ? "" : " (" + job.reason + ")")}];
  }
  std::vector<std::string> lines;
  lines.reserve(counts.size());
  for (const auto& [what, count] : counts) lines.push_back(fmt::format("{}: {} {}", what.first, count, what.second));
  return lines;
}

std::vector<int> Submission::submitted_tasks(const CatalogPlan& plan) const {
  const auto keys = read_json_object(folder() / "submitted.json").value("tasks", std::set<std::string>());
  std::vector<int> tasks;
  for (int task = 0; task < std::ssize(plan.tasks); ++task) {
    if (keys.contains(plan.tasks[task].id.key)) tasks.push_back(task);
  }
  return tasks;
}

bool run_array_element(const Store& store, const Path& list) {
  const json stored = read_json_object(list);
  if (stored.value("version", 0) != kListVersion) {
    throw InputError(list, "", "this is missing, or another version of toile wrote it",
                     "keep the catalog's folder on a file system that the nodes share, and submit it again");
  }
  const std::size_t share = stored.at("tasks_per_element"), first = share * number_from_slurm("SLURM_ARRAY_TASK_ID", 0);
  const int threads = number_from_slurm("SLURM_CPUS_PER_TASK", 1);
  bool sound = true;
  for (std::size_t i = first; i < std::min(first + share, stored.at("tasks").size()); ++i) {
    const auto task = stored.at("tasks").at(i).get<Task>();
    const RunStatus status = store.run(task, stored.at("job").get<std::string>(), stored.at("device"), threads);
    note(fmt::format("{}: {}", store.folder(task.id).string(), status.is_done() ? "done" : "not done"));
    if (!status.message.empty()) note(status.message);
    sound = sound && !status.has_failed();
  }
  return sound;
}

}  // namespace toile::catalog
