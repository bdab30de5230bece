#include "core/io/csv.hpp"

#include "core/io/text.hpp"

namespace toile {
namespace {

std::string tidied(std::string_view cell) {
  constexpr std::string_view kUnseen[] = {"\u00a0", "\u202f", "\u200b", "\ufeff"};
  for (std::size_t before = 0; before != cell.size();) {
    before = cell.size();
    cell = trimmed(cell);
    for (const std::string_view space : kUnseen) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
  }
  // ="007" is how exports keep a spreadsheet from dropping the zeros.
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1) {
    cell = cell.substr(2, cell.size() - 3);
  }
  return std::string(cell);
}

std::string as_cell(const std::string& text) {
  const bool formula = trimmed(text).find_first_of("=+-@") == 0 && !parse_number(text);
  std::string cell = formula ? "'" + text : text;
  // Semicolons and tabs too: they separate cells where the comma is the decimal mark.
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::vector<CsvRow> split_csv(std::string_view text, char separator) {
  std::vector<CsvRow> rows;
  CsvRow row{1, {}};
  std::string cell;
  int line = 1;
  const auto end_cell = [&] {
    row.cells.push_back(tidied(cell));
    cell.clear();
  };
  const auto end_row = [&] {
    end_cell();
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty() || row.unclosed) rows.push_back(row);
    row = {line, {}};
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n') ++line;
    if (c == '"' && row.unclosed && text.substr(i + 1).starts_with('"')) {
      cell += text[++i];
    } else if (c == '"' && (row.unclosed || trimmed(cell).empty())) {
      row.unclosed = !row.unclosed;
    } else if (c == separator && !row.unclosed) {
      end_cell();
    } else if (c == '\n' && !row.unclosed) {
      end_row();
    } else {
      cell += c;
    }
  }
  end_row();
  return rows;
}

std::string csv_line(const std::vector<std::string>& cells) {
  std::vector<std::string> written;
  written.reserve(cells.size());
  for (const std::string& cell : cells) written.push_back(as_cell(cell));
  return joined(written, ",") + "\r\n";
}

}  // namespace toile
