#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct LightSettings {
  bool has_work() const { return false; }
};

LightSettings read_light_settings(const Table& job);

}  // namespace toile
