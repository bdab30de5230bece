#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace toile {

struct CsvRow {
  int line;
  std::vector<std::string> cells;  ///< trimmed, and without the empty ones at the end
  bool unclosed = false;           ///< a quotation mark opens a cell that never ends
};

/// The rows that have anything in them.
std::vector<CsvRow> split_csv(std::string_view text, char separator);

/// One row, in which no cell can be taken for a formula.
std::string csv_line(const std::vector<std::string>& cells);

}  // namespace toile
