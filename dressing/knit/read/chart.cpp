// A chart as a grid of text: the face of the fabric, with the last row on top.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/io/text.hpp"
#include "core/io/web_colour.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/stitches.hpp"

namespace toile::knit {
namespace {

constexpr char kNoStitch = 'x';

const std::map<char, std::string_view> kSymbols{
    {'k', "k"},  {'|', "k"},   {'p', "p"},     {'-', "p"},    {'o', "yo"},  {'v', "sl"},  {'t', "tuck"},
    {'m', "m1"}, {'y', "kfb"}, {'/', "k2tog"}, {'\\', "ssk"}, {'^', "cdd"}, {'q', "ktbl"}};

class ChartReader {
 public:
  explicit ChartReader(const Path& file) : file_(file) {}

  void read_line(std::string_view line, int number) {
    place_ = fmt::format("line {}", number);
    const std::string plain = lower_case(trimmed(line));
    if (plain.empty() || plain[0] == '#') return;
    if (const std::size_t equals = plain.find('='); equals != std::string::npos) {
      const auto colour = parse_web_colour(trimmed(std::string_view(plain).substr(equals + 1)));
      if (!colour) fail("this is not a colour", "write a name and sRGB, as in B = #1f3a5f");
      colours[yarn_named(trimmed(std::string_view(plain).substr(0, equals)))] = colour;
      return;
    }
    if (rows.size() == kMostCourses) fail(fmt::format("it has over {} rows", kMostCourses), "give one repeat");
    rows.push_back({{}, place_});
    for (const std::string_view word : split_words(plain)) read_word(word);
  }

  std::vector<Row> rows;
  std::vector<std::optional<Vec3f>> colours;

 private:
  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file_, place_, cause, remedy);
  }

  int yarn_named(std::string_view name) {
    if (name.size() != 1 || name[0] < 'a' || name[0] > 'z') fail("a yarn's name is one letter", "use A, B and so on");
    colours.resize(greater<std::size_t>(colours.size(), name[0] - 'a' + 1));
    return name[0] - 'a';
  }

  void read_word(std::string_view word) {
    const std::size_t colon = word.find(':');
    const int yarn = colon == std::string_view::npos ? 0 : yarn_named(word.substr(colon + 1));
    word = word.substr(0, colon);
    if (const auto stitch = stitch_named(word)) return add(*stitch, yarn);
    if (!std::ranges::all_of(word, [](char symbol) { return symbol == kNoStitch || kSymbols.contains(symbol); }))
      fail(fmt::format("toile has no stitch \"{}\"", word.substr(0, 40)), "docs/knits.md lists the names and symbols");
    for (const char symbol : word) {
      if (symbol != kNoStitch) add(stitch_named(kSymbols.at(symbol)).value(), yarn);
    }
  }

  void add(Stitch stitch, int yarn) {
    loops_ += static_cast<int>(stitch.makes.size());
    if (loops_ > kMostPlaces) fail(fmt::format("it has over {} stitches", kMostPlaces), "give one repeat");
    stitch.yarn = yarn;
    rows.back().stitches.push_back(std::move(stitch));
  }

  const Path& file_;
  std::string place_;
  int loops_ = 0;
};

}  // namespace

Knitting parse_chart(std::string_view text, const Path& file) {
  ChartReader reader(file);
  int number = 0;
  for (const std::string_view line : split(text, '\n')) reader.read_line(line, ++number);
  std::ranges::reverse(reader.rows);
  number = 0;
  for (Row& row : reader.rows) row.number = ++number;
  Knitting knitting = knitting_of(reader.rows, file);
  knitting.colours = reader.colours;
  return knitting;
}

}  // namespace toile::knit
