#include <fmt/core.h>

#include <algorithm>

#include "core/io/csv.hpp"
#include "core/io/text.hpp"
#include "texturing/capture/chart.hpp"
#include "texturing/colour/lab.hpp"

namespace toile {

ChartColours parse_chart(std::string_view text, const Path& file) {
  const std::string remedy = "give 25 rows of L*, a*, b*: the paper, then the patches clockwise from the top left";
  if (text.size() > 1 << 20) throw InputError(file, "", "this is over 1 MB", remedy);
  const char separator = text.find(';') != text.npos ? ';' : text.find('\t') != text.npos ? '\t' : ',';
  std::vector<Vec3f> colours;
  const std::vector<CsvRow> rows = split_csv(text, separator);
  for (const CsvRow& row : rows) {
    std::vector<float> numbers;
    for (std::string cell : row.cells) {
      std::ranges::replace(cell, ',', '.');
      if (const auto number = parse_number(cell)) numbers.push_back(static_cast<float>(clamped(*number, -1e3, 1e3)));
    }
    if (numbers.empty() && &row == rows.data()) continue;
    const std::size_t count = numbers.size();
    const Vec3f lab = count < 3 ? Vec3f{} : Vec3f{numbers[count - 3], numbers[count - 2], numbers[count - 1]};
    if (lab.x <= 0 || lab.x > 110 || greater(std::abs(lab.y), std::abs(lab.z)) > 130)
      throw InputError(file, fmt::format("line {}", row.line), "this does not end in a CIELAB colour", remedy);
    colours.push_back(greater(lab_to_linear(lab), Vec3f{1e-3F, 1e-3F, 1e-3F}));
  }
  if (colours.size() != target::kPatches + 1)
    throw InputError(file, "", fmt::format("holds {} colours", colours.size()), remedy);
  ChartColours chart{colours[0]};
  std::copy(colours.begin() + 1, colours.end(), chart.patches.begin());
  return chart;
}

}  // namespace toile
