#include "texturing/openwork.hpp"

#include "texturing/cloth_surface.hpp"

namespace toile {

bool is_openwork(const ClothSurface& surface) {
  return surface.material.maps && surface.material.maps->opacity().mean().rgb.x < 0.9995F;
}

float opacity_at(const ClothSurface& surface, Vec2f flat) {
  if (!surface.material.maps || !(norm2(flat) < 1e6F)) return 1;
  const Vec2f on_cloth = surface.covering.on_cloth(flat);
  // Unfiltered: the pixel's own samples average the holes.
  return surface.material.maps->opacity().at({on_cloth.x * surface.mirror, on_cloth.y}, 0).rgb.x;
}

}  // namespace toile
