#include "stages/fitting/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::fitting {

std::vector<Wishes> read_wishes(const Table& job) {
  const std::vector<std::string> measures{"bust", "waist", "hip", "thigh", "upper_arm", "hem", "sleeve"};
  const auto spoken = [](std::string key) {
    std::ranges::replace(key, '_', ' ');
    return key;
  };
  std::vector<Wishes> all;
  for (const Table& garment : job.tables("garment")) {
    const Table alter = garment.table("alter");
    Wishes& wishes =
        all.emplace_back(Wishes{garment.path("drafted_for").value_or(Path()), alter.flag("symmetric").value_or(false)});
    for (const std::string& measure : measures) {
      if (const auto change = alter.number(measure + "_cm", {-50, 50})) wishes.changes[spoken(measure)] = *change / 100;
    }
    for (const std::string& measure : alter.texts("lock").value_or(std::vector<std::string>{})) {
      if (std::ranges::count(measures, measure) == 0) {
        alter.fail("lock", fmt::format("\"{}\" is not a measure", measure),
                   fmt::format("did you mean \"{}\"? They are {}", nearest_word(measure, measures), joined(measures)));
      }
      wishes.locked.insert(spoken(measure));
    }
  }
  return all;
}

}  // namespace toile::fitting
