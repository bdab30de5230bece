// Knitout, the machine knitting format of McCann et al., by its specification 0.6.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/knit/read/machine.hpp"
#include "dressing/knit/read/read.hpp"

namespace toile::knit {
namespace {

constexpr double kMostRacking = 100;

using Words = std::span<const std::string_view>;

MachineNeedle needle_named(std::string_view word) {
  for (const auto& [prefix, holder] : {std::pair<std::string_view, Holder>("fs", Holder::front_slider),
                                       {"bs", Holder::back_slider},
                                       {"f", Holder::front},
                                       {"b", Holder::back}}) {
    const std::optional<double> number =
        word.starts_with(prefix) ? parse_number(word.substr(prefix.size())) : std::nullopt;
    if (number && std::abs(*number) <= 5 * kMostNeedles && *number == std::floor(*number))
      return {holder, static_cast<int>(*number)};
  }
  throw MachineFault{fmt::format("\"{}\" is not a needle", word.substr(0, 40)), "write f10, b10, fs10 or bs10"};
}

class KnitoutReader {
 public:
  void read_line(std::string_view line) {
    if (line.starts_with(";;Carriers:")) {
      for (const std::string_view name : split_words(line.substr(11))) declared_.emplace(name);
    }
    const std::vector<std::string_view> words = split_words(line.substr(0, line.find(';')));
    if (!words.empty()) operate(words[0], Words(words).subspan(1));
  }

  Machine machine;
  std::set<std::string> skipped;

 private:
  /// Yarns are numbered as they are first used.
  int yarn_of(std::string_view carrier) {
    if (!declared_.contains(carrier))
      throw MachineFault{fmt::format("there is no carrier \"{}\"", carrier.substr(0, 40)), "list it after ;;Carriers:"};
    const auto known = std::ranges::find(used_, carrier);
    if (known != used_.end()) return static_cast<int>(known - used_.begin());
    if (used_.size() == kMostColours)
      throw MachineFault{fmt::format("it uses over {} carriers", kMostColours), "use fewer"};
    used_.emplace_back(carrier);
    return static_cast<int>(used_.size()) - 1;
  }

  void work(Action action, Words words) {
    const std::size_t fixed = action == Action::split ? 3 : 2;
    if (words.size() < fixed || (words[0] != "+" && words[0] != "-"))
      throw MachineFault{"a direction and a needle should follow", "write it as in knit + f10 5"};
    const MachineNeedle needle = needle_named(words[1]), to = needle_named(words[fixed - 1]);
    if (words.size() > fixed + 1) throw MachineFault{"toile lacks plating, with two carriers at once", "use one"};
    if (words.size() > fixed) return machine.work(action, words[0] == "+", needle, yarn_of(words[fixed]), to);
    if (action == Action::knit) machine.drop(needle);
    if (action == Action::split) machine.transfer(needle, to);
  }

  void operate(std::string_view operation, Words words) {
    const auto require = [&](bool holds, const char* example) {
      if (!holds)
        throw MachineFault{fmt::format("this {} is not complete", operation),
                           fmt::format("write it as in {}", example)};
    };
    if (operation == "knit") return work(Action::knit, words);
    if (operation == "tuck") return work(Action::tuck, words);
    if (operation == "split") return work(Action::split, words);
    if (operation == "xfer") {
      require(words.size() == 2, "xfer f10 b10");
      machine.transfer(needle_named(words[0]), needle_named(words[1]));
    } else if (operation == "drop") {
      require(words.size() == 1, "drop f10");
      machine.drop(needle_named(words[0]));
    } else if (operation == "rack") {
      const double racking =
          words.size() == 1 ? parse_number(words[0].substr(words[0].starts_with('+'))).value_or(1e9) : 1e9;
      require(std::abs(racking) <= kMostRacking, "rack -1");
      machine.rack(racking);
    } else if (operation == "out" || operation == "outhook") {
      for (const std::string_view carrier : words) machine.cut(yarn_of(carrier));
    } else if (operation.starts_with("x-")) {
      // These set the machine's own loop length, speed and take-down, which the yarn file stands for.
      const bool is_setting = operation.ends_with("-number") || operation == "x-presser-mode";
      if (!is_setting && skipped.size() < 20) skipped.emplace(operation.substr(0, 40));
    } else {
      constexpr std::array kNoLoops{"in", "inhook", "releasehook", "miss", "amiss", "stitch", "pause"};
      if (std::ranges::find(kNoLoops, operation) == kNoLoops.end())
        throw MachineFault{fmt::format("knitout has no operation \"{}\"", operation.substr(0, 40)), "mend that line"};
    }
  }

  std::set<std::string, std::less<>> declared_;
  std::vector<std::string> used_;
};

}  // namespace

Knitting parse_knitout(std::string_view text, const Path& file) {
  if (!trimmed(text).starts_with(";!knitout-"))
    throw InputError(file, "line 1", "this is not knitout", "begin it with ;!knitout-2");
  KnitoutReader reader;
  int number = 0;
  try {
    for (const std::string_view line : split(text, '\n')) {
      ++number;
      reader.read_line(trimmed(line));
    }
    number = 0;
    Knitting knitting = reader.machine.finished();
    if (!reader.skipped.empty())
      warn(file.string() + ": skipped " + joined({reader.skipped.begin(), reader.skipped.end()}));
    return knitting;
  } catch (const MachineFault& fault) {
    throw InputError(file, number > 0 ? fmt::format("line {}", number) : "", fault.cause, fault.remedy);
  }
}

}  // namespace toile::knit
