// Linking numbers, as half the signed crossings of a projection. They change only if one yarn passes through another.
#pragma once

#include <map>

#include "core/yarn/yarnwork.hpp"

namespace toile::sim::yarn {

/// By two threads and the cells that the second lies above the first; only those that are not zero. In a cell, each is
/// for one period. Open threads have none.
using LinkingNumbers = std::map<std::array<int, 3>, int>;

LinkingNumbers linking_numbers(const Yarnwork& work);

/// Throws std::runtime_error, naming the threads, unless `work` has the numbers that it had.
void require_same_linking(const LinkingNumbers& before, const Yarnwork& work);

}  // namespace toile::sim::yarn
