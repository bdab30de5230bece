// Recolouring after the fact. A fabric of several colours becomes shades of one.
#pragma once

#include "texturing/hits.hpp"

namespace toile {

/// What dyeing needs to know of a cloth, as seen from above in uniform light.
struct Undyed {
  Vec3f albedo;
  float contrast = 0;  ///< the standard deviation of its luminance over the cloth, as a share of the mean
};

/// Makes the mean albedo `target`. The texture is carried by the luminance, and the sheen, which has the light's colour
/// and not the dye's, by the channel that the old dye absorbs most.
inline Tint dye(const Undyed& cloth, Vec3f target) {
  const Vec3f old = cloth.albedo;
  if (luminance(old) < 1e-4F) return {0, {}, {}, target};
  const int absorbed = old.x <= old.y && old.x <= old.z ? 0 : old.y <= old.z ? 1 : 2;
  const float white = lesser(old[absorbed], 0.25F * lesser(target.x, lesser(target.y, target.z)));
  // In pale cloth scattered light fills the hollows; and the bright texels must stay under 1, or they would be cut off.
  const float headroom = 1 / greater(greater(target.x, greater(target.y, target.z)), 1e-3F) - 1;
  const float textured = clamped(headroom / (1.5F * cloth.contrast + 1e-6F), 0.15F, 1.0F);
  Tint tint{0, (target - Vec3f{white, white, white}) * (textured / luminance(old)), {}, target * (1 - textured)};
  tint.gloss[absorbed] = textured * white / greater(old[absorbed], 1e-6F);
  return tint;
}

}  // namespace toile
