#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct TextureSettings {
  bool has_work() const { return false; }
};

TextureSettings read_texture_settings(const Table& job);

}  // namespace toile
