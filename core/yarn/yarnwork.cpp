#include "core/yarn/yarnwork.hpp"

#include <numeric>

namespace toile {

Vec3d Yarnwork::point(const Thread& thread, int index) const {
  if (thread.ends == Thread::Ends::open) return points[thread.first + clamped(index, 0, thread.count - 1)];
  const int within = (index % thread.count + thread.count) % thread.count;
  const int cells = thread.ends == Thread::Ends::next_cell ? (index - within) / thread.count : 0;
  return points[thread.first + within] + Vec3d{cells * period.x, 0, 0};
}

double Yarnwork::length() const { return std::accumulate(lengths.begin(), lengths.end(), 0.0); }

double greatest_strain(const Yarnwork& work) {
  double most = 0;
  for (const Thread& thread : work.threads) {
    for (int i = 0; i < thread.segments(); ++i)
      most = greater(
          most, std::abs(norm(work.point(thread, i + 1) - work.point(thread, i)) / work.lengths[thread.first + i] - 1));
  }
  return most;
}

void scale(Yarnwork& work, double factor) {
  for (Vec3d& point : work.points) point *= factor;
  for (double& length : work.lengths) length *= factor;
  work.period *= factor;
}

Yarnwork resampled(const Yarnwork& work, double spacing) {
  Yarnwork fresh{.period = work.period, .clasps = work.clasps, .loops = work.loops};
  std::vector<int> nearest(work.points.size());
  for (const Thread& old : work.threads) {
    const auto lengths = work.lengths.begin() + old.first;
    const double total = std::accumulate(lengths, lengths + old.segments(), 0.0);
    const int segments = greater(4, static_cast<int>(std::lround(total / spacing)));
    const int count = segments + old.count - old.segments();
    const Thread& thread =
        fresh.threads.emplace_back(Thread{static_cast<int>(fresh.points.size()), count, old.ends, old.colour});
    const double step = total / segments;
    double passed = 0;
    for (int i = 0, made = 0; i < old.count; passed += lengths[i++]) {
      nearest[old.first + i] = thread.first + lesser(static_cast<int>(std::lround(passed / step)), count - 1);
      for (; made < count && (made * step < passed + lengths[i] || i + 1 == old.count); ++made) {
        const auto weights = catmull_rom(lengths[i] > 0 ? lesser((made * step - passed) / lengths[i], 1.0) : 0.0);
        Vec3d& point = fresh.points.emplace_back();
        for (int k = 0; k < 4; ++k) point += work.point(old, i + k - 1) * weights[k];
      }
    }
    for (int i = 0; i < count; ++i) fresh.lengths.push_back(norm(fresh.point(thread, i + 1) - fresh.point(thread, i)));
  }
  for (Yarnwork::Clasp& clasp : fresh.clasps)
    clasp = {nearest[clasp.leg], nearest[clasp.head], clasp.cell, clasp.is_tied};
  for (Yarnwork::Loop& loop : fresh.loops) loop.head = nearest[loop.head];
  return fresh;
}

Curves curves_of(const Yarnwork& work) {
  Curves curves{"yarn", work.points};
  for (const Thread& thread : work.threads) {
    std::vector<int>& line = curves.lines.emplace_back(thread.count);
    std::iota(line.begin(), line.end(), thread.first);
    if (thread.ends == Thread::Ends::ring) line.push_back(thread.first);
  }
  return curves;
}

}  // namespace toile
