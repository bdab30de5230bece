// Cloth with holes in it, such as lace and net.
#pragma once

#include "texturing/appearance.hpp"

namespace toile {

bool is_openwork(const ClothSurface& surface);

/// The share of rays that the cloth stops at a point of its flat pattern.
float opacity_at(const ClothSurface& surface, Vec2f flat);

}  // namespace toile
