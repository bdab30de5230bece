#pragma once

#include "stages/catalog/item.hpp"
#include "stages/job/table.hpp"

namespace toile::catalog {

/// Text with {field} in it.
class Template {
 public:
  /// An unknown field is an error at `key` of `table`.
  Template(std::string_view text, const std::vector<Field>& fields, const Table& table, std::string_view key);
  /// The labels of these fields, joined by underscores; the item's number if there are none.
  explicit Template(const std::vector<int>& fields);

  std::string text_for(const Item& item, int number) const;
  /// A relative path, which no value can lead out of its folder.
  std::string path_for(const Item& item, int number, const std::string& camera) const;
  bool names_camera() const;

 private:
  static constexpr int kLiteral = -1, kCamera = -2, kNumber = -3;

  struct Part {
    int field;
    std::string literal;
  };

  std::vector<Part> parts_;
  bool skips_empty_ = false;
};

/// "tee" for patterns/tee.json, and "1f3a5f" for #1f3a5f.
std::string label_of(std::string_view setting);

}  // namespace toile::catalog
