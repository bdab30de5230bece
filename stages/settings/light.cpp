#include "stages/settings/light.hpp"

namespace toile {

LightSettings read_light_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
