#include "texturing/capture/lp_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostLights = 1500;

std::optional<Shot> parse_light(std::string_view line) {
  const auto words = split_words(line);
  if (words.size() < 4) return {};
  Vec3d direction;
  for (int k = 0; k < 3; ++k) {
    std::string word(words[words.size() - 3 + k]);
    std::ranges::replace(word, ',', '.');
    const auto number = parse_number(word);
    if (!number || std::abs(*number) > 1e9) return {};
    direction[k] = *number;
  }
  std::string_view name = trimmed(line.substr(0, words[words.size() - 3].data() - line.data()));
  if (name.size() > 2 && name.starts_with('"') && name.ends_with('"')) name = name.substr(1, name.size() - 2);
  name.remove_prefix(name.find_last_of("/\\") + 1);
  if (norm(direction) < 1e-9 || name.empty()) return {};
  return Shot{std::string(name), {0, 0, 1}, normalized(direction).as<float>()};
}

}  // namespace

std::vector<Shot> parse_lp(std::string_view text, const Path& file) {
  const std::string remedy = "write the number of photographs, then a line for each: NAME X Y Z";
  if (text.size() > 1 << 20) throw InputError(file, "", "this is over 1 MB", remedy);
  std::string plain(text);
  for (std::size_t at = 0; (at = plain.find("\u00a0", at)) != plain.npos;) plain.replace(at, 2, " ");
  std::vector<Shot> shots;
  std::optional<double> count;
  int number = 0;
  for (const std::string_view whole : split(plain, '\n')) {
    const std::string place = fmt::format("line {}", ++number);
    const std::string_view line = trimmed(whole);
    if (line.empty()) continue;
    if (shots.empty() && !count && (count = parse_number(line))) continue;
    const auto shot = parse_light(line);
    if (!shot) throw InputError(file, place, "this is not a name and a direction", remedy);
    if (shots.size() == kMostLights) throw InputError(file, place, "there are too many lights", "give at most 1,500");
    shots.push_back(*shot);
  }
  if (shots.empty()) throw InputError(file, "", "it lists no photographs", remedy);
  if (count && *count != static_cast<double>(shots.size()))
    throw InputError(file, "first line", fmt::format("it counts {:g} photographs, but lists {}", *count, shots.size()),
                     remedy);
  return shots;
}

}  // namespace toile
