#include "stages/settings/render.hpp"

namespace toile {

RenderSettings read_render_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
