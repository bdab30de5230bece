// A measurements file as keys and their values, whatever its syntax.
#pragma once

#include <map>
#include <vector>

#include "core/error.hpp"
#include "dressing/body/measurements.hpp"

namespace toile {

class MeasurementSheet {
 public:
  explicit MeasurementSheet(Path source) : file(std::move(source)) {}

  /// `where` is a line, and what the file calls the value if that is not `key`.
  void add(const std::string& key, const std::string& value, const std::string& where);

  bool has(const std::string& key) const;
  std::string text(const std::string& key) const;
  /// 0 where absent.
  double number(const std::string& key) const;
  std::string place(const std::string& key) const;
  std::vector<std::string> keys() const;

  [[noreturn]] void fail(const std::string& where, const std::string& cause, const std::string& remedy) const {
    throw InputError(file, where, cause, remedy);
  }

  Path file;
  std::string unit_remedy;  ///< for a value out of range, where the reader has settled the unit itself

 private:
  struct Entry {
    std::string text, where;
  };
  std::map<std::string, Entry> entries_;
};

/// SeamlyMe's and Valentina's XML, under toile's own keys.
MeasurementSheet read_seamly_sheet(const std::string& text, const Path& file);

/// A table of one person, with the names down a column or along a row, under toile's own keys.
MeasurementSheet read_measurement_table(const std::string& text, const Path& file);

/// Of one of Seamly's names: the measure, and the factor that turns its definition into ours.
std::optional<std::pair<Measure, double>> seamly_measure(std::string_view name);

bool has_measurements_extension(const Path& file);

}  // namespace toile
