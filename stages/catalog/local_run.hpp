#pragma once

#include <functional>

#include "stages/catalog/store.hpp"

namespace toile::catalog {

struct Workforce {
  int cores, jobs;  ///< at most `jobs` tasks run at once, and share the cores
};

/// Runs each of `tasks` once its inputs are done, the earliest item first, and keeps `standings` up to date.
/// `finished` hears of each task that ran, one at a time.
void run_locally(const Plan& plan, const Store& store, const std::vector<int>& tasks, Workforce workforce,
                 std::vector<Standing>& standings, const std::function<void(int task)>& finished);

}  // namespace toile::catalog
