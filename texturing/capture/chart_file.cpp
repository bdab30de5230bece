#include <fmt/core.h>

#include <algorithm>

#include "core/io/csv.hpp"
#include "core/io/text.hpp"
#include "texturing/capture/chart.hpp"
#include "texturing/colour/lab.hpp"

namespace toile {
namespace {

using LabColumns = std::array<std::size_t, 3>;

/// From headings such as L*, CIE a* or LAB_B.
std::optional<LabColumns> lab_columns_in(const CsvRow& row) {
  std::vector<std::string> headings;
  for (const std::string& cell : row.cells) {
    std::string& letters = headings.emplace_back(lower_case(cell));
    std::erase_if(letters, [](char letter) { return letter < 'a' || letter > 'z'; });
    for (const char* prefix : {"cie", "lab"}) {
      if (letters.starts_with(prefix)) letters.erase(0, 3);
    }
  }
  LabColumns columns{};
  for (std::size_t k = 0; k < 3; ++k) {
    // The last, since R, G and B may come first.
    const auto found = std::find(headings.rbegin(), headings.rend(), std::string(1, "lab"[k]));
    if (found == headings.rend()) return std::nullopt;
    columns[k] = headings.rend() - found - 1;
  }
  const std::size_t after_a = columns[1] + 1;
  if (after_a < headings.size() && headings[after_a] == "b") columns[2] = after_a;
  return columns;
}

std::vector<float> numbers_in(const CsvRow& row, const std::optional<LabColumns>& columns) {
  std::vector<float> numbers;
  for (std::size_t k = 0; k < (columns ? 3 : row.cells.size()); ++k) {
    const std::size_t column = columns ? (*columns)[k] : k;
    std::string cell = column < row.cells.size() ? row.cells[column] : "";
    std::ranges::replace(cell, ',', '.');
    if (const auto number = parse_number(cell)) numbers.push_back(static_cast<float>(clamped(*number, -1e3, 1e3)));
  }
  return numbers;
}

}  // namespace

ChartColours parse_chart(std::string_view text, const Path& file) {
  const std::string remedy = "give 25 rows of L*, a*, b*: the paper, then the patches clockwise from the top left";
  if (text.size() > 1 << 20) throw InputError(file, "", "this is over 1 MB", remedy);
  const char separator = text.find(';') != text.npos ? ';' : text.find('\t') != text.npos ? '\t' : ',';
  std::vector<Vec3f> colours;
  std::optional<LabColumns> columns;
  for (const CsvRow& row : split_csv(text, separator)) {
    const std::vector<float> numbers = numbers_in(row, columns);
    if (numbers.empty() && colours.empty()) {
      if (!columns) columns = lab_columns_in(row);
      continue;
    }
    const std::size_t count = numbers.size();
    const Vec3f lab = count < 3 ? Vec3f{} : Vec3f{numbers[count - 3], numbers[count - 2], numbers[count - 1]};
    if (lab.x <= 0 || lab.x > 110 || greater(std::abs(lab.y), std::abs(lab.z)) > 130)
      throw InputError(file, fmt::format("line {}", row.line), "this holds no CIELAB colour", remedy);
    colours.push_back(greater(lab_to_linear(lab), Vec3f{1e-3F, 1e-3F, 1e-3F}));
  }
  if (colours.size() != target::kPatches + 1)
    throw InputError(file, "", fmt::format("holds {} colours", colours.size()), remedy);
  ChartColours chart{colours[0]};
  std::copy(colours.begin() + 1, colours.end(), chart.patches.begin());
  return chart;
}

}  // namespace toile
