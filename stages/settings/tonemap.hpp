#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct TonemapSettings {
  bool has_work() const { return false; }
};

TonemapSettings read_tonemap_settings(const Table& job);

}  // namespace toile
