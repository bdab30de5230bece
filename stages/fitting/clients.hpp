#pragma once

#include <string>
#include <vector>

#include "core/error.hpp"

namespace toile::fitting {

struct Client {
  std::string name;
  int line = 0;
  std::string table;  ///< the headings and this row alone, which is a measurements file
};

/// A row of headings, then a row for each client: at most 10,000, in 16 MB.
std::vector<Client> parse_clients(const std::string& text, const Path& file);

}  // namespace toile::fitting
