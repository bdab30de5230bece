#include "dressing/knit/threading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "dressing/knit/loom.hpp"

namespace toile::knit {
namespace {

constexpr double kCoursePitch = 0.21;  // in plain loops
constexpr std::size_t kMostCorners = 4'000'000;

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
