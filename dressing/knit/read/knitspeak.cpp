// KnitSpeak, Stitch Maps' grammar for written patterns. Rows with a repeat fit many widths: the repeat is what two
// successive widths differ by.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "core/io/text.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/stitches.hpp"

namespace toile::knit {
namespace {

constexpr int kDeepestBrackets = 8, kMostWrittenRows = 1000;

using Stitches = std::vector<Stitch>;

/// In the order of working. `repeated` fills what the others leave.
struct WrittenRow {
  Stitches before, repeated, after;
  std::optional<bool> is_wrong_side;
  bool is_round = false;
  std::string place;
};

void extend(Stitches& to, const Stitches& more, int times = 1) {
  for (int i = 0; i < times; ++i) to.insert(to.end(), more.begin(), more.end());
}

int used_by(const Stitches& stitches) { return Row{stitches}.used(); }
int made_by(const Stitches& stitches) { return Row{stitches}.made(); }

class KnitSpeakReader {
 public:
  explicit KnitSpeakReader(const Path& file) : file_(file) {}

  void read_line(std::string_view line, int number) {
    place_ = fmt::format("line {}", number);
    const std::vector<std::string_view> words = split_words(line);
    const std::string plain = lower_case(joined({words.begin(), words.end()}, " "));
    rest_ = plain;
    if (rest_.empty() || rest_[0] == '(' || rest_[0] == '#' || take("cast on")) return;
    const bool repeats = take("repeat");
    WrittenRow row{.is_round = take("round") || take("rnd"), .place = place_};
    if (!row.is_round && !take("row"))
      fail("this is not a row", "begin it with \"Row 1:\", or put it in round brackets");
    take("s");
    const std::vector<int> numbers = row_numbers();
    if (repeats) {
      repeated_rows = numbers;
      return;
    }
    if (take("(rs)")) row.is_wrong_side = false;
    if (take("(ws)")) row.is_wrong_side = true;
    if (!take(":")) fail("a colon should follow the row's number", "write \"Row 1 (RS): k2, p2.\"");
    read_row(row);
    for (const int each : numbers) {
      if (!rows.try_emplace(each, row).second && twice_.empty()) twice_ = {{place_, std::to_string(each)}};
    }
  }

  /// What toile lacks comes first, since mending the rest would not help.
  void require_all_known() const {
    if (!lacked_.empty()) {
      std::vector<std::string> names;
      for (const auto& [place, name] : lacked_) {
        if (names.size() < 200 && std::ranges::find(names, name) == names.end()) names.push_back(name);
      }
      throw InputError(file_, lacked_[0].first, "it uses stitches that toile lacks: " + joined(names),
                       "docs/knits.md lists the stitches that it has");
    }
    if (!twice_.empty())
      throw InputError(file_, twice_[0].first, "row " + twice_[0].second + " is given twice", "number it anew");
  }

  std::map<int, WrittenRow> rows;
  std::vector<int> repeated_rows;

 private:
  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file_, place_, cause, remedy);
  }

  bool take(std::string_view word) {
    rest_ = trimmed(rest_);
    const bool found = rest_.starts_with(word);
    if (found) rest_.remove_prefix(word.size());
    return found;
  }

  std::optional<int> take_number() {
    rest_ = trimmed(rest_);
    if (rest_.empty() || rest_[0] < '0' || rest_[0] > '9') return {};
    int number = 0;
    rest_.remove_prefix(std::from_chars(rest_.data(), rest_.data() + rest_.size(), number).ptr - rest_.data());
    if (number < 1 || number > kMostWrittenRows)
      fail(fmt::format("numbers go from 1 to {}", kMostWrittenRows), "give one repeat");
    return number;
  }

  std::vector<int> row_numbers() {
    std::vector<int> numbers;
    while (const std::optional<int> first = take_number()) {
      const int last = take("-") || take("–") || take("to") ? take_number().value_or(0) : *first;
      if (last < *first || numbers.size() > kMostWrittenRows)
        fail("these are not the numbers of rows", "write \"Rows 1-4\"");
      for (int number = *first; number <= last; ++number) numbers.push_back(number);
      take(",");
      take("and");
    }
    if (numbers.empty()) fail("the row has no number", "write \"Row 1:\"");
    return numbers;
  }

  /// After "to last 2 sts", how many; 0 after "to end".
  std::optional<int> take_reach() {
    if (take("to end") || take("across")) return 0;
    if (!take("to last")) return {};
    const int count = take_number().value_or(1);
    if (!take("stitches") && !take("stitch") && !take("sts")) take("st");
    return count;
  }

  std::optional<int> take_times() {
    if (take("once")) return 1;
    if (take("twice")) return 2;
    const std::optional<int> times = take_number();
    if (times && !take("times")) take("time");
    return times;
  }

  void add(Stitches& to, const Stitches& more, int times) const {
    if (made_by(to) + std::int64_t{made_by(more)} * times > kMostNeedles)
      fail(fmt::format("the row has over {} stitches", kMostNeedles), "give one repeat");
    extend(to, more, times);
  }

  /// One name, with its count as in "k3" or "sl 2 wyif".
  Stitches read_stitches(bool& fills) {
    std::size_t end = lesser(rest_.find_first_of(",].;*"), rest_.size());
    for (const char* reach : {" to ", " across"}) end = lesser(end, rest_.find(reach));
    const std::string written(trimmed(rest_.substr(0, end)));
    if (written.empty())
      fail("a stitch is missing before \"" + std::string(rest_.substr(0, 20)) + "\"", "remove the stray mark");
    rest_.remove_prefix(end);
    std::string name = written;
    std::erase(name, ' ');
    fills = name == "knit" || name == "purl";
    for (const auto& [word, letters] : {std::pair("knit", "k"), {"purl", "p"}, {"slip", "sl"}}) {
      if (name.starts_with(word)) name.replace(0, 4, letters);
    }
    int count = 1;
    std::optional<Stitch> stitch = stitch_named(name);
    const std::size_t digit = name.find_first_of("123456789");
    if (!stitch && digit != std::string::npos && digit > 0) {
      count = kMostPlaces;  // which a number that is too long leaves
      const char* after = std::from_chars(&name[digit], name.data() + name.size(), count).ptr;
      stitch = stitch_named(name.substr(0, digit) + after);
    }
    if (!stitch) lacked_.emplace_back(place_, written.substr(0, 40));
    Stitches stitches;
    add(stitches, {stitch ? *stitch : stitch_named("k").value()}, stitch ? count : 1);
    return stitches;
  }

  Stitches read_group(int depth) {
    if (depth > kDeepestBrackets) fail(fmt::format("brackets nest over {} deep", kDeepestBrackets), "write them out");
    Stitches group;
    do {
      bool fills = false;
      const Stitches item = take("[") ? read_group(depth + 1) : read_stitches(fills);
      add(group, item, take_times().value_or(1));
    } while (take(","));
    if (!take("]")) fail("a square bracket is not closed", "add ]");
    return group;
  }

  void read_row(WrittenRow& row) {
    std::optional<int> reach;
    bool in_star = false;
    const auto begin_repeat = [&] {
      if (in_star || reach) fail("toile lacks rows with two open-ended repeats", "give one of them a number of times");
    };
    do {
      if (take("*")) {
        begin_repeat();
        in_star = true;
      }
      if (take("repeat from *") || take("rep from *")) {
        if (!in_star) fail("there is no * to repeat from", "add it");
        reach = take_reach().value_or(0);
        in_star = false;
        continue;
      }
      bool fills = false;
      const Stitches item = take("[") ? read_group(1) : read_stitches(fills);
      if (const std::optional<int> left = take_reach(); left || fills) {
        begin_repeat();
        reach = left.value_or(0);
        row.repeated = item;
      } else {
        add(in_star ? row.repeated : reach ? row.after : row.before, item, take_times().value_or(1));
      }
    } while (take(",") || take(";"));
    take(".");
    if (!trimmed(rest_).empty() && !take("("))
      fail("\"" + std::string(rest_.substr(0, 40)) + "\" is not understood", "part the stitches with commas");
    if (in_star) fail("the * is not closed", "add \"repeat from *\"");
    if (reach && used_by(row.repeated) == 0)
      fail("the repeat uses no stitches, so it would never end", "give a number of times");
    if (reach && lacked_.empty() && *reach != used_by(row.after)) {
      fail(fmt::format("the repeat leaves {} stitches, but what follows it uses {}", *reach, used_by(row.after)),
           "count the end of the row");
    }
  }

  const Path& file_;
  std::string place_;
  std::string_view rest_;
  std::vector<std::pair<std::string, std::string>> lacked_, twice_;
};

/// A row's counts, with the side from which it is worked.
struct RowOfWork {
  const WrittenRow* row;
  int number;
  bool is_wrong_side;
  Vec2<int> fixed, repeated;  ///< used and made
};

std::vector<RowOfWork> in_order(const KnitSpeakReader& reader, const Path& file) {
  const auto& rows = reader.rows;
  const auto marked = std::ranges::find_if(rows, [](const auto& row) { return row.second.is_wrong_side.has_value(); });
  const int wrong_parity =
      marked == rows.end() ? 0 : (marked->first + (marked->second.is_wrong_side == true ? 0 : 1)) % 2;
  const std::vector<int>& chosen = reader.repeated_rows;
  std::vector<RowOfWork> order;
  if (rows.empty()) return order;
  for (int number = chosen.empty() ? 1 : chosen.front();
       number <= (chosen.empty() ? rows.rbegin()->first : chosen.back()); ++number) {
    if (!rows.contains(number)) throw InputError(file, "", fmt::format("row {} is missing", number), "write every row");
    const WrittenRow& row = rows.at(number);
    order.push_back({&row,
                     number,
                     row.is_wrong_side.value_or(!row.is_round && number % 2 == wrong_parity),
                     {used_by(row.before) + used_by(row.after), made_by(row.before) + made_by(row.after)},
                     {used_by(row.repeated), made_by(row.repeated)}});
  }
  return order;
}

/// How often each row's repeat is worked on `count` stitches, as far as the rows add up. Leaves the last count.
std::vector<int> times_on(int& count, const std::vector<RowOfWork>& rows) {
  std::vector<int> times;
  for (const RowOfWork& row : rows) {
    const int each = row.repeated.x > 0 ? (count - row.fixed.x) / row.repeated.x : 0;
    if ((row.repeated.x > 0 && each < 1) || row.fixed.x + each * row.repeated.x != count || count > kMostNeedles) break;
    times.push_back(each);
    count = row.fixed.y + each * row.repeated.y;
  }
  return times;
}

Row row_from(const RowOfWork& work, int times, bool with_edges) {
  Row row{{}, work.row->place, work.number};
  if (with_edges) row.stitches = work.row->before;
  extend(row.stitches, work.row->repeated, times);
  if (with_edges) extend(row.stitches, work.row->after);
  if (work.is_wrong_side) {
    for (Stitch& stitch : row.stitches) stitch = turned(stitch);
  } else {
    std::ranges::reverse(row.stitches);
  }
  const Stitches& on_the_left = work.is_wrong_side ? work.row->before : work.row->after;
  row.used_before = with_edges ? 0 : used_by(on_the_left);
  row.made_before = with_edges ? 0 : made_by(on_the_left);
  return row;
}

[[noreturn]] void refuse_counts(const std::vector<RowOfWork>& rows, const Path& file) {
  std::size_t furthest = 0;
  int left = 0;
  for (int cast_on = 1; cast_on <= kMostNeedles; ++cast_on) {
    int count = cast_on;
    const std::size_t reached = times_on(count, rows).size();
    if (reached > furthest) left = count;
    furthest = greater(furthest, reached);
  }
  const RowOfWork& row = rows[furthest];
  const std::string uses = row.repeated.x > 0
                               ? fmt::format("a multiple of {} stitches plus {}", row.repeated.x, row.fixed.x)
                               : fmt::format("{} stitches", row.fixed.x);
  throw InputError(file, row.row->place,
                   fmt::format("row {} uses {}, but the row before leaves {}", row.number, uses, left),
                   "count the increases and decreases of both rows");
}

}  // namespace

Knitting parse_knitspeak(std::string_view text, const Path& file) {
  KnitSpeakReader reader(file);
  int number = 0;
  for (const std::string_view line : split(text, '\n')) reader.read_line(line, ++number);
  reader.require_all_known();
  std::vector<RowOfWork> order = in_order(reader, file);
  if (order.empty()) return knitting_of({}, file);

  std::vector<std::vector<int>> fits;
  bool comes_round = true;
  for (int cast_on = 1; cast_on <= kMostNeedles && fits.size() < 2; ++cast_on) {
    int count = cast_on;
    std::vector<int> times = times_on(count, order);
    if (times.size() < order.size()) continue;
    comes_round = comes_round && count == cast_on;
    fits.push_back(std::move(times));
  }
  if (fits.empty()) refuse_counts(order, file);
  const bool has_repeat = fits.size() == 2 && comes_round;
  // An odd number of rows comes round on the other side.
  const bool turns_over = comes_round && order.size() % 2 == 1 && !order[0].row->is_round;
  std::vector<Row> rows;
  for (int pass = 0; pass < (turns_over ? 2 : 1); ++pass) {
    for (std::size_t i = 0; i < order.size(); ++i) {
      rows.push_back(row_from(order[i], has_repeat ? fits[1][i] - fits[0][i] : fits.back()[i], !has_repeat));
      order[i].is_wrong_side = !order[i].is_wrong_side;
    }
  }
  return knitting_of(rows, file);
}

}  // namespace toile::knit
