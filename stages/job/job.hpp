#pragma once

#include <array>
#include <string>

#include "stages/job/table.hpp"

namespace toile {

enum class Stage { dress, sim, texture, light, render, tonemap };

inline constexpr std::array kStages{Stage::dress, Stage::sim,    Stage::texture,
                                    Stage::light, Stage::render, Stage::tonemap};

std::string name_of(Stage stage);

/// Where in the work folder the stage's results go.
std::string folder_of(Stage stage);

/// The stages whose results it reads.
std::vector<Stage> inputs_of(Stage stage);

/// A job file in which every key has been checked, whichever stage it is for.
class Job {
 public:
  Job(const Path& file, const std::vector<std::string>& overrides);

  const Table& table() const { return table_; }
  bool has_work(Stage stage) const { return has_work_[static_cast<int>(stage)]; }
  const Reads& reads(Stage stage) const { return reads_[static_cast<int>(stage)]; }

 private:
  Table table_;
  std::array<bool, kStages.size()> has_work_{};
  std::array<Reads, kStages.size()> reads_;
};

}  // namespace toile
