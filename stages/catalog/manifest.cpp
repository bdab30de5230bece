#include "stages/catalog/manifest.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/io/csv.hpp"
#include "core/io/files.hpp"
#include "stages/work/stamp.hpp"

namespace toile::catalog {
namespace {

using nlohmann::json;

constexpr int kManifestVersion = 1;

json entry_of(const PlannedItem& item, const Delivery& delivery, const CatalogPlan& plan, const Store& store) {
  json entry{{"name", item.name},
             {"status", word_for(delivery.status.state)},
             {"values", json::object()},
             {"settings", item.settings},
             {"files", delivery.files}};
  for (std::size_t i = 0; i < plan.fields.size(); ++i) entry["values"][plan.fields[i].name] = item.values[i].text;
  if (delivery.status.has_failed()) entry["error"] = delivery.status.message;
  if (item.last_task >= 0) {
    entry["work"] = store.folder(plan.tasks[item.last_task].id).lexically_relative(store.root()).string();
  }
  return entry;
}

std::string csv_of(const CatalogPlan& plan, const std::vector<Delivery>& deliveries) {
  const std::vector<std::string> own{"item", "status", "file", "error"};
  std::vector<std::string> headings = own;
  for (const Field& field : plan.fields) {
    headings.push_back(std::ranges::count(own, field.name) > 0 ? field.name + " (given)" : field.name);
  }
  std::string text = csv_line(headings);
  for (std::size_t i = 0; i < plan.items.size(); ++i) {
    const auto& [status, files] = deliveries[i];
    for (const std::string& file : files.empty() ? std::vector<std::string>{""} : files) {
      std::vector<std::string> cells{plan.items[i].name, word_for(status.state), file, status.message};
      for (const FieldValue& value : plan.items[i].values) cells.push_back(value.text);
      text += csv_line(cells);
    }
  }
  // Excel reads UTF-8 only behind a byte-order mark, which is in the way of a script that does not need it.
  const bool ascii = std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 128; });
  return ascii ? text : "\ufeff" + text;
}

}  // namespace

std::string word_for(RunStatus::State state) {
  return state == RunStatus::State::done ? "done" : state == RunStatus::State::failed ? "failed" : "pending";
}

void write_manifest(const CatalogPlan& plan, const Store& store, const std::vector<Delivery>& deliveries) {
  json manifest{{"version", kManifestVersion}};
  for (std::size_t i = 0; i < plan.items.size(); ++i) {
    manifest["items"].push_back(entry_of(plan.items[i], deliveries[i], plan, store));
  }
  write_json(store.root() / "manifest.json", manifest);
  write_bytes(store.root() / "manifest.csv", csv_of(plan, deliveries));
}

std::vector<StageTally> tally(const CatalogPlan& plan, const std::vector<int>& attempted,
                              const std::vector<RunStatus>& statuses) {
  std::vector<StageTally> stages;
  stages.reserve(kStages.size());
  for (const Stage stage : kStages) stages.push_back({stage});
  for (const Task& task : plan.tasks) ++stages[static_cast<int>(task.id.stage)].tasks;
  for (const int task : attempted) {
    StageTally& stage = stages[static_cast<int>(plan.tasks[task].id.stage)];
    ++stage.attempted;
    stage.ran += statuses[task].is_done();
    stage.failed += statuses[task].has_failed();
  }
  std::erase_if(stages, [](const StageTally& stage) { return stage.tasks == 0; });
  return stages;
}

void write_report(const Store& store, const std::vector<StageTally>& stages, bool complete) {
  json report{{"version", kManifestVersion}, {"complete", complete}};
  for (const StageTally& stage : stages) {
    report["stages"][name_of(stage.stage)] = {{"tasks", stage.tasks},
                                              {"ran", stage.ran},
                                              {"failed", stage.failed},
                                              {"reused", stage.tasks - stage.attempted}};
  }
  write_json(store.root() / "report.json", report);
}

}  // namespace toile::catalog
