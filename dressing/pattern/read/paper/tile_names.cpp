#include "dressing/pattern/read/paper/tile_names.hpp"

#include <algorithm>
#include <cctype>

#include "core/io/text.hpp"

namespace toile::paper {
namespace {

/// A tile's column and row.
using GridPlace = std::array<int, 2>;

/// From a number or a single letter.
std::optional<int> ordinal_of(std::string_view word) {
  if (word.size() == 1 && word[0] >= 'a' && word[0] <= 'z') return word[0] - 'a' + 1;
  const std::optional<double> number = word.size() < 4 ? parse_number(word) : std::nullopt;
  return number && *number < 1000 ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

std::optional<GridPlace> place_named_on(const Tile& tile) {
  std::string text;
  for (const Label& label : tile.labels) text += lower_case(label.text) + ' ';
  for (char& letter : text) {
    if (std::ispunct(static_cast<unsigned char>(letter)) != 0) letter = ' ';
  }
  const std::vector<std::string_view> words = split_words(text);
  std::array<std::optional<int>, 2> place;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const bool is_row = words[i - 1] == "row";
    if (!is_row && words[i - 1] != "column" && words[i - 1] != "col") continue;
    const std::optional<int> ordinal = ordinal_of(words[i]);
    std::optional<int>& known = place[is_row ? 1 : 0];
    if (ordinal && known && ordinal != known) return std::nullopt;  // an overview, or instructions
    if (ordinal) known = ordinal;
  }
  return place[0] && place[1] ? std::optional(GridPlace{*place[0], *place[1]}) : std::nullopt;
}

/// The offset that more than half of them agree on.
std::optional<Vec2d> usual_step(const std::vector<Vec2d>& steps, const Paper& paper) {
  for (const Vec2d step : steps) {
    paper.spend(3.0 * steps.size());
    std::size_t alike = 0;
    for (const Vec2d other : steps) alike += norm(other - step) < 0.3 * kMm;
    if (2 * alike > steps.size()) return step;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Link> links_by_names(const std::vector<Tile>& tiles, const std::vector<Link>& seen, const Paper& paper) {
  std::vector<std::optional<GridPlace>> places(tiles.size());
  std::ranges::transform(tiles, places.begin(), place_named_on);
  std::array<std::vector<Vec2d>, 2> votes;
  for (const Link& link : seen) {
    const std::optional<GridPlace>&from = places[link.from], &to = places[link.to];
    if (!from || !to) continue;
    const int columns = (*to)[0] - (*from)[0], rows = (*to)[1] - (*from)[1];
    if (std::abs(columns) + std::abs(rows) == 1) votes[std::abs(rows)].push_back(link.offset * (columns + rows));
  }
  const std::optional<Vec2d> across = usual_step(votes[0], paper), down = usual_step(votes[1], paper);

  std::vector<Link> links;
  for (int q = 0; q < std::ssize(tiles); ++q) {
    paper.spend(3.0 * q);
    bool is_linked = false;
    for (int p = 0; p < q && places[q]; ++p) {
      if (!places[p] || !is_same_paper(tiles[p], tiles[q])) continue;
      const int columns = (*places[q])[0] - (*places[p])[0], rows = (*places[q])[1] - (*places[p])[1];
      if (columns == 0 && rows == 0) return {};
      if (is_linked || (columns != 0 && !across) || (rows != 0 && !down)) continue;
      links.push_back({p, q, across.value_or(Vec2d{}) * columns + down.value_or(Vec2d{}) * rows});
      is_linked = true;
    }
  }
  return links;
}

}  // namespace toile::paper
