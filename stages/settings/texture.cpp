#include "stages/settings/texture.hpp"

namespace toile {

TextureSettings read_texture_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
