#pragma once

#include <string>
#include <vector>

namespace toile::catalog {

/// One way in which items differ: a key of [vary], a table of [choices] or a column of the CSV.
struct Field {
  std::string name;
  std::string key;  ///< the job key that it sets, if just one
};

struct FieldValue {
  std::string text;   ///< as the user wrote it
  std::string label;  ///< for a file name: without folder, extension or #
};

/// The base job with some keys replaced.
struct Item {
  std::string name;                   ///< of its pictures, with / between folders and no extension
  std::string origin;                 ///< its row of the CSV, for messages
  std::vector<FieldValue> values;     ///< one for each field
  std::vector<std::string> settings;  ///< KEY=VALUE
  std::string fault;                  ///< what is wrong with its input, if that is known before it runs
};

}  // namespace toile::catalog
