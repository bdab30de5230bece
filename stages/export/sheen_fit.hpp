// glTF's layers (matte, GGX highlight, "Charlie" sheen) fitted to a cloth's mean reflectance. They are the same in
// every direction of the cloth, so a satin's or a corduroy's grain is averaged away.
#pragma once

#include "texturing/appearance.hpp"

namespace toile {

/// The colours are per unit of the cloth's albedo from above, so that they serve for a print too.
struct SheenFit {
  Vec3f matte{1, 1, 1}, sheen;
  float specular = 0;  ///< of a dielectric's usual 4%
  float roughness = 1, sheen_roughness = 0.5F;
};

SheenFit fit_sheen(const ClothSurface& cloth);

}  // namespace toile
