#include "stages/work/work_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "core/files.hpp"
#include "core/progress.hpp"
#include "stages/work/hash.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr int kFormatVersion = 1;
constexpr const char* kStampName = "stage.json";

json read_object(const Path& file) {
  json parsed = fs::is_regular_file(file) ? json::parse(read_bytes(file), nullptr, false) : json();
  return parsed.is_object() ? parsed : json::object();
}

void write_object(const Path& file, const json& object) {
  write_bytes(file, object.dump(1, ' ', false, json::error_handler_t::replace) + "\n");
}

void flush_to_disk(const Path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  const bool flushed = descriptor >= 0 && fsync(descriptor) == 0;
  const int cause = errno;
  if (descriptor >= 0) close(descriptor);
  if (!flushed) throw std::system_error(cause, std::generic_category(), "cannot write " + file.string());
}

}  // namespace

std::string WorkFolder::fingerprint(const Job& job, Stage stage, const std::string& device) const {
  std::string all = job.reads(stage).values + hash_of_path(sibling_executable(name_of(stage)));
  if (stage == Stage::sim) all += device;
  for (const Path& file : job.reads(stage).files) all += hash_of_path(file);
  for (const Stage input : inputs_of(stage)) {
    if (job.has_work(input)) all += read_object(results(input) / kStampName).value("fingerprint", "");
  }
  return hash_of(all);
}

bool WorkFolder::has_results(Stage stage) const { return fs::exists(results(stage) / kStampName); }

bool WorkFolder::is_current(Stage stage, const std::string& fingerprint) const {
  const json stamp = read_object(results(stage) / kStampName);
  if (stamp.value("fingerprint", "") != fingerprint) return false;
  const json sizes = stamp.value("bytes", json::object());
  std::error_code error;
  for (const auto& entry : sizes.items()) {
    if (entry.value() != fs::file_size(results(stage) / entry.key(), error)) return false;
  }
  return true;
}

void WorkFolder::require_replaceable(Stage stage) const {
  if (fs::exists(results(stage)) && !has_results(stage) && !fs::is_empty(results(stage))) {
    throw InputError(results(stage), "", "this was not written by toile, and the stage's results would replace it",
                     "give -o a folder of its own, or move this one away");
  }
}

Path WorkFolder::begin_draft(Stage stage) const {
  require_replaceable(stage);
  discard_draft(stage);
  fs::remove_all(evidence(stage));
  fs::create_directories(draft(stage));
  return draft(stage);
}

void WorkFolder::discard_draft(Stage stage) const { fs::remove_all(draft(stage)); }

void WorkFolder::publish(Stage stage, const std::string& fingerprint, const json& report) const {
  json stamp{{"version", kFormatVersion}, {"fingerprint", fingerprint}, {"report", report}, {"bytes", json::object()}};
  for (const auto& entry : fs::recursive_directory_iterator(draft(stage))) {
    if (!entry.is_regular_file()) continue;
    flush_to_disk(entry.path());
    stamp["bytes"][entry.path().lexically_relative(draft(stage)).string()] = entry.file_size();
  }
  // Files that the user put beside the last results are theirs to keep.
  const json last_files = read_object(results(stage) / kStampName).value("bytes", json::object());
  if (has_results(stage)) {
    for (const auto& entry : fs::recursive_directory_iterator(results(stage))) {
      const Path name = entry.path().lexically_relative(results(stage));
      if (entry.is_directory() || name == kStampName || last_files.contains(name.string())) continue;
      fs::create_directories((draft(stage) / name).parent_path());
      fs::copy(entry.path(), draft(stage) / name, fs::copy_options::skip_existing | fs::copy_options::copy_symlinks);
    }
  }
  write_object(draft(stage) / kStampName, stamp);
  if (renameat2(AT_FDCWD, draft(stage).c_str(), AT_FDCWD, results(stage).c_str(), RENAME_EXCHANGE) == 0) {
    discard_draft(stage);
    return;
  }
  // There are no earlier results, or the file system (NFS) cannot exchange two names.
  const Path replaced = root_ / (".replaced." + folder_of(stage));
  fs::remove_all(replaced);
  if (fs::exists(results(stage))) fs::rename(results(stage), replaced);
  fs::rename(draft(stage), results(stage));
  fs::remove_all(replaced);
}

void WorkFolder::withdraw(Stage stage) const {
  if (!has_results(stage)) return;
  begin_draft(stage);
  publish(stage, "", json::object());
}

void WorkFolder::record(Stage stage, double seconds, bool reused) const {
  json entry = read_object(results(stage) / kStampName).value("report", json::object());
  entry["seconds"] = seconds;
  entry["reused"] = reused;
  json report = read_object(root_ / "report.json");
  report["version"] = kFormatVersion;
  report["stages"][name_of(stage)] = entry;
  write_object(root_ / "report.json", report);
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
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    note(fmt::format("waiting for another run to finish with {}", root.string()));
    flock(descriptor_, LOCK_EX);
  }
}

WorkLock::~WorkLock() { close(descriptor_); }

Path sibling_executable(const std::string& name) {
  return fs::read_symlink("/proc/self/exe").parent_path() / ("toile-" + name);
}

}  // namespace toile
