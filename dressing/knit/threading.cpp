#include "dressing/knit/threading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

namespace toile::knit {
namespace {

// Places are in needles, and up y in courses, until the end.
constexpr double kNeedlePitch = 0.24, kCoursePitch = 0.21;  // of a plain loop's length
constexpr double kLeg = 0.33, kFoot = 0.14, kLane = -0.13, kHead = 0.13;
constexpr double kNearestLoop = 0.27, kLoopGap = 0.2, kLayerGap = 0.36;
/// In plain loops. A tuck's is assumed. That a loop gains for each needle that it is carried over is from the weight of
/// KnitDB's braid.
constexpr double kTuckLength = 0.85, kCarriedLength = 0.075;
constexpr std::size_t kMostCorners = 4'000'000;

struct LooseLoop {
  std::array<std::vector<Vec3d>, 2> legs;  ///< from the foot up; the first foot is the left one
  std::vector<Vec3d> wrap;                 ///< before it, between two loops that have the same parents
  int course = 0, needle = 0;
  int column = 0;  ///< where it hangs now, counted on past a repeat's edge
  double depth = 0, length = 1;
  Bed bed = kFront;
  bool is_knitted = false, is_crossed = false, is_cast_on = false, is_worked_off = false, is_dropped = false;
  std::vector<int> parents;

  void rise_to(double left, double right, double y, double z) {
    legs[is_crossed].push_back({left, y, z});
    legs[!is_crossed].push_back({right, y, z});
  }
};

double side_of(int bed) { return bed == kFront ? 1 : -1; }

/// Works the courses, and leaves each loop's legs.
class Loom {
 public:
  explicit Loom(const Knitting& knitting) : knitting_(knitting), held_(2 * knitting.width), has_held_(knitting.width) {}

  /// Gives the new loops, from left to right. `lane` is the depth of the course's yarn.
  std::vector<int> work(const Course& course, int number, double lane) {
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
      if (!held_[slot].empty())
        travelling_.push_back({std::exchange(held_[slot], {}), slot, course.needles[slot].move});
    }
    move_loops(number);
    return made;
  }

  std::vector<LooseLoop> loops;
  std::size_t corners = 0;

 private:
  struct Travelling {
    std::vector<int> loops;  ///< from back to front
    int slot;
    Move move;
  };

  /// The needle whose loops this one is knitted through.
  int source_of(const Course& course, int needle, Bed bed) const {
    int source = needle;
    for (int step = 0; step < knitting_.width && course.at(source, bed).action != Action::knit; ++step) {
      if (source == 0 && !knitting_.repeats) return needle;
      source = wrapped(source - 1, knitting_.width);
    }
    return source;
  }

  void draw_loop(const Course& course, int number, int needle, Bed bed, Vec2d feet, double lane,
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

  /// The needles over which loops move sideways. All the loops there go by way of their layers.
  std::vector<bool> busy_needles() const {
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

  void travel(Travelling& stack, int number, double level) {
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

  void move_loops(int number) {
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

  const Knitting& knitting_;
  std::vector<std::vector<int>> held_;  ///< by needle and bed, from back to front
  std::vector<bool> has_held_;
  std::vector<Travelling> travelling_;
};

/// Joins the loops into threads, with even segments.
class Spinner {
 public:
  Spinner(const Knitting& knitting, const Threading& threading, const std::vector<LooseLoop>& loops,
          std::vector<double> heights)
      : knitting_(knitting), threading_(threading), loops_(loops), heights_(std::move(heights)), spans_(loops.size()) {}

  void begin(int colour, Thread::Ends ends) {
    work.threads.push_back({static_cast<int>(work.points.size()), 0, ends, colour});
  }

  /// Each stretch of yarn ends where the next begins, so it is spun only then.
  void go_to(Vec3d corner) { corners_.push_back(placed(corner)); }
  void spin(double length) {
    std::vector<Vec3d> corners;
    for (const Vec3d& corner : corners_) {
      const std::size_t n = corners.size();
      if (n > 0 && norm2(corner - corners[n - 1]) < 1e-16) continue;
      if (n > 1 && dot(normalized(corner - corners[n - 1]), normalized(corners[n - 1] - corners[n - 2])) > 1 - 1e-9)
        corners.pop_back();
      corners.push_back(corner);
    }
    corners_ = {corners.back()};
    const int sides = static_cast<int>(corners.size()) - 1;
    if (sides == 0) return;
    const int count = greater(sides, static_cast<int>(std::lround(length * threading_.points_per_loop)));
    std::vector<int> parts(sides, 1);
    for (int more = sides; more < count; ++more) {
      int longest = 0;
      const auto part = [&](int side) { return norm(corners[side + 1] - corners[side]) / parts[side]; };
      for (int side = 1; side < sides; ++side) longest = part(side) > part(longest) ? side : longest;
      ++parts[longest];
    }
    for (int side = 0; side < sides; ++side) {
      for (int i = 0; i < parts[side]; ++i)
        work.points.push_back(mix(corners[side], corners[side + 1], 1.0 * i / parts[side]));
    }
    work.lengths.resize(work.points.size(), length / count);
  }

  void end() {
    Thread& thread = work.threads.back();
    if (thread.ends == Thread::Ends::open) {
      work.points.push_back(corners_.back());
      work.lengths.push_back(0);
    }
    thread.count = static_cast<int>(work.points.size()) - thread.first;
    corners_.clear();
  }

  /// From half a needle before its first loop to half a needle after its last.
  void spin_course(std::vector<int> ids, bool rightwards, double lane, int row) {
    if (!rightwards) std::ranges::reverse(ids);
    const double ahead = rightwards ? 0.5 : -0.5;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      const LooseLoop& loop = loops_[ids[i]];
      const bool is_last = i + 1 == ids.size();
      const LooseLoop& next = loops_[ids[is_last ? (knitting_.repeats ? 0 : i) : i + 1]];
      const int gap = is_last ? (knitting_.repeats ? next.needle + knitting_.width - loop.needle : 1)
                              : std::abs(next.needle - loop.needle);
      const double y = loop.course + kLane;
      if (i == 0) {
        go_to({loop.needle - (loop.wrap.empty() || !rightwards ? ahead : 0.7), y, lane});
        spin(norm(corners_.back() - corners_.front()));
      }
      if (rightwards) std::ranges::for_each(loop.wrap, [&](Vec3d corner) { go_to(corner); });
      std::for_each(loop.legs[!rightwards].begin(), loop.legs[!rightwards].end(), [&](Vec3d corner) { go_to(corner); });
      std::for_each(loop.legs[rightwards].rbegin(), loop.legs[rightwards].rend(), [&](Vec3d corner) { go_to(corner); });
      if (!rightwards) std::for_each(loop.wrap.rbegin(), loop.wrap.rend(), [&](Vec3d corner) { go_to(corner); });
      const bool meets_wrap =
          !(rightwards ? next : loop).wrap.empty() && !(is_last && rightwards && !knitting_.repeats);
      const double past = gap == 0 ? 0 : 2 * gap - 1 + (meets_wrap ? (rightwards ? -0.4 : 0.4) : 0);
      go_to({loop.needle + ahead * past, y, lane});
      const double own = loop.is_cast_on ? 0.7 : loop.length, wrap = loop.wrap.empty() ? 0 : kTuckLength / 2;
      const int first = static_cast<int>(work.points.size());
      const double length = own + wrap + (gap - 1) * kNeedlePitch + (next.bed != loop.bed ? threading_.changeover : 0);
      spin(length);
      const double points = (static_cast<int>(work.points.size()) - first) / length;
      const double head = lesser((rightwards ? wrap : 0) + own / 2, length / 2 + wrap / 2);
      spans_[ids[i]] = {first + static_cast<int>(std::lround(head * points)), 2 * ahead * lesser(own, length) * points};
      const int edge = loop.is_cast_on                                                         ? -1
                       : loop.is_worked_off || loop.course + 4 < std::ssize(knitting_.courses) ? 0
                                                                                               : 1;
      work.loops.push_back({spans_[ids[i]].head, loop.needle, row, knitting_.repeats ? 0 : edge});
    }
  }

  /// In a cell, only one pass of `loops_per_pass` has been spun, which stands for the others.
  void clasp_parents(int id, bool is_tied, int first_spun = 0, int loops_per_pass = 0) {
    constexpr double kToFoot = 0.37, kToShoulder = 0.12;
    const LooseLoop& loop = loops_[id];
    for (const int parent : loop.parents) {
      const int passes = loops_per_pass > 0 ? (first_spun + loops_per_pass - 1 - parent) / loops_per_pass : 0;
      const double across = knitting_.repeats ? 1.0 * (loop.needle - loops_[parent].column) / knitting_.width : 0;
      for (const double side : {-1.0, 1.0}) {
        work.clasps.push_back(
            {spans_[id].at(kToFoot * side),
             spans_[parent + passes * loops_per_pass].at(kToShoulder * (loops_[parent].is_crossed ? -side : side)),
             {static_cast<int>(std::lround(across)), -passes},
             is_tied});
      }
    }
  }

  Vec3d placed(Vec3d corner) const {
    const int below = clamped(static_cast<int>(std::floor(corner.y + 0.5)), 0, static_cast<int>(heights_.size()) - 2);
    const double y = mix(heights_[below], heights_[below + 1], corner.y + 0.5 - below);
    return {corner.x * kNeedlePitch, y * kCoursePitch, corner.z * kNeedlePitch};
  }

  Yarnwork work;

 private:
  struct Span {
    int head = 0;
    double points = 0;  ///< in the loop; negative if the yarn runs leftwards

    int at(double share) const { return head + static_cast<int>(std::lround(share * points)); }
  };

  const Knitting& knitting_;
  const Threading& threading_;
  const std::vector<LooseLoop>& loops_;
  std::vector<double> heights_;  ///< at which each course begins
  std::vector<Span> spans_;
  std::vector<Vec3d> corners_;
};

/// A course that works few of the needles adds little height.
std::vector<double> heights_of(const Knitting& knitting, int passes) {
  constexpr int kNearCourses = 4;
  const int count = static_cast<int>(knitting.courses.size());
  std::vector<double> worked, of_row;
  for (const Course& course : knitting.courses) {
    worked.push_back(std::ssize(course.needles) - std::ranges::count(course.needles, Action::none, &Needle::action));
    of_row.push_back(worked.back() + (course.same_row && !of_row.empty() ? of_row.back() : 0));
  }
  std::vector<double> heights{0};
  for (int number = 0; number < passes * count; ++number) {
    const int own = number % count;
    const auto first = of_row.begin() + greater(own - kNearCourses, 0),
               last = of_row.begin() + lesser(own + kNearCourses + 1, count);
    const double widest = greater<double>(*std::max_element(first, last), knitting.repeats ? knitting.width : 1);
    heights.push_back(heights.back() + clamped(worked[own] / widest, knitting.courses[own].same_row ? 0.15 : 0.3, 1.0));
  }
  return heights;
}

/// Each yarn has a depth of its own, as each carrier has a rail.
double lane_of(int yarn) { return 0.06 * std::sin(2.4 * yarn); }

Yarnwork cell_of(const Knitting& repeat, const Threading& threading, const Path& file) {
  const int height = static_cast<int>(repeat.courses.size()), lead = greater(2, 16 / height), passes = 2 * lead + 1;
  Loom loom(repeat);
  std::vector<std::vector<int>> made;
  for (int number = 0; number < passes * height; ++number) {
    made.push_back(loom.work(repeat.courses[number % height], number, 0));
    if (loom.corners > kMostCorners)
      throw InputError(file, "", "its loops are held for too many rows", "knit them sooner");
  }
  Spinner spinner(repeat, threading, loom.loops, heights_of(repeat, passes));
  int row = -1;
  for (int number = lead * height; number < (lead + 1) * height; ++number) {
    const Course& course = repeat.courses[number % height];
    row += course.same_row ? 0 : 1;
    const auto is_caught = [&](int id) { return loom.loops[id].is_worked_off; };
    for (const int id : made[number]) {
      if (is_caught(id) || (loom.loops[id].is_dropped && !loom.loops[id].is_knitted)) continue;
      throw InputError(file, "",
                       fmt::format("stitch {} of row {} of the repeat is never knitted, so it would run",
                                   loom.loops[id].needle + 1, row + 1),
                       "knit it in a later row");
    }
    if (made[number].empty())
      throw InputError(file, "", fmt::format("row {} of the repeat slips every stitch", row + 1), "remove it");
    spinner.begin(course.yarn, Thread::Ends::next_cell);
    spinner.spin_course(made[number], true, 0, row);
    spinner.end();
  }
  const int first = made[lead * height].front();
  for (int id = first; id < first + repeat.loops(); ++id) spinner.clasp_parents(id, false, first, repeat.loops());
  const Vec3d origin = spinner.placed({-0.5, lead * height - 0.5, 0});
  const Vec3d size = spinner.placed({repeat.width - 0.5, (lead + 1) * height - 0.5, 0}) - origin;
  for (Vec3d& point : spinner.work.points) point -= origin;
  spinner.work.period = {size.x, size.y};
  return spinner.work;
}

/// The courses that each length of yarn knits.
std::vector<std::vector<int>> runs_of(const Knitting& piece, const std::vector<std::vector<int>>& made, bool in_rings) {
  std::vector<std::vector<int>> runs;
  std::map<int, std::size_t> run_of_yarn;
  for (int number = 0; number < std::ssize(made); ++number) {
    const Course& course = piece.courses[number];
    if (made[number].empty()) continue;
    const auto run = run_of_yarn.find(course.yarn);
    if (run == run_of_yarn.end() || course.joins_yarn || (in_rings && runs[run->second].size() == 2)) {
      run_of_yarn[course.yarn] = runs.size();
      runs.emplace_back();
    }
    runs[run_of_yarn[course.yarn]].push_back(number);
  }
  return runs;
}

Yarnwork piece_with_edges(const Knitting& piece, const Threading& threading, const Path& file) {
  Loom loom(piece);
  std::vector<std::vector<int>> made;
  std::vector<int> rows;
  for (const Course& course : piece.courses) {
    made.push_back(loom.work(course, static_cast<int>(made.size()), lane_of(course.yarn)));
    rows.push_back(rows.empty() ? 0 : rows.back() + (course.same_row ? 0 : 1));
    if (loom.corners > kMostCorners)
      throw InputError(file, "", "its loops are held for too many rows", "knit them sooner");
  }
  if (std::ranges::none_of(loom.loops, &LooseLoop::is_knitted))
    throw InputError(file, "", "no loop is knitted through another, so there is no fabric", "give at least two rows");
  Spinner spinner(piece, threading, loom.loops, heights_of(piece, 1));
  std::vector<bool> is_end(loom.loops.size());
  for (const std::vector<int>& run : runs_of(piece, made, threading.in_rings)) {
    const int yarn = piece.courses[run[0]].yarn;
    const double lane = lane_of(yarn);
    const auto loop_at = [&](int number, bool last) {
      return piece.courses[number].rightwards == last ? made[number].back() : made[number].front();
    };
    const auto x_at = [&](int number, bool last) {
      return loom.loops[loop_at(number, last)].needle + (piece.courses[number].rightwards == last ? 0.5 : -0.5);
    };
    const bool closes =
        threading.in_rings && run.size() == 2 && piece.courses[run[0]].rightwards != piece.courses[run[1]].rightwards;
    spinner.begin(yarn, closes ? Thread::Ends::ring : Thread::Ends::open);
    for (std::size_t i = 0; i < run.size(); ++i) {
      spinner.spin_course(made[run[i]], piece.courses[run[i]].rightwards, lane, rows[run[i]]);
      if (i + 1 == run.size() && !closes) break;
      // The yarn rises where it left off, and runs under the next course to where that begins.
      const int next = run[(i + 1) % run.size()];
      const double under = next + kLane + (next > run[i] ? -0.1 : 0.06);
      spinner.go_to({x_at(run[i], true), under, lane});
      spinner.go_to({x_at(next, false), under, lane});
      if (next < run[i]) spinner.go_to({x_at(next, false), next + kLane, lane});
      if (next < run[i]) spinner.spin(0.1 + kNeedlePitch * std::abs(x_at(next, false) - x_at(run[i], true)));
    }
    spinner.end();
    if (!closes) is_end[loop_at(run.front(), false)] = is_end[loop_at(run.back(), true)] = true;
  }
  for (int id = 0; id < std::ssize(loom.loops); ++id) {
    const LooseLoop& loop = loom.loops[id];
    spinner.clasp_parents(
        id, is_end[id] || !loop.is_worked_off || (loop.is_knitted && loom.loops[loop.parents[0]].is_cast_on));
  }
  return spinner.work;
}

}  // namespace

Yarnwork threaded(const Knitting& knitting, const Threading& threading, const Path& file) {
  return knitting.repeats ? cell_of(knitting, threading, file) : piece_with_edges(knitting, threading, file);
}

}  // namespace toile::knit
