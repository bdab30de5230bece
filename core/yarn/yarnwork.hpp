// Knitted yarn as polylines: what dressing threads, the yarn solvers move and the renderer traces.
#pragma once

#include "core/geometry/curves.hpp"

namespace toile {

/// One length of yarn: a run of `Yarnwork::points`.
struct Thread {
  enum class Ends : int { open, ring, next_cell };

  int first = 0, count = 0;
  Ends ends = Ends::open;  ///< with `next_cell` it goes on at its own start, one period to the right
  int colour = 0;

  int segments() const { return ends == Ends::open ? count - 1 : count; }
};

/// Courses run along x, wales along y, and the face looks along +z.
struct Yarnwork {
  struct Loop {
    int head, needle, row;
    int edge;  ///< -1 if it was cast on, +1 if it is still on its needle
  };

  /// Where a loop's leg is hooked round the head of the loop below, which may be in another cell.
  struct Clasp {
    int leg, head;
    Vec2<int> cell;
    bool is_tied;  ///< as a bound-off edge or a darned end holds it
  };

  std::vector<Vec3d> points;
  std::vector<double> lengths;  ///< at rest, of the segment that starts at each point
  std::vector<Thread> threads;
  Vec2d period;  ///< zero for a piece with edges
  std::vector<Clasp> clasps;
  std::vector<Loop> loops;

  bool is_cell() const { return period.x > 0; }
  /// Any index: past its ends, a thread stays at them, comes round or goes on into the next cell.
  Vec3d point(const Thread& thread, int index) const;
  double length() const;
};

/// Of any segment, longer or shorter.
double greatest_strain(const Yarnwork& work);

void scale(Yarnwork& work, double factor);

/// With points about `spacing` apart along the Catmull-Rom spline through the old ones.
Yarnwork resampled(const Yarnwork& work, double spacing);

Curves curves_of(const Yarnwork& work);

/// The weights of four successive points, at `t` between the middle two.
template <class T>
constexpr std::array<T, 4> catmull_rom(T t) {
  return {((2 - t) * t - 1) * t / 2, ((3 * t - 5) * t * t + 2) / 2, ((4 - 3 * t) * t + 1) * t / 2, (t - 1) * t * t / 2};
}

}  // namespace toile
