// Measurements as people keep them in a spreadsheet.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "core/io/csv.hpp"
#include "core/io/decimal.hpp"
#include "core/progress.hpp"
#include "dressing/body/measurement_sheet.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostTableCells = 100'000;

/// In the order of `kMeasures`, in lower case and without blanks, units or words such as "girth".
constexpr std::array<std::string_view, kMeasures.size()> kMeasureWords{
    "height stature bodyheight totalheight",
    "bust chest fullbust bustchest chestbust",
    "underbust lowbust underchest",
    "waist naturalwaist",
    "hips hip seat fullhip fullhips lowhip",
    "neckbase baseofneck neck",
    "shoulderwidth shoulders shouldertoshoulder acrossshoulder acrossshoulders",
    "napetowaist backlength backwaistlength backnecktowaist centrebacklength centerbacklength",
    "waistheight waisttofloor",
    "crotchheight inseam insideleg",
    "armlength shouldertowrist",
    "upperarm bicep biceps",
    "wrist",
    "thigh upperleg upperthigh"};

/// In centimetres; 0 for any other word.
double length_unit(std::string_view word) {
  const std::string unit = lower_case(trimmed(word));
  if (unit == "cm" || unit.starts_with("centimet")) return 1;
  if (unit == "mm" || unit.starts_with("millimet")) return 0.1;
  if (unit == "m" || unit.starts_with("metre") || unit.starts_with("meter")) return 100;
  return unit == "in" || unit == "in." || unit == "inch" || unit == "inches" || unit == "\"" || unit == "”" ||
                 unit == "″"
             ? 2.54
             : 0;
}

/// East Asian keyboards type full-width digits and brackets, from U+FF01 on.
std::string narrowed(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_wide =
        (text.substr(i).starts_with("\xEF\xBC") || text.substr(i).starts_with("\xEF\xBD")) && i + 2 < text.size();
    const int code = is_wide ? ' ' + ((text[i + 1] & 1) << 6 | (text[i + 2] & 63)) : 0;
    plain += is_wide && code < 127 ? static_cast<char>(code) : text[i];
    if (is_wide && code < 127) i += 2;
  }
  return plain;
}

struct TableLabel {
  std::string key;  ///< empty unless it names a measure or the figure
  double factor = 1, unit = 0;
};

TableLabel label_of(const std::string& cell) {
  std::string text = lower_case(cell), name;
  if (const auto seamly = seamly_measure(text))
    return {std::string(kMeasures[static_cast<int>(seamly->first)].key), seamly->second};
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0; }, ' ');
  TableLabel label;
  for (const std::string_view word : split_words(text)) {
    if (length_unit(word) > 0) {
      label.unit = length_unit(word);
    } else if (!word.starts_with("circ") && word != "girth" && word != "round") {
      name += word;
    }
  }
  if (name == "figure" || name == "gender" || name == "sex") label.key = "figure";
  for (std::size_t i = 0; i < kMeasures.size(); ++i) {
    if (std::ranges::count(split_words(kMeasureWords[i]), name) > 0) label.key = kMeasures[i].key;
  }
  // A plain neck is taken round its middle.
  if (name == "neck") label.factor = 1.1;
  return label;
}

struct TableLength {
  double value = 0, unit = 0;
};

/// 96,5 or 96.5 cm or 37 1/2" or 37½ or 5' 6".
std::optional<TableLength> length_in(std::string text) {
  for (const auto& [sign, plain] : {std::pair{"½", " 1/2"},
                                    {"¼", " 1/4"},
                                    {"¾", " 3/4"},
                                    {"\u00a0", " "},
                                    {"\u202f", " "},
                                    {"’", "'"},
                                    {"′", "'"},
                                    {"ft", "'"}}) {
    if (const std::size_t at = text.find(sign); at != std::string::npos)
      text.replace(at, std::string_view(sign).size(), plain);
  }
  // A spreadsheet marks a number that is kept as text in this way.
  if (text.starts_with('\'')) text.erase(0, 1);
  TableLength length;
  if (const std::size_t feet = text.find('\''); feet != std::string::npos) {
    const auto whole = parse_number(trimmed(text.substr(0, feet)));
    if (!whole) return {};
    length = {12 * *whole, 2.54};
    text.erase(0, feet + 1);
  }
  const std::size_t end = std::min(text.find_last_of("0123456789") + 1, text.size());
  if (!trimmed(text.substr(end)).empty() && (length.unit = length_unit(text.substr(end))) == 0) return {};
  text.resize(end);
  const std::vector<std::string_view> words = split_words(text);
  if (words.empty() && length.value == 0) return {};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::vector<std::string_view> parts = split(words[i], '/');
    const auto top = parse_decimal(parts[0]), bottom = parts.size() == 2 ? parse_number(parts[1]) : 1;
    if (!top || !bottom || *top < 0 || *bottom <= 0 || parts.size() > 2 || (i > 0 && parts.size() == 1)) return {};
    length.value += *top / *bottom;
  }
  return length;
}

struct TableCell {
  std::string text;
  int line = 0;
};
using TableGrid = std::vector<std::vector<TableCell>>;

/// With its labels down one column.
struct LabelledGrid {
  TableGrid rows;
  std::size_t column = 0, known = 0;
};

LabelledGrid labelled(TableGrid rows) {
  std::map<std::size_t, std::set<std::string>> keys;
  LabelledGrid grid;
  for (const auto& row : rows) {
    // A label counts only where something stands beside it.
    for (std::size_t c = 0; c + 1 < row.size(); ++c) {
      const std::string key = label_of(row[c].text).key;
      if (key.empty() || !label_of(row[c + 1].text).key.empty() || !keys[c].insert(key).second ||
          keys[c].size() <= grid.known)
        continue;
      grid.column = c;
      grid.known = keys[c].size();
    }
  }
  grid.rows = std::move(rows);
  return grid;
}

LabelledGrid best_grid(const std::string& text, const MeasurementSheet& sheet) {
  LabelledGrid best;
  // The comma comes last, since it may be the decimal mark in any of the others.
  for (const char separator : {';', '\t', '|', ','}) {
    const std::vector<CsvRow> rows = split_csv(text, separator);
    std::size_t width = 0;
    for (const CsvRow& row : rows) width = std::max(width, row.cells.size());
    if (rows.size() * width > kMostTableCells)
      sheet.fail("", fmt::format("the table has over {} cells", kMostTableCells),
                 "keep only the one person's measurements");
    TableGrid down(rows.size()), along(width, std::vector<TableCell>(rows.size()));
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (std::size_t c = 0; c < rows[r].cells.size(); ++c)
        down[r].push_back(along[c][r] = {rows[r].cells[c], rows[r].line});
    }
    for (TableGrid* way : {&down, &along}) {
      LabelledGrid grid = labelled(std::move(*way));
      if (grid.known <= best.known) continue;
      best = std::move(grid);
      if (rows.back().unclosed)
        sheet.fail(fmt::format("line {}", rows.back().line), "a quotation mark opens a cell and none closes it",
                   "close it, or save the sheet again");
    }
  }
  return best;
}

struct TableEntry {
  TableLabel label;
  TableLength length;
  std::string where;
};

/// The one that makes most of the values a body's; a child in centimetres is likelier than a giant in inches.
double likely_unit(const std::vector<TableEntry>& entries) {
  const auto sound_in = [&](double unit) {
    return std::ranges::count_if(entries, [&](const TableEntry& entry) {
      const MeasureFacts& facts = *std::ranges::find(kMeasures, entry.label.key, &MeasureFacts::key);
      return entry.length.unit == 0 && entry.length.value * unit >= facts.low_cm &&
             entry.length.value * unit <= facts.high_cm;
    });
  };
  return std::ranges::max(std::array{1.0, 2.54, 0.1, 100.0}, {}, sound_in);
}

class TableReader {
 public:
  TableReader(const std::string& text, const Path& file) : sheet(file), grid_(best_grid(text, sheet)) {
    sheet.unit_remedy = "check the number, and give its unit in the heading, as in \"bust (cm)\"";
    for (const auto& row : grid_.rows) read_row(row);
    // The same person may be given in two units, side by side.
    for (const auto& [column, entries] : entries_) {
      if (column == entries_.begin()->first) {
        add(entries);
      } else {
        require_same(entries);
      }
    }
    if (!unknown_.empty() && !entries_.empty())
      note(fmt::format("{}: not used: {:.400}", file.string(), joined(unknown_)));
  }

  MeasurementSheet sheet;

 private:
  void read_row(const std::vector<TableCell>& row) {
    const std::string name = row.size() > grid_.column ? row[grid_.column].text : "";
    const TableLabel label = label_of(name);
    if (label.key.empty()) return read_other_row(row, name);
    // A unit may have a cell of its own, before the value or after it.
    double unit = label.unit;
    for (std::size_t c = grid_.column + 1; c < row.size(); ++c) unit = unit > 0 ? unit : length_unit(row[c].text);
    const TableCell* unread = nullptr;
    bool has_value = false;
    for (std::size_t c = grid_.column + 1; c < row.size(); ++c) {
      const std::string text = lower_case(row[c].text), where = fmt::format("line {}, {:.40}", row[c].line, name);
      if (label.key == "figure") {
        if (text == "f" || text == "female" || text == "woman") return sheet.add("figure", "female", where);
        if (text == "m" || text == "male" || text == "man") return sheet.add("figure", "male", where);
      } else if (auto length = length_in(row[c].text)) {
        has_value = true;
        if (length->unit == 0)
          length->unit = unit > 0 ? unit : unit_of_column_.contains(c) ? unit_of_column_.at(c) : sheet_unit_;
        if (length->value > 0) entries_[c].push_back({label, *length, where});
      } else if (unread == nullptr && text.find_first_of("0123456789#") != std::string::npos) {
        unread = &row[c];
      }
    }
    if (!has_value) unknown_.push_back(name + " (no value)");
    if (has_value || unread == nullptr) return;
    sheet.fail(fmt::format("line {}, {:.40}", unread->line, name),
               fmt::format("\"{:.40}\" is not a length", unread->text),
               "write one number, with cm, mm, m or in if you like");
  }

  /// A heading may give the unit of its column, and a title or a row "unit" that of them all.
  void read_other_row(const std::vector<TableCell>& row, const std::string& name) {
    const bool has_number =
        std::ranges::any_of(row, [](const TableCell& cell) { return length_in(cell.text).has_value(); });
    if (has_number && !name.empty()) unknown_.push_back(name);
    for (std::size_t c = 0; c < row.size() && !has_number; ++c) {
      // Alone, these are as likely a size or an English word.
      const std::vector<std::string_view> words = split_words(row[c].text);
      if (lower_case(row[c].text) == "m" && !lower_case(name).starts_with("unit")) continue;
      const double unit = words.empty() ? 0 : label_of(std::string(words.back())).unit;
      if (unit > 0 && (unit != 100 || words.back() != "M"))
        (c > grid_.column ? unit_of_column_[c] : sheet_unit_) = unit;
    }
  }

  static double centimetres(const TableEntry& entry, double usual) {
    return entry.length.value * entry.label.factor * (entry.length.unit > 0 ? entry.length.unit : usual);
  }

  void add(const std::vector<TableEntry>& entries) {
    const double usual = likely_unit(entries);
    if (std::ranges::any_of(entries, [](const TableEntry& entry) { return entry.length.unit == 0; })) {
      note(fmt::format("{}: numbers with no unit are read as {}", sheet.file.string(),
                       usual == 1     ? "cm"
                       : usual == 0.1 ? "mm"
                       : usual == 100 ? "m"
                                      : "inches"));
    }
    for (const TableEntry& entry : entries)
      sheet.add(entry.label.key, fmt::format("{}", centimetres(entry, usual)), entry.where);
  }

  void require_same(const std::vector<TableEntry>& entries) const {
    const double usual = likely_unit(entries);
    for (const TableEntry& entry : entries) {
      if (std::abs(centimetres(entry, usual) - sheet.number(entry.label.key)) < 0.7) continue;
      sheet.fail(entry.where, "the table has more than one set of values",
                 "keep only one person, or one size, in the file");
    }
  }

  LabelledGrid grid_;
  std::map<std::size_t, std::vector<TableEntry>> entries_;  ///< by column
  std::map<std::size_t, double> unit_of_column_;
  double sheet_unit_ = 0;
  std::vector<std::string> unknown_;
};

}  // namespace

MeasurementSheet read_measurement_table(const std::string& text, const Path& file) {
  return TableReader(narrowed(text), file).sheet;
}

}  // namespace toile
