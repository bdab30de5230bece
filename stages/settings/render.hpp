#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct RenderSettings {
  bool has_work() const { return false; }
};

RenderSettings read_render_settings(const Table& job);

}  // namespace toile
