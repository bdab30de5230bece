#include "dressing/knit/loom.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace toile::knit {
namespace {

constexpr double kLeg = 0.33, kFoot = 0.14, kHead = 0.13;
constexpr double kNearestLoop = 0.27, kLoopGap = 0.2, kLayerGap = 0.36;
/// What a loop gains for each needle that it is carried over, in plain loops: from the weight of KnitDB's braid.
constexpr double kCarriedLength = 0.075;

double side_of(int bed) { return bed == kFront ? 1 : -1; }

}  // namespace

std::vector<int> Loom::work(const Course& course, int number, double lane) {
  std::vector<int> made;
  travelling_.clear();
  const std::vector<std::vector<int>> before = held_;
  for (int needle = 0; needle < knitting_.width; ++needle) {
    const bool both =
        course.at(needle, kFront).action != Action::none && course.at(needle, kBack).action != Action::none;
    for (int turn = 0; turn < 2; ++turn) {
      const Bed bed = (turn == 1) == course.at(needle, kFront).second ? kFront : kBack;
      if (course.at(needle, bed).action == Action::none) continue;
      made.push_back(static_cast<int>(loops.size()));
      const Vec2d feet = both ? Vec2d{-0.22, -0.08} + Vec2d{0.3, 0.3} * turn : Vec2d{-kFoot, kFoot};
      draw_loop(course, number, needle, bed, feet, lane, before);
    }
  }
  for (const int loop : made) has_held_[loops[loop].needle] = true;
  for (int slot = 0; slot < 2 * knitting_.width; ++slot) {
    if (!held_[slot].empty()) travelling_.push_back({std::exchange(held_[slot], {}), slot, course.needles[slot].move});
  }
  move_loops(number);
  return made;
}

int Loom::source_of(const Course& course, int needle, Bed bed) const {
  int source = needle;
  for (int step = 0; step < knitting_.width && course.at(source, bed).action != Action::knit; ++step) {
    if (source == 0 && !knitting_.repeats) return needle;
    source = wrapped(source - 1, knitting_.width);
  }
  return source;
}

void Loom::draw_loop(const Course& course, int number, int needle, Bed bed, Vec2d feet, double lane,
                     const std::vector<std::vector<int>>& before) {
  const Needle& entry = course.at(needle, bed);
  const int slot = 2 * needle + bed, id = static_cast<int>(loops.size());
  LooseLoop loop{.course = number, .needle = needle, .column = needle, .bed = bed};
  if (entry.action != Action::tuck)
    loop.parents = before[entry.action == Action::again ? 2 * source_of(course, needle, bed) + bed : slot];
  loop.length = entry.action == Action::tuck ? kTuckLength : 1;
  loop.is_knitted = !loop.parents.empty();
  loop.is_cast_on = !has_held_[needle] && held_[slot].empty() && !loop.is_knitted && !knitting_.repeats;
  loop.depth = side_of(bed) * (loop.is_knitted ? kNearestLoop + kLoopGap * loop.parents.size() : kNearestLoop / 2);
  loop.rise_to(needle + feet.x, needle + feet.y, number + kLane, lane);
  if (loop.is_knitted) loop.rise_to(needle + feet.x, needle + feet.y, number + kLane, loop.depth);
  loop.rise_to(needle + feet.x, needle + feet.y, number + 0.25, loop.depth);
  const Action left = course.at(wrapped(needle - 1, knitting_.width), bed).action;
  if (entry.action == Action::again && loop.is_knitted && left != Action::tuck) {
    const double x = needle - 0.5, low = number + kLane, high = number + 0.24;
    loop.wrap = {{x - 0.16, low, lane},
                 {x - 0.1, high, lane},
                 {x, high, loop.depth},
                 {x + 0.1, low, loop.depth},
                 {x + 0.16, low, lane}};
  }
  if (entry.action == Action::split && loop.is_knitted) {
    travelling_.push_back({std::exchange(held_[slot], {}), slot, entry.split_move});
  } else if (entry.action == Action::knit) {
    for (const int parent : std::exchange(held_[slot], {})) {
      LooseLoop& old = loops[parent];
      for (std::vector<Vec3d>& leg : old.legs) leg.push_back({leg.back().x, number + kHead, old.depth});
      old.is_worked_off = true;
    }
  }
  held_[slot].insert(bed == kFront ? held_[slot].begin() : held_[slot].end(), id);
  loops.push_back(std::move(loop));
}

std::vector<bool> Loom::busy_needles() const {
  std::vector<bool> busy(knitting_.width);
  for (const Travelling& stack : travelling_) {
    const Move& move = stack.move;
    if (move.shift == 0 && move.span == 0 && !move.twists) continue;
    const int from = stack.slot / 2;
    for (int x = from + lesser<int>(move.shift, 0); x <= from + greater<int>(move.shift + move.span, 0); ++x)
      busy[wrapped(x, knitting_.width)] = true;
  }
  return busy;
}

void Loom::travel(Travelling& stack, int number, double level) {
  const int count = static_cast<int>(stack.loops.size());
  for (int i = 0; i < count; ++i) {
    LooseLoop& loop = loops[stack.loops[i]];
    double aside = (i + 0.5) / count - 0.5;
    const double x = loop.column, to = x + stack.move.shift;
    loop.rise_to(x - kLeg, x + kLeg, number + 0.37, level + aside * kLayerGap);
    if (stack.move.twists) {
      for (int leg = 0; leg < 2; ++leg)
        loop.legs[leg != loop.is_crossed].push_back(
            {x + aside * kLeg, number + 0.43, level + (leg == 0 ? 0.35 : -0.35) * kLayerGap});
      loop.is_crossed = !loop.is_crossed;
      aside = -aside;
      loop.rise_to(x - kLeg, x + kLeg, number + 0.49, level + aside * kLayerGap);
    }
    loop.rise_to(to - kLeg, to + kLeg + stack.move.span, number + 0.65, level + aside * kLayerGap);
  }
  if (stack.move.twists) std::ranges::reverse(stack.loops);
}

void Loom::move_loops(int number) {
  for (const Travelling& stack : travelling_) {
    const int to = stack.slot / 2 + stack.move.shift;
    const bool falls_off = !knitting_.repeats && (to < 0 || to + stack.move.span >= knitting_.width);
    for (const int id : stack.loops) {
      LooseLoop& loop = loops[id];
      if (loop.course < number) {
        for (std::vector<Vec3d>& leg : loop.legs) leg.push_back({leg.back().x, number + 0.25, loop.depth});
      }
      loop.is_dropped = stack.move.drops;
      loop.column += falls_off ? kMostPlaces : 0;
      corners += 8;
    }
  }
  std::erase_if(travelling_, [&](const Travelling& stack) {
    return stack.move.drops || (!knitting_.repeats && loops[stack.loops[0]].column >= knitting_.width);
  });
  std::ranges::stable_sort(travelling_, {}, [](const Travelling& stack) { return stack.move.layer; });
  const std::vector<bool> busy = busy_needles();
  std::map<int, double> levels;
  for (const Travelling& stack : travelling_) {
    if (busy[stack.slot / 2]) levels[stack.move.layer];
  }
  // Half a gap off the middle, where the carriers' yarns rise.
  int rank = -static_cast<int>(levels.size() / 2);
  for (auto& [layer, level] : levels) level = (rank + (rank < 0 ? 0.25 : 0.75)) * kLayerGap, ++rank;

  std::vector<int> spans(held_.size());
  for (Travelling& stack : travelling_) {
    if (busy[stack.slot / 2]) travel(stack, number, levels[stack.move.layer]);
    const int to =
        2 * wrapped(stack.slot / 2 + stack.move.shift, knitting_.width) + (stack.slot % 2 ^ stack.move.changes_bed);
    for (const int id : stack.loops) {
      loops[id].column += stack.move.shift;
      loops[id].length += kNeedlePitch * stack.move.span;
      // Loops that all move along together are not drawn out.
      if (levels.size() > 1) loops[id].length += kCarriedLength * lesser(std::abs(stack.move.shift), 5);
    }
    held_[to].insert(held_[to].end(), stack.loops.begin(), stack.loops.end());
    spans[to] = stack.move.span;
  }
  for (int slot = 0; slot < std::ssize(held_); ++slot) {
    const int count = static_cast<int>(held_[slot].size());
    for (int i = 0; i < count; ++i) {
      LooseLoop& loop = loops[held_[slot][i]];
      loop.depth = side_of(slot % 2) * (kNearestLoop + kLoopGap * (slot % 2 == kFront ? i : count - 1 - i));
      loop.rise_to(loop.column - kLeg, loop.column + kLeg + spans[slot], number + 0.75, loop.depth);
    }
  }
}

}  // namespace toile::knit
