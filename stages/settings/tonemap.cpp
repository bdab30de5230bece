#include "stages/settings/tonemap.hpp"

namespace toile {

TonemapSettings read_tonemap_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
