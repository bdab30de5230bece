#include "stages/work/work_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "core/progress.hpp"
#include "stages/work/hash.hpp"
#include "stages/work/recipe.hpp"
#include "stages/work/stamp.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr int kReportVersion = 1;

bool is_stamped(const Path& folder) { return fs::exists(folder / Stamp::kFileName); }

json read_report(const Path& root) {
  json report = read_json_object(root / "report.json");
  report["version"] = kReportVersion;
  if (!report["stages"].is_object()) report["stages"] = json::object();
  return report;
}

}  // namespace

std::string WorkFolder::fingerprint(const Job& job, Stage stage, const std::string& device) const {
  std::string all = RecipeHasher().recipe(job, stage, device);
  for (const Stage input : inputs_of(stage)) {
    const std::optional<Stamp> stamp = job.has_work(input) ? Stamp::read(results(input)) : std::nullopt;
    if (!stamp) continue;
    for (const auto& [name, file] : stamp->present_files(results(input))) all += name + file.hash;
  }
  return hash_of(all);
}

bool WorkFolder::has_results(Stage stage) const {
  const std::optional<Stamp> stamp = Stamp::read(results(stage));
  return stamp && !stamp->fingerprint.empty();
}

bool WorkFolder::is_current(Stage stage, const std::string& fingerprint) const {
  const std::optional<Stamp> stamp = Stamp::read(results(stage));
  return stamp && stamp->fingerprint == fingerprint && stamp->is_whole(results(stage));
}

void WorkFolder::require_replaceable(Stage stage) const {
  if (fs::exists(results(stage)) && !is_stamped(results(stage)) && !fs::is_empty(results(stage))) {
    throw InputError(results(stage), "", "this was not written by toile, and the stage's results would replace it",
                     "give -o a folder of its own, or move this one away");
  }
}

Path WorkFolder::begin_draft(Stage stage) const {
  // A kill between publishing's two renames left the last results, and the user's files in them, under this name.
  if (fs::exists(replaced(stage)) && !fs::exists(results(stage))) fs::rename(replaced(stage), results(stage));
  require_replaceable(stage);
  discard_draft(stage);
  fs::remove_all(evidence(stage));
  fs::create_directories(draft(stage));
  return draft(stage);
}

void WorkFolder::discard_draft(Stage stage) const { fs::remove_all(draft(stage)); }

/// Files that the user put beside the last results are theirs to keep.
void WorkFolder::keep_foreign_files(Stage stage) const {
  if (!is_stamped(results(stage))) return;
  const std::optional<Stamp> last = Stamp::read(results(stage));
  if (!last) {
    Path aside = results(stage).string() + ".old";
    while (fs::exists(aside)) aside += ".old";
    fs::rename(results(stage), aside);
    warn(fmt::format("{} is damaged or from another version, so that folder is now {}",
                     (results(stage) / Stamp::kFileName).string(), aside.string()));
    return;
  }
  for (const auto& entry : fs::recursive_directory_iterator(results(stage))) {
    const Path name = entry.path().lexically_relative(results(stage));
    if ((entry.is_directory() && !entry.is_symlink()) || name == Stamp::kFileName || last->files.contains(name))
      continue;
    fs::create_directories((draft(stage) / name).parent_path());
    fs::copy(entry.path(), draft(stage) / name, fs::copy_options::skip_existing | fs::copy_options::copy_symlinks);
  }
}

void WorkFolder::publish(Stage stage, const std::string& fingerprint, const json& report) const {
  Stamp{fingerprint, Stamp::list(draft(stage))}.write(draft(stage), report);
  record_complete(false);
  keep_foreign_files(stage);
  if (renameat2(AT_FDCWD, draft(stage).c_str(), AT_FDCWD, results(stage).c_str(), RENAME_EXCHANGE) == 0) {
    discard_draft(stage);
    return;
  }
  // There are no earlier results, or the file system (NFS) cannot exchange two names.
  fs::remove_all(replaced(stage));
  if (fs::exists(results(stage))) fs::rename(results(stage), replaced(stage));
  fs::rename(draft(stage), results(stage));
  fs::remove_all(replaced(stage));
}

void WorkFolder::withdraw(Stage stage) const {
  if (!has_results(stage)) return;
  begin_draft(stage);
  publish(stage, "", json::object());
}

void WorkFolder::record(Stage stage, double seconds, bool reused) const {
  json entry = read_json_object(results(stage) / Stamp::kFileName)["report"];
  if (!entry.is_object()) entry = json::object();
  entry["seconds"] = seconds;
  entry["reused"] = reused;
  json report = read_report(root_);
  report["stages"][name_of(stage)] = entry;
  write_json(root_ / "report.json", report);
}

void WorkFolder::record_complete(bool complete) const {
  json report = read_report(root_);
  if (report["complete"] == complete) return;
  report["complete"] = complete;
  write_json(root_ / "report.json", report);
}

WorkLock::WorkLock(const Path& root) {
  std::error_code error;
  fs::create_directories(root, error);
  descriptor_ = open((root / ".lock").c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    throw InputError(
        root, "", "cannot be used as a work folder: " + std::generic_category().message(error ? error.value() : errno),
        "give -o a folder that you can write to");
  }
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return;
  if (errno == EWOULDBLOCK) note(fmt::format("waiting for another run to finish with {}", root.string()));
  if (TEMP_FAILURE_RETRY(flock(descriptor_, LOCK_EX)) == 0) return;
  const std::string cause = std::generic_category().message(errno);
  close(descriptor_);
  throw InputError(root, "", "cannot be locked against other runs: " + cause,
                   "give -o a folder on a file system with locks; Lustre needs the mount option `flock`");
}

WorkLock::~WorkLock() { close(descriptor_); }

Path sibling_executable(const std::string& name) {
  return fs::read_symlink("/proc/self/exe").parent_path() / ("toile-" + name);
}

}  // namespace toile
