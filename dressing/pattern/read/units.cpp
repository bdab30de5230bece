#include <map>

#include "core/io/text.hpp"
#include "dressing/pattern/read/read.hpp"

namespace toile {

std::optional<double> unit_named(const std::string& name) {
  constexpr double kInch = 0.0254;
  static const std::map<std::string, double> kUnits{{"mm", 0.001}, {"cm", 0.01},       {"inch", kInch},
                                                    {"m", 1},      {"pt", kInch / 72}, {"px", kInch / 96}};
  if (const auto unit = kUnits.find(name); unit != kUnits.end()) return unit->second;
  if (!lower_case(name).ends_with("dpi")) return std::nullopt;
  const double dots = parse_number(trimmed(std::string_view(name).substr(0, name.size() - 3))).value_or(0);
  return dots >= 0.01 && dots <= 1e5 ? std::optional(kInch / dots) : std::nullopt;
}

}  // namespace toile
