#pragma once

#include "stages/job/table.hpp"

namespace toile {

struct DressSettings {
  bool has_work() const { return false; }
};

DressSettings read_dress_settings(const Table& job);

}  // namespace toile
