#include "stages/catalog/slurm_settings.hpp"

namespace toile::catalog {
namespace {

template <class Value>
void overrule(std::optional<Value>& value, const std::optional<Value>& given) {
  if (given) value = given;
}

Resources read_resources(const Table& table, Resources resources) {
  overrule(resources.partition, table.text("partition"));
  overrule(resources.account, table.text("account"));
  overrule(resources.cpus, table.integer("cpus", {1, 4096}));
  overrule(resources.minutes, table.integer("minutes", {1, 1e5}));
  overrule(resources.memory_gb, table.number("memory_gb", {0.01, 1e5}));
  for (const std::string& option : table.texts("options").value_or(std::vector<std::string>())) {
    if (!option.starts_with("--")) {
      table.fail("options", "\"" + option + "\" is no long option", R"(write each as one word, as in "--qos=night")");
    }
    resources.options.push_back(option);
  }
  return resources;
}

}  // namespace

SlurmSettings read_slurm_settings(const Table& slurm) {
  SlurmSettings settings{read_resources(slurm, {}), {}, slurm.integer("max_jobs", {kStages.size() + 1, 1e7})};
  for (const Stage stage : kStages) {
    settings.of_stage[static_cast<int>(stage)] = read_resources(slurm.table(name_of(stage)), settings.usual);
  }
  settings.of_stage[static_cast<int>(Stage::sim)].gpus = slurm.table("sim").integer("gpus", {0, 1});
  return settings;
}

}  // namespace toile::catalog
