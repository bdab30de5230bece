#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct SimSettings {
  bool has_work() const { return false; }
};

SimSettings read_sim_settings(const Table& job);

}  // namespace toile
