#include "dressing/knit/stitches.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <numeric>

namespace toile::knit {
namespace {

constexpr int kWidestStitch = 12;

/// A name's numbers, and the name with a # for each.
struct NameForm {
  std::string form;
  std::vector<int> numbers;
};

NameForm form_of(std::string_view name) {
  NameForm split;
  for (const char *at = name.data(), *end = at + name.size(); at < end;) {
    if (*at < '0' || *at > '9') {
      split.form += *at == '#' ? '?' : *at;
      ++at;
      continue;
    }
    int number = 0;
    at = std::from_chars(at, end, number).ptr;
    split.form += number >= 1 && number <= kWidestStitch ? '#' : '?';
    split.numbers.push_back(number);
  }
  return split;
}

Stitch decrease(std::vector<int> parents) {
  return {static_cast<int>(parents.size()), {{Action::knit, false, std::move(parents)}}};
}

/// With the leftmost loop on top, or the rightmost.
Stitch together(int count, bool leans_right) {
  std::vector<int> parents(count);
  std::iota(parents.begin(), parents.end(), 0);
  if (leans_right) std::ranges::reverse(parents);
  return decrease(parents);
}

/// Knit, yarn over, knit and so on, all in the same loops.
Stitch gather(int used, int made) {
  Stitch stitch = together(used, true);
  for (int i = 1; i < made; ++i) stitch.makes.push_back({i % 2 == 1 && i + 1 < made ? Action::tuck : Action::again});
  return stitch;
}

/// `groups` are the crossing stitches, any that stay in the middle, and the crossed. `kind` is as in "rpc".
Stitch cable(const std::vector<int>& groups, std::string_view kind) {
  const int over = groups.front(), under = groups.back(), middle = groups.size() == 3 ? groups[1] : 0;
  const bool purled = kind[1] == 'p', twisted = kind.back() == 't';
  Stitch stitch{over + middle + under};
  for (int i = 0; i < under; ++i)
    stitch.makes.push_back({Action::knit, purled && middle == 0, {over + middle + i}, -1});
  for (int i = 0; i < middle; ++i) stitch.makes.push_back({Action::knit, purled, {over + i}, -2});
  for (int i = 0; i < over; ++i) stitch.makes.push_back({Action::knit, false, {i}, 1, twisted});
  if (kind[0] == 'r') return stitch;
  std::ranges::reverse(stitch.makes);
  for (Working& working : stitch.makes) working.parents[0] = stitch.uses - 1 - working.parents[0];
  return stitch;
}

const std::map<std::string_view, Stitch>& plain_stitches() {
  static const std::map<std::string_view, Stitch> all = [] {
    const Stitch knit = decrease({0}), slip{1, {{Action::none, false, {0}}}}, tuck{1, {{Action::tuck, false, {0}}}};
    const Stitch over{0, {{Action::tuck}}}, made{0, {{.action = Action::tuck, .is_twisted = true}}};
    const Stitch centred = decrease({0, 2, 1}), passed = decrease({1, 0, 2});
    return std::map<std::string_view, Stitch>{{"k", knit},
                                              {"p", turned(knit)},
                                              {"brk", knit},
                                              {"brp", turned(knit)},
                                              {"sl", slip},
                                              {"slwyib", slip},
                                              {"slwyif", turned(slip)},
                                              {"tuck", tuck},
                                              {"ptuck", turned(tuck)},
                                              {"brsl", tuck},
                                              {"sl1yo", tuck},
                                              {"yo", over},
                                              {"m1", made},
                                              {"m1l", made},
                                              {"m1r", made},
                                              {"m1p", turned(made)},
                                              {"m1lp", turned(made)},
                                              {"m1rp", turned(made)},
                                              {"kfb", gather(1, 2)},
                                              {"pfb", turned(gather(1, 2))},
                                              {"kyok", gather(1, 3)},
                                              {"ctrdblinc", gather(1, 3)},
                                              {"ssk", together(2, false)},
                                              {"skp", together(2, false)},
                                              {"sl1-k1-psso", together(2, false)},
                                              {"sssk", together(3, false)},
                                              {"ssp", turned(together(2, false))},
                                              {"sssp", turned(together(3, false))},
                                              {"cdd", centred},
                                              {"s2kp", centred},
                                              {"sl2-k1-p2sso", centred},
                                              {"cddp", turned(centred)},
                                              {"sk2p", passed},
                                              {"sl1-k2tog-psso", passed}};
  }();
  return all;
}

std::optional<Stitch> untwisted_stitch(std::string_view name) {
  if (const auto plain = plain_stitches().find(name); plain != plain_stitches().end()) return plain->second;
  const auto [form, numbers] = form_of(name);
  if (form == "k#tog") return together(numbers[0], true);
  if (form == "p#tog") return turned(together(numbers[0], true));
  if (form == "#-to-#inc" || form == "#-to-#gather") return gather(numbers[0], numbers[1]);
  for (const std::string kind : {"lc", "rc", "lpc", "rpc", "lt", "rt", "lpt", "rpt"}) {
    if (form == "#/#" + kind || form == "#/#/#" + kind) return cable(numbers, kind);
  }
  return {};
}

/// Puts each row's loops on needles, spread evenly over the widest row of a repeat, or in the middle of a piece.
class NeedlePlan {
 public:
  NeedlePlan(const std::vector<Row>& rows, bool repeats) : repeats_(repeats) {
    for (const Row& row : rows) width = greater(width, greater(row.used(), row.made()));
  }

  int needle_of(int loop, int count) const {
    if (!repeats_) return loop + (width - count) / 2;
    const int within = wrapped(loop, count);
    return within * width / count + (loop - within) / count * width;
  }

  int width = 0;

 private:
  bool repeats_;
};

/// A yarn-over is neither knit nor purl, so it lies on the side of the stitch before it.
void side_yarn_overs(Row& row) {
  for (std::size_t i = 0; i < row.stitches.size(); ++i) {
    Working& own = row.stitches[i].makes[0];
    if (row.stitches[i].uses == 0 && !own.is_twisted)
      own.purl = row.stitches[(i > 0 ? i : row.stitches.size()) - 1].makes.back().purl;
  }
}

/// A course for each of the row's yarns. Gives what each of its loops is, in order.
std::vector<const Working*> work_row(const Row& row, const NeedlePlan& plan, Knitting& knitting) {
  std::vector<const Working*> workings;
  const auto first = std::ssize(knitting.courses);
  const int count = row.made();
  for (const Stitch& stitch : row.stitches) {
    auto course = std::find_if(knitting.courses.begin() + first, knitting.courses.end(),
                               [&](const Course& other) { return other.yarn == stitch.yarn; });
    if (course == knitting.courses.end()) {
      course =
          knitting.courses.insert(course, {stitch.yarn, row.number % 2 == 0, false,
                                           std::ssize(knitting.courses) > first, std::vector<Needle>(2 * plan.width)});
    }
    for (const Working& working : stitch.makes) {
      const int needle = plan.needle_of(row.made_before + static_cast<int>(workings.size()), count);
      course->at(wrapped(needle, plan.width), working.purl ? kBack : kFront).action = working.action;
      workings.push_back(&working);
    }
  }
  return workings;
}

/// Takes the loops of the row `below` to the needles on which `row` works them.
void lead_to(const Row& row, const Row& below, const std::vector<const Working*>& loops, const NeedlePlan& plan,
             Course& last) {
  const int count = static_cast<int>(loops.size()), next_count = row.made();
  int used = row.used_before, made = row.made_before;
  for (const Stitch& stitch : row.stitches) {
    const int size = static_cast<int>(stitch.makes.size());
    const bool is_spread = stitch.makes.back().action == Action::again;
    for (int i = 0; i < size; ++i) {
      const Working& working = stitch.makes[i];
      const int to = plan.needle_of(made + i, next_count);
      for (int depth = 0; depth < std::ssize(working.parents); ++depth) {
        const int loop = used + working.parents[depth], from = plan.needle_of(loop, count);
        const Working& parent = *loops[wrapped(loop - below.made_before, count)];
        last.at(wrapped(from, plan.width), parent.purl ? kBack : kFront).move = {
            static_cast<std::int16_t>(to - from), static_cast<std::int16_t>(working.layer * kWidestStitch + depth),
            static_cast<std::uint8_t>(is_spread ? lesser(plan.needle_of(made + size - 1, next_count) - to, 255) : 0),
            parent.purl != working.purl, parent.is_twisted || working.twists_parents};
      }
    }
    used += stitch.uses;
    made += size;
  }
}

}  // namespace

std::optional<Stitch> stitch_named(std::string_view name) {
  for (const std::string_view ending : {"tbl", "twisted"}) {
    if (!name.ends_with(ending)) continue;
    name.remove_suffix(ending.size());
    std::optional<Stitch> stitch = untwisted_stitch(name);
    if (stitch) stitch->makes[0].twists_parents = true;
    return stitch;
  }
  return untwisted_stitch(name);
}

Stitch turned(Stitch stitch) {
  // What is knitted `again` follows the loop that has the parents, from either side.
  if (stitch.makes.back().action != Action::again) std::ranges::reverse(stitch.makes);
  for (Working& working : stitch.makes) {
    working.purl = !working.purl;
    working.layer = -working.layer;
    std::ranges::reverse(working.parents);
    for (int& parent : working.parents) parent = stitch.uses - 1 - parent;
  }
  return stitch;
}

int Row::used() const {
  int count = 0;
  for (const Stitch& stitch : stitches) count += stitch.uses;
  return count;
}

int Row::made() const {
  int count = 0;
  for (const Stitch& stitch : stitches) count += static_cast<int>(stitch.makes.size());
  return count;
}

Knitting knitting_of(std::vector<Row> rows, const Path& file) {
  if (rows.empty()) throw InputError(file, "", "it has no rows", "see docs/knits.md for the formats");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i];
    if (row.made() == 0)
      throw InputError(file, row.place, fmt::format("row {} has no stitches", row.number), "add some");
    if (i == 0 || row.used() == rows[i - 1].made()) continue;
    throw InputError(file, row.place,
                     fmt::format("row {} uses {} stitches, but row {} leaves {}", row.number, row.used(),
                                 rows[i - 1].number, rows[i - 1].made()),
                     "count the increases and decreases of both rows");
  }
  std::ranges::for_each(rows, side_yarn_overs);
  const bool repeats = rows.front().used() == rows.back().made();
  const NeedlePlan plan(rows, repeats);
  Knitting knitting{plan.width, {}, repeats};
  std::vector<const Working*> loops;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (plan.width > kMostNeedles || std::ssize(knitting.courses) > lesser(kMostCourses, kMostPlaces / plan.width)) {
      throw InputError(file, rows[i].place,
                       fmt::format("it has over {} stitches in a row, {} rows or {} in all", kMostNeedles, kMostCourses,
                                   kMostPlaces),
                       "give one repeat");
    }
    if (i > 0) lead_to(rows[i], rows[i - 1], loops, plan, knitting.courses.back());
    loops = work_row(rows[i], plan, knitting);
  }
  if (repeats) lead_to(rows.front(), rows.back(), loops, plan, knitting.courses.back());
  return knitting;
}

}  // namespace toile::knit
