#include "sim/yarn/linking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "core/geometry/point_grid.hpp"

namespace toile::sim::yarn {
namespace {

struct ProjectedSegment {
  Vec3d from, to;
  int thread;
  Vec2<int> cell;
};

/// Askew, so that no two points of a regular layout fall together.
Vec3d askew(Vec3d point) { return {point.x + 0.0137213 * point.z, point.y + 0.0291739 * point.z, point.z}; }

int crossing_sign(const ProjectedSegment& a, const ProjectedSegment& b) {
  const auto flat = [](Vec3d v) { return Vec2d{v.x, v.y}; };
  const auto side = [&](const ProjectedSegment& line, Vec3d point) {
    return cross(flat(line.to - line.from), flat(point - line.from));
  };
  const double a0 = side(b, a.from), a1 = side(b, a.to), b0 = side(a, b.from), b1 = side(a, b.to);
  if ((a0 > 0) == (a1 > 0) || (b0 > 0) == (b1 > 0)) return 0;
  const bool is_over = mix(a.from.z, a.to.z, a0 / (a0 - a1)) > mix(b.from.z, b.to.z, b0 / (b0 - b1));
  return (b1 > 0) == is_over ? 1 : -1;
}

}  // namespace

LinkingNumbers linking_numbers(const Yarnwork& work) {
  std::vector<ProjectedSegment> segments;
  double longest = 0;
  for (int t = 0; t < std::ssize(work.threads); ++t) {
    const Thread& thread = work.threads[t];
    for (int i = 0; i < thread.count && thread.ends != Thread::Ends::open; ++i) {
      segments.push_back({askew(work.point(thread, i)), askew(work.point(thread, i + 1)), t, {}});
      longest = greater(longest, norm(segments.back().to - segments.back().from));
    }
  }
  if (segments.empty()) return {};
  const auto middle = [](Vec3d from, Vec3d to) {
    return Vec3d{(from.x + to.x) / 2, (from.y + to.y) / 2, 0}.as<float>();
  };
  std::vector<Vec3f> middles;
  middles.reserve(segments.size());
  for (const ProjectedSegment& segment : segments) middles.push_back(middle(segment.from, segment.to));
  const float reach = static_cast<float>(1.01 * longest);
  const PointGrid grid(middles, reach);
  const Vec3f size = bounds_of(middles).size();
  const Vec2<int> cells = work.is_cell()
                              ? Vec2d{(size.x + reach) / work.period.x, (size.y + reach) / work.period.y}.as<int>()
                              : Vec2<int>();

  LinkingNumbers numbers;
  for (int up = 0; up <= cells.y; ++up) {
    for (int right = -cells.x; right <= cells.x; ++right) {
      const Vec3d shift{right * work.period.x, up * work.period.y, 0};
      for (const ProjectedSegment& own : segments) {
        const ProjectedSegment moved{own.from + shift, own.to + shift, own.thread, {right, up}};
        grid.around(middle(moved.from, moved.to), reach, [&](int other) {
          if (up == 0 && segments[other].thread >= own.thread) return;
          if (const int sign = crossing_sign(segments[other], moved))
            numbers[{segments[other].thread, own.thread, up}] += sign;
        });
      }
    }
  }
  std::erase_if(numbers, [](const auto& entry) { return entry.second == 0; });
  for (auto& [threads, number] : numbers) number /= 2;
  return numbers;
}

void require_same_linking(const LinkingNumbers& before, const Yarnwork& work) {
  const LinkingNumbers after = linking_numbers(work);
  std::vector<std::pair<std::array<int, 3>, int>> changed;
  std::ranges::set_symmetric_difference(before, after, std::back_inserter(changed));
  if (changed.empty()) return;
  throw std::runtime_error(fmt::format("yarn pulled through yarn: the linking number of threads {} and {} has changed",
                                       changed[0].first[0] + 1, changed[0].first[1] + 1));
}

}  // namespace toile::sim::yarn
