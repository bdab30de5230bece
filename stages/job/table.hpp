// Typed, checked access to a job or fabric file. The file remembers what was asked of it, which gives both the
// unknown-key error (whatever nobody asked for) and each stage's fingerprint (whatever its reader was given).
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/geometry/vec.hpp"

namespace toile {

struct Range {
  double low = -1e9, high = 1e9;
};

/// What has been read since the last call of `Table::take_reads`.
struct Reads {
  std::string values;
  std::vector<Path> files;
};

/// Each getter gives nothing for an absent key, and throws InputError for a value of the wrong kind or range.
class Table {
 public:
  /// Each override is KEY=VALUE, with a dotted key such as garment.0.fabric. An empty `file` has no keys.
  static Table load(const Path& file, const std::vector<std::string>& overrides = {});

  bool has(std::string_view key) const;
  bool is_text(std::string_view key) const;
  bool is_list(std::string_view key) const;

  std::optional<bool> flag(std::string_view key) const;
  std::optional<double> number(std::string_view key, Range range = {}) const;
  std::optional<int> integer(std::string_view key, Range range = {}) const;
  std::optional<std::string> text(std::string_view key) const;
  std::optional<std::string> choice(std::string_view key, const std::vector<std::string>& choices) const;
  std::optional<std::vector<std::string>> texts(std::string_view key) const;
  /// A `count` of 0 takes a list of any length.
  std::optional<std::vector<double>> numbers(std::string_view key, int count, Range range = {}) const;
  std::optional<Vec3d> vector(std::string_view key, Range range = {}) const;
  /// An existing file or folder, relative to this table's file. Its content counts towards the fingerprint.
  std::optional<Path> path(std::string_view key) const;
  /// Counts a further file towards the fingerprint, such as one that a named file refers to.
  void depends_on(const Path& file) const;

  /// Empty where absent.
  Table table(std::string_view key) const;
  std::vector<Table> tables(std::string_view key) const;
  /// For a table whose keys are the user's own names.
  std::vector<std::string> keys() const;
  /// The fabric that `key` names, a preset or a file; the preset `fallback` where absent.
  Table fabric(std::string_view key, const std::string& fallback = "cotton-poplin") const;
  /// The same for a yarn.
  Table yarn(std::string_view key) const;

  const Path& file() const;
  [[noreturn]] void fail(std::string_view key, const std::string& cause, const std::string& remedy) const;
  /// For a missing key: thrown by `reject_unknown_keys` unless that finds the misspelling that explains it.
  void fail_later(std::string_view key, const std::string& cause, const std::string& remedy) const;

  /// Both cover the loaded file and every fabric opened through it.
  Reads take_reads() const;
  void reject_unknown_keys() const;

  struct Position;

 private:
  explicit Table(std::shared_ptr<const Position> position) : at_(std::move(position)) {}

  Table named_file(std::string_view key, const std::string& fallback,
                   const std::map<std::string, std::string_view>& presets) const;

  std::shared_ptr<const Position> at_;
};

/// A user's spelling of a built-in name as toile spells it: "Cotton Poplin " is "cotton-poplin".
std::string as_preset_name(std::string_view name);

}  // namespace toile
