#include "stages/job/job.hpp"

#include "stages/dress/settings.hpp"
#include "stages/fitting/settings.hpp"
#include "stages/light/settings.hpp"
#include "stages/render/settings.hpp"
#include "stages/sim/settings.hpp"
#include "stages/texture/settings.hpp"
#include "stages/tonemap/settings.hpp"

namespace toile {
namespace {

struct StageFacts {
  std::string name, folder;
  std::vector<Stage> inputs;
  bool (*read)(const Table&);
};

template <auto read_settings>
bool reads_any_work(const Table& job) {
  return read_settings(job).has_work();
}

const StageFacts& facts(Stage stage) {
  static const std::array<StageFacts, kStages.size()> all{{
      {"dress", "dress", {}, reads_any_work<read_dress_settings>},
      {"sim", "sim", {Stage::dress}, reads_any_work<read_sim_settings>},
      {"texture", "texture", {Stage::sim}, reads_any_work<read_texture_settings>},
      {"light", "light", {}, reads_any_work<read_light_settings>},
      {"render", "render", {Stage::sim, Stage::texture, Stage::light}, reads_any_work<read_render_settings>},
      {"tonemap", "frames", {Stage::render}, reads_any_work<read_tonemap_settings>},
  }};
  return all[static_cast<int>(stage)];
}

}  // namespace

std::string name_of(Stage stage) { return facts(stage).name; }
std::string folder_of(Stage stage) { return facts(stage).folder; }
std::vector<Stage> inputs_of(Stage stage) { return facts(stage).inputs; }

Job::Job(const Path& file, const std::vector<std::string>& overrides) : table_(Table::load(file, overrides)) {
  for (const Stage stage : kStages) {
    has_work_[static_cast<int>(stage)] = facts(stage).read(table_);
    reads_[static_cast<int>(stage)] = table_.take_reads();
  }
  fitting::read_wishes(table_);
  table_.take_reads();
  table_.reject_unknown_keys();
}

}  // namespace toile
