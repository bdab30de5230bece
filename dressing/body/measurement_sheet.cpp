#include "dressing/body/measurement_sheet.hpp"

#include <fmt/core.h>

#include "core/io/decimal.hpp"
#include "core/io/files.hpp"

namespace toile {

void MeasurementSheet::add(const std::string& key, const std::string& value, const std::string& where) {
  const auto [entry, is_new] = entries_.emplace(lower_case(key), Entry{value, where});
  if (!is_new)
    fail(where, fmt::format("`{}` is given twice, first at {}", key, entry->second.where), "keep one of them");
}

bool MeasurementSheet::has(const std::string& key) const { return entries_.contains(lower_case(key)); }

std::string MeasurementSheet::text(const std::string& key) const {
  return has(key) ? entries_.at(lower_case(key)).text : "";
}

double MeasurementSheet::number(const std::string& key) const {
  if (!has(key)) return 0;
  const auto value = parse_decimal(text(key));
  if (!value || *value < 0) {
    fail(place(key), fmt::format("\"{}\" is not a length", text(key)),
         "write a positive number, with no unit and no mark between thousands");
  }
  return *value;
}

std::string MeasurementSheet::place(const std::string& key) const {
  return has(key) ? entries_.at(lower_case(key)).where : key;
}

std::vector<std::string> MeasurementSheet::keys() const {
  std::vector<std::string> all;
  all.reserve(entries_.size());
  for (const auto& [key, entry] : entries_) all.push_back(key);
  return all;
}

bool has_measurements_extension(const Path& file) {
  constexpr std::array kKnown{".yaml", ".yml",  ".json", ".csv",  ".tsv", ".txt", ".smis",
                              ".vit",  ".smms", ".vst",  ".xlsx", ".xls", ".ods"};
  return std::ranges::count(kKnown, extension_of(file)) > 0;
}

}  // namespace toile
