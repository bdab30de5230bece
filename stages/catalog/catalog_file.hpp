#pragma once

#include "stages/catalog/naming.hpp"
#include "stages/catalog/slurm_settings.hpp"

namespace toile::catalog {

/// A catalog file, with its lists and rows multiplied out.
struct Catalog {
  Path file, job;
  std::vector<Field> fields;
  std::vector<Item> items;  ///< not yet named
  Template names{std::vector<int>()};
  bool has_own_names = false;
  SlurmSettings slurm;
};

/// `overrides` are KEY=VALUE for every item's job.
Catalog read_catalog(const Path& file, const std::vector<std::string>& overrides);

}  // namespace toile::catalog
