#include "dressing/knit/knitting.hpp"

#include <algorithm>

namespace toile::knit {
namespace {

bool works(const Needle& needle) { return needle.action != Action::none; }

/// Whether a window equals itself, moved by `step`.
bool matches_itself(const Knitting& window, Vec2<int> step, bool wraps) {
  const int height = static_cast<int>(window.courses.size());
  for (int y = 0; y < (wraps ? height : height - step.y); ++y) {
    const Course &here = window.courses[y], &there = window.courses[(y + step.y) % height];
    if (here.yarn != there.yarn || here.same_row != there.same_row) return false;
    for (int i = 0; i < 2 * (wraps ? window.width : window.width - step.x); ++i) {
      if (here.needles[i] != there.needles[(i + 2 * step.x) % (2 * window.width)]) return false;
    }
  }
  return true;
}

/// 0 if there is none. Without wrapping, a quarter of the window must be seen twice.
int period_along(const Knitting& window, int way, bool wraps) {
  const int size = way == 0 ? window.width : static_cast<int>(window.courses.size());
  for (int period = 1; period <= (wraps ? size : size * 3 / 4); ++period) {
    Vec2<int> step;
    step[way] = period;
    if ((!wraps || size % period == 0) && matches_itself(window, step, wraps)) return period;
  }
  return 0;
}

}  // namespace

int Knitting::rows() const { return static_cast<int>(std::ranges::count(courses, false, &Course::same_row)); }

int Knitting::loops() const {
  int count = 0;
  for (const Course& course : courses) count += static_cast<int>(std::ranges::count_if(course.needles, works));
  return count;
}

Knitting window_on(const Knitting& knitting, Vec2<int> corner, Vec2<int> size) {
  Knitting window{size.x, {}, false, knitting.colours};
  for (int y = 0; y < size.y; ++y) {
    const Course& source = knitting.courses[wrapped(corner.y + y, static_cast<int>(knitting.courses.size()))];
    Course& course =
        window.courses.emplace_back(Course{source.yarn, source.rightwards, source.joins_yarn, source.same_row});
    for (int x = corner.x; x < corner.x + size.x; ++x) {
      const bool is_there = knitting.repeats || (x >= 0 && x < knitting.width);
      for (const Bed bed : {kFront, kBack})
        course.needles.push_back(is_there ? source.at(wrapped(x, knitting.width), bed) : Needle());
    }
  }
  return window;
}

Knitting piece_of(const Knitting& knitting, Vec2<int> size) {
  const int height = static_cast<int>(knitting.courses.size());
  size.y = size.y * height / greater(knitting.rows(), 1);
  if (!knitting.repeats) size = lesser(size, Vec2<int>{knitting.width, height});
  if (!knitting.repeats && size == Vec2<int>{knitting.width, height}) return knitting;
  Knitting piece =
      window_on(knitting, {(knitting.width - size.x) / 2, knitting.repeats ? 0 : (height - size.y) / 2}, size);
  std::vector<bool> rightwards(kMostColours);
  for (Course& course : piece.courses) {
    if (std::ranges::none_of(course.needles, works)) continue;
    course.rightwards = rightwards[course.yarn];
    rightwards[course.yarn].flip();
  }
  // Twisted, as a backward-loop cast-on is, or they would be no more than waves in the yarn.
  for (Needle& needle : piece.courses.front().needles) needle.move.twists = works(needle);
  return piece;
}

std::optional<Knitting> repeat_of(const Knitting& knitting) {
  const Vec2<int> whole{knitting.width, static_cast<int>(knitting.courses.size())};
  for (const double share : {0.6, 0.5, 0.4}) {
    const Vec2<int> size = knitting.repeats ? whole : (whole.as<double>() * share).as<int>();
    const Knitting middle = window_on(knitting, (whole - size) / 2, size);
    const Vec2<int> period{period_along(middle, 0, knitting.repeats), period_along(middle, 1, knitting.repeats)};
    if (period.x == 0 || period.y == 0) continue;
    Knitting repeat = window_on(middle, {}, period);
    repeat.repeats = true;
    if (repeat.loops() > 0) return repeat;
  }
  return {};
}

}  // namespace toile::knit
