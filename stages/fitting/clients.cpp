#include "stages/fitting/clients.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/io/csv.hpp"
#include "core/io/text.hpp"

namespace toile::fitting {
namespace {

std::string quoted_row(const std::vector<std::string>& cells, std::size_t without) {
  std::string row;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i == without) continue;
    row += row.empty() ? "\"" : ";\"";
    for (const char letter : cells[i]) row += letter == '"' ? "\"\"" : std::string(1, letter);
    row += '"';
  }
  return row + "\n";
}

/// The one with such a heading, or else the first if it holds no number.
std::size_t name_column(const std::vector<CsvRow>& rows) {
  const std::vector<std::string>& headings = rows[0].cells;
  for (const char* word : {"name", "client", "customer", "id"}) {
    const auto found = std::ranges::find(headings, word, lower_case);
    if (found != headings.end()) return found - headings.begin();
  }
  const std::string& first = rows[1].cells[0];
  const bool is_figure = std::ranges::count(std::array{"figure", "sex", "gender"}, lower_case(headings[0])) > 0;
  return !is_figure && first.find_first_of("0123456789") != 0 && !first.empty() ? 0 : std::string::npos;
}

}  // namespace

std::vector<Client> parse_clients(const std::string& text, const Path& file) {
  constexpr std::size_t kMostClients = 10'000, kLargestTable = 16 << 20, kLongestHeadings = 10'000;
  if (text.size() > kLargestTable) throw InputError(file, "", "it is over 16 MB", "part it into several files");
  std::vector<CsvRow> rows;
  for (const char separator : {';', '\t', ','}) {
    std::vector<CsvRow> tried = split_csv(text, separator);
    // Titles above the headings are narrower than they are.
    const auto width = [](const CsvRow& row) { return row.cells.size(); };
    const std::size_t widest = tried.empty() ? 0 : width(std::ranges::max(tried, {}, width));
    const auto is_headings = [&](const CsvRow& row) { return row.unclosed || 2 * width(row) > widest; };
    tried.erase(tried.begin(), std::ranges::find_if(tried, is_headings));
    if (!tried.empty() && (rows.empty() || width(tried[0]) > width(rows[0]))) rows = std::move(tried);
  }
  if (!rows.empty() && rows.back().unclosed)
    throw InputError(file, fmt::format("line {}", rows.back().line), "a quotation mark opens a cell and none closes it",
                     "close it");
  if (rows.size() < 2 || rows.size() > kMostClients + 1)
    throw InputError(file, "", fmt::format("it does not hold 1 to {} clients", kMostClients),
                     "write a row of headings, as name,height_cm,bust_cm,waist_cm,hips_cm, and a row for each client");
  const std::size_t names = name_column(rows);
  const std::string headings = quoted_row(rows[0].cells, names);
  if (headings.size() > kLongestHeadings)
    throw InputError(file, "line 1", "the headings are too long", "keep only the measurements");
  std::vector<Client> clients;
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    const std::string place = fmt::format("line {}", row->line);
    if (row->cells.size() > rows[0].cells.size())
      throw InputError(file, place, "it has more cells than there are headings",
                       "put quotes round a cell that has a comma in it");
    const bool is_named = names < row->cells.size() && !row->cells[names].empty();
    clients.push_back({is_named ? row->cells[names] : place, row->line, headings + quoted_row(row->cells, names)});
  }
  return clients;
}

}  // namespace toile::fitting
