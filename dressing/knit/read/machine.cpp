#include "dressing/knit/read/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace toile::knit {
namespace {

constexpr std::size_t kMostMachineSteps = 100'000'000;

int sign_of(int value) { return (value > 0) - (value < 0); }
Bed bed_of(MachineNeedle needle) { return needle.is_in_front() ? kFront : kBack; }
bool is_slider(MachineNeedle needle) {
  return needle.holder == Holder::front_slider || needle.holder == Holder::back_slider;
}

MachineFault wound_round() {
  return {"toile lacks loops that are wound round each other between two courses",
          "knit a course between the crossings"};
}

}  // namespace

int Machine::column_of(MachineNeedle needle) const { return needle.number + (needle.is_in_front() ? 0 : racking_); }

void Machine::spend(std::size_t steps) {
  spent_ += steps;
  if (spent_ > kMostMachineSteps) throw MachineFault{"the program is too long", "give a swatch, not a whole garment"};
}

void Machine::rack(double racking) {
  const int next = static_cast<int>(std::lround(racking));
  if (next == racking_) return;
  end_course();
  for (auto behind = held_.lower_bound({Holder::back_slider, -kMostPlaces}); behind != held_.end(); ++behind) {
    const int from = behind->first.number + racking_, to = behind->first.number + next;
    for (const Holder holder : {Holder::front, Holder::front_slider}) {
      const auto end = held_.upper_bound({holder, greater(from, to)});
      for (auto ahead = held_.lower_bound({holder, lesser(from, to)}); ahead != end; ++ahead) {
        const int turn = sign_of(ahead->first.number - to) - sign_of(ahead->first.number - from);
        spend(4 * ahead->second.size() * behind->second.size());
        for (const int a : ahead->second) {
          for (const int b : behind->second) turns_[std::minmax(a, b)] += turn;
        }
      }
    }
    spend(1);
  }
  racking_ = next;
}

void Machine::work(Action action, bool rightwards, MachineNeedle needle, int yarn, MachineNeedle to) {
  if (is_slider(needle)) throw MachineFault{"a slider cannot knit or tuck", "use the needle's hook"};
  const int column = column_of(needle);
  const Bed bed = bed_of(needle);
  if (in_course_) {
    const Pass& pass = passes_.back();
    const int ahead = (column - last_column_) * (rightwards ? 1 : -1);
    const bool meets_split = ahead == 0 && (action == Action::split || !splits_.empty());
    if (pass.course.yarn != yarn || pass.course.rightwards != rightwards || ahead < 0 || meets_split ||
        pass.needles.contains({column, bed}) || is_cut_[yarn])
      end_course();
  }
  if (!in_course_) {
    end_moves();
    if (passes_.size() == kMostCourses)
      throw MachineFault{fmt::format("it has over {} passes", kMostCourses), "give a swatch"};
    passes_.push_back({{yarn, rightwards, is_cut_[yarn]}});
    is_cut_[yarn] = false;
    in_course_ = true;
  }
  auto& needles = passes_.back().needles;
  needles[{column, bed}].action = action;
  if (needles.contains({column, 1 - bed})) needles[{column, rightwards ? bed : 1 - bed}].second = true;
  if (action == Action::split && held_.contains(needle)) splits_.emplace_back(needle, to);
  held_[needle];
  last_column_ = column;
}

void Machine::transfer(MachineNeedle from, MachineNeedle to) {
  if (from.is_in_front() == to.is_in_front() || column_of(from) != column_of(to))
    throw MachineFault{"the two needles do not face each other at this racking", "rack first"};
  end_course();
  const auto moved = held_.extract(from);
  if (moved.empty()) return;
  std::vector<int>& stack = held_[to];
  spend(stack.size() + moved.mapped().size());
  stack.insert(to.is_in_front() ? stack.end() : stack.begin(), moved.mapped().begin(), moved.mapped().end());
}

void Machine::drop(MachineNeedle needle) {
  end_course();
  held_.erase(needle);
}

void Machine::end_course() {
  if (!in_course_) return;
  in_course_ = false;
  stacks_.clear();
  turns_.clear();
  spend(8 * held_.size());
  const auto add = [&](MachineNeedle needle, bool was_split) {
    stacks_.push_back({column_of(needle), bed_of(needle), was_split});
    return static_cast<int>(stacks_.size()) - 1;
  };
  for (auto& [needle, stack] : held_) stack = {add(needle, false)};
  for (const auto& [from, to] : splits_) {
    std::vector<int>& stack = held_[to];
    stack.insert(to.is_in_front() ? stack.end() : stack.begin(), add(from, true));
  }
  splits_.clear();
}

/// The least layers that keep each stack in front of those that it starts or ends before, or passes.
std::vector<int> Machine::layers_of(const std::vector<std::optional<MachineNeedle>>& ends) const {
  std::vector<std::vector<int>> in_front(stacks_.size());
  std::vector<int> behind(stacks_.size());
  const auto order = [&](int front, int back) {
    in_front[back].push_back(front);
    ++behind[front];
  };
  std::vector<std::tuple<int, int, int>> starts;
  std::map<int, int> last_in_column;
  for (const auto& [needle, stack] : held_) {
    for (const int id : stack) {
      const auto [last, is_first] = last_in_column.try_emplace(column_of(needle), id);
      if (!is_first) order(std::exchange(last->second, id), id);
      const Stack& start = stacks_[id];
      starts.emplace_back(start.column, start.bed == kFront ? start.was_split : 3 - start.was_split, id);
    }
  }
  std::ranges::sort(starts);
  for (std::size_t i = 1; i < starts.size(); ++i) {
    if (get<0>(starts[i - 1]) == get<0>(starts[i])) order(get<2>(starts[i - 1]), get<2>(starts[i]));
  }
  for (const auto& [pair, turn] : turns_) {
    const auto [a, b] = pair;
    const std::optional<MachineNeedle> end_a = ends[a], end_b = ends[b];
    if (!end_a || !end_b) continue;
    const int passing = sign_of(column_of(*end_a) - column_of(*end_b)) - sign_of(stacks_[a].column - stacks_[b].column);
    if (std::abs(turn) > 2) throw wound_round();
    if (std::abs(passing) == 2) turn* passing > 0 ? order(a, b) : order(b, a);
  }
  std::vector<int> layers(stacks_.size()), ready;
  for (int id = 0; id < std::ssize(stacks_); ++id) {
    if (behind[id] == 0) ready.push_back(id);
  }
  for (std::size_t i = 0; i < ready.size(); ++i) {
    for (const int next : in_front[ready[i]]) {
      layers[next] = greater(layers[next], layers[ready[i]] + 1);
      if (--behind[next] == 0) ready.push_back(next);
    }
  }
  if (ready.size() < stacks_.size()) throw wound_round();
  return layers;
}

void Machine::end_moves() {
  std::vector<std::optional<MachineNeedle>> ends(stacks_.size());
  for (const auto& [needle, stack] : held_) {
    if (is_slider(needle))
      throw MachineFault{"a slider still holds loops, so the machine cannot knit", "transfer them to hooks"};
    for (const int id : stack) ends[id] = needle;
  }
  const std::vector<int> layers = layers_of(ends);
  for (std::size_t id = 0; id < stacks_.size(); ++id) {
    const Stack& stack = stacks_[id];
    const std::optional<MachineNeedle> end = ends[id];
    const Move move = end ? Move{static_cast<std::int16_t>(column_of(*end) - stack.column),
                                 static_cast<std::int16_t>(layers[id]), 0, bed_of(*end) != stack.bed}
                          : Move{.drops = true};
    if (move == Move()) continue;
    Needle& needle = passes_.back().needles[{stack.column, stack.bed}];
    (stack.was_split ? needle.split_move : needle.move) = move;
    spend(40);
  }
}

Knitting Machine::finished() {
  if (passes_.empty()) throw MachineFault{"it knits nothing", "give a program with knit or tuck operations"};
  int left = kMostPlaces, right = -kMostPlaces;
  for (const Pass& pass : passes_) {
    left = lesser(left, pass.needles.begin()->first.first);
    right = greater(right, pass.needles.rbegin()->first.first);
  }
  Knitting knitting{right - left + 1};
  if (knitting.width > kMostNeedles || std::ssize(passes_) > kMostPlaces / knitting.width) {
    throw MachineFault{fmt::format("it spans over {} needles, or {} needles times passes", kMostNeedles, kMostPlaces),
                       "give a swatch, not a whole garment"};
  }
  std::vector<bool> is_knitted;
  const bool is_mixed = std::ranges::any_of(passes_, [](const Pass& pass) { return pass.course.yarn > 0; });
  for (const Pass& pass : passes_) {
    Course& course = knitting.courses.emplace_back(pass.course);
    course.needles.resize(2 * knitting.width);
    for (const auto& [place, needle] : pass.needles) course.at(place.first - left, place.second) = needle;
    // A pass that knits other needles, with another yarn as in intarsia or after a pause, is part of the same row.
    int knits = 0, again = 0;
    for (std::size_t i = 0; i < is_knitted.size(); ++i) {
      knits += course.needles[i].action == Action::knit;
      again += course.needles[i].action == Action::knit && is_knitted[i];
    }
    const bool goes_on = !is_knitted.empty() && (&pass - 1)->course.rightwards == course.rightwards;
    course.same_row = !is_knitted.empty() && (is_mixed || goes_on) && 4 * again <= knits;
    if (!course.same_row) is_knitted.assign(course.needles.size(), false);
    for (std::size_t i = 0; i < is_knitted.size(); ++i)
      is_knitted[i] = is_knitted[i] || course.needles[i].action == Action::knit;
  }
  return knitting;
}

}  // namespace toile::knit
