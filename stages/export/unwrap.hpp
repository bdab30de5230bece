// A surface of the renderer's, as a rasterizer wants it: faces sorted by material, and the cloth's on one texture.
#pragma once

#include <optional>

#include "render/scene/surface.hpp"
#include "stages/export/atlas.hpp"

namespace toile {

struct Unwrapped {
  struct Part {
    Material material;  ///< all the cloth is one part, with its first panel's material
    std::vector<Triangle> faces;
  };
  struct Tangent {
    Vec3f weft;
    float sense;  ///< the warp is this times normal × weft
  };

  std::vector<Part> parts;

  // Empty where there is no cloth.
  std::optional<Atlas> atlas;
  std::vector<const ClothSurface*> cloth_of_piece;
  std::vector<Vec2f> uv;  ///< from the top left corner
  std::vector<Tangent> tangents;
};

std::vector<Unwrapped::Part> parts_of(const RenderSurface& surface);

Unwrapped unwrap(const RenderSurface& surface, int pixels);

inline const Material& material_of(const RenderSurface& surface, std::size_t face) {
  return surface.materials[surface.material_of_face.empty() ? 0 : surface.material_of_face[face]];
}

}  // namespace toile
