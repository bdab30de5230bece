// A spreadsheet's table of products, one to a row.
#pragma once

#include <functional>

#include "core/error.hpp"
#include "core/io/csv.hpp"

namespace toile::catalog {

struct ProductTable {
  std::vector<std::string> headings;
  std::vector<CsvRow> rows;  ///< each with a cell for every heading
};

/// The header is the first row with a heading that `is_known`, and the separator is the one that gives most of them.
ProductTable read_products(const Path& file, const std::function<bool(const std::string&)>& is_known);

/// A cell as the VALUE of KEY=VALUE: a spreadsheet writes TRUE for true, and in some countries 12,5 for 12.5.
std::string as_setting(const std::string& cell);

}  // namespace toile::catalog
