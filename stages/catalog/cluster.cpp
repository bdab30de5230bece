#include "stages/catalog/cluster.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "core/io/text.hpp"
#include "stages/work/process.hpp"

namespace toile::catalog {
namespace {

ProcessEnd run_slurm(const std::vector<std::string>& words) {
  ProcessEnd end = run_process(words, Streams::captured);
  if (end.status == kCannotStart) {
    throw InputError("", "--slurm", fmt::format("there is no `{}` on this machine", words[0]),
                     "run this on the cluster's login node, or leave out --slurm");
  }
  return end;
}

std::string ask(const std::vector<std::string>& words) {
  const ProcessEnd end = run_slurm(words);
  if (end.status != 0)
    throw std::runtime_error(fmt::format("`{}` failed: {}", words[0], trimmed(end.err + end.signal)));
  return end.out;
}

/// The number after `name` and an equals sign.
std::optional<int> value_in(std::string_view config, std::string_view name) {
  const std::size_t at = config.find(name);
  if (at == std::string_view::npos) return {};
  config.remove_prefix(std::min(config.size(), config.find_first_not_of(" =", at + name.size())));
  const std::optional<double> value = parse_number(config.substr(0, config.find_first_not_of("0123456789")));
  return value ? std::optional(static_cast<int>(std::min(*value, 2e9))) : std::nullopt;
}

/// Slurm reads % and \ in the whole path of a log, and has no escape that serves for both.
std::string log_pattern(const Batch& batch) {
  const std::string folder = batch.log_folder.string();
  if (folder.find_first_of("\\\n") != std::string::npos) return "/dev/null";
  std::string pattern;
  for (const char c : folder) pattern.append(c == '%' ? 2 : 1, c);
  return pattern + (batch.elements > 0 ? "/%A_%a.log" : "/%j.log");
}

/// One of sinfo's fields, for each line that it has on the partition, or else on the default one.
std::vector<std::string> facts_of(const std::optional<std::string>& partition, const std::string& field) {
  std::vector<std::string> words{"sinfo", "--noheader", "--format=%P " + field}, facts;
  if (partition) words.push_back("--partition=" + *partition);
  const std::string listing = ask(words);
  for (const std::string_view line : split(listing, '\n')) {
    const std::vector<std::string_view> columns = split_words(line);
    if (columns.size() >= 2 && (partition || columns[0].ends_with('*'))) facts.emplace_back(columns[1]);
  }
  return facts;
}

/// From [[days-]hours:]minutes:seconds; nothing from "infinite".
std::optional<int> minutes_in(std::string_view time) {
  const std::vector<std::string_view> parts = split(time, '-');
  double seconds = 0;
  for (const std::string_view part : split(parts.back(), ':')) {
    const std::optional<double> value = parse_number(part);
    if (!value) return {};
    seconds = 60 * seconds + *value;
  }
  const double days = parts.size() > 1 ? parse_number(parts[0]).value_or(0) : 0;
  return static_cast<int>(std::min(1440 * days + seconds / 60, 2e9));
}

}  // namespace

ClusterLimits cluster_limits() {
  const std::string config = ask({"scontrol", "show", "config"});
  const int size = value_in(config, "\nMaxArraySize").value_or(1001);
  return {std::min(size, value_in(config, "max_array_tasks").value_or(size)),
          value_in(config, "\nMaxJobCount").value_or(10000)};
}

bool has_gpus(const std::optional<std::string>& partition) {
  return std::ranges::any_of(facts_of(partition, "%G"),
                             [](const std::string& gres) { return gres.find("gpu") != std::string::npos; });
}

std::optional<int> most_minutes(const std::optional<std::string>& partition) {
  std::optional<int> most;
  for (const std::string& time : facts_of(partition, "%l")) {
    const std::optional<int> minutes = minutes_in(time);
    if (!minutes) return {};
    most = std::max(*minutes, most.value_or(1));
  }
  return most;
}

std::vector<QueuedJob> queued_jobs(const std::string& prefix) {
  const std::string listing =
      ask({"squeue", "--all", "--array", "--noheader", fmt::format("--user={}", getuid()), "--format=%F|%j|%T|%r",
           "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,STOPPED,REQUEUED"});
  std::vector<QueuedJob> jobs;
  for (const std::string_view line : split(listing, '\n')) {
    const std::vector<std::string_view> columns = split(line, '|');
    if (columns.size() < 4 || !columns[1].starts_with(prefix)) continue;
    jobs.push_back({std::stol(std::string(columns[0])), std::string(columns[1]), std::string(columns[2]),
                    std::string(columns[3])});
  }
  return jobs;
}

void cancel(const std::vector<QueuedJob>& jobs) {
  // The latest first, since the end of an earlier one lets them start.
  std::set<long, std::greater<>> ids;
  for (const QueuedJob& job : jobs) ids.insert(job.id);
  for (const long id : ids) ask({"scancel", "--quiet", std::to_string(id)});
}

long submit(const Batch& batch) {
  const Resources& wants = batch.resources;
  std::vector<std::string> words{"sbatch",    "--parsable", "--job-name=" + batch.name,
                                 "--nodes=1", "--ntasks=1", "--output=" + log_pattern(batch)};
  if (batch.elements > 0) words.push_back(fmt::format("--array=0-{}", batch.elements - 1));
  if (!batch.after.empty()) words.push_back(fmt::format("--dependency=afterany:{}", fmt::join(batch.after, ":")));
  if (wants.partition) words.push_back("--partition=" + *wants.partition);
  if (wants.account) words.push_back("--account=" + *wants.account);
  if (wants.cpus) words.push_back(fmt::format("--cpus-per-task={}", *wants.cpus));
  if (wants.gpus > 0) words.push_back(fmt::format("--gres=gpu:{}", wants.gpus.value_or(0)));
  if (wants.minutes) words.push_back(fmt::format("--time={}", *wants.minutes));
  if (wants.memory_gb) words.push_back(fmt::format("--mem={:.0f}M", 1024 * *wants.memory_gb));
  words.insert(words.end(), wants.options.begin(), wants.options.end());
  words.insert(words.end(), batch.script_and_arguments.begin(), batch.script_and_arguments.end());
  const ProcessEnd end = run_slurm(words);
  const std::optional<double> id = parse_number(end.out.substr(0, end.out.find_first_of(";\n")));
  if (end.status != 0 || !id) {
    throw InputError("", "[slurm]", fmt::format("the cluster refused {}: {}", batch.name, trimmed(end.err)),
                     "ask for what the cluster has; where it limits a user's jobs, set max_jobs");
  }
  return static_cast<long>(*id);
}

}  // namespace toile::catalog
