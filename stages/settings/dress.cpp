#include "stages/settings/dress.hpp"

namespace toile {

DressSettings read_dress_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
