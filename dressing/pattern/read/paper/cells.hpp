// Numbers filed by place, to find those near a point.
#pragma once

#include <unordered_map>

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

class Cells {
 public:
  Cells(double side, const Paper& paper) : side_(side), paper_(paper) {}

  void add(Vec2d point, int item) {
    std::vector<int>& cell = cells_[key(point, 0, 0)];
    if (cell.empty() || cell.back() != item) cell.push_back(item);
  }

  /// Visits all within one side of the point, and some further off; an item that was added twice may come twice.
  template <class Visit>
  void near(Vec2d point, const Visit& visit) const {
    paper_.spend(50);
    for (int i = 0; i < 9; ++i) {
      const auto cell = cells_.find(key(point, i % 3 - 1, i / 3 - 1));
      if (cell == cells_.end()) continue;
      paper_.spend(3.0 * cell->second.size());
      for (const int item : cell->second) visit(item);
    }
  }

 private:
  std::uint64_t key(Vec2d point, int across, int up) const {
    const auto index = [&](double at, int step) {
      return static_cast<std::uint64_t>(std::llround(clamped(at / side_, -1e15, 1e15)) + step);
    };
    return index(point.x, across) * 0x9e3779b1 + index(point.y, up);
  }

  double side_;
  const Paper& paper_;
  std::unordered_map<std::uint64_t, std::vector<int>> cells_;
};

}  // namespace toile::paper
