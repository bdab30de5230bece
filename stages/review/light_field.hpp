// Surface light fields (Wood et al. 2000, "Surface Light Fields for 3D Photography"): what the path tracer sends from
// each vertex towards a camera that goes round the figure, over the surface's own colour. The environment turns with
// the camera if the job's does. A reflection sharper than the gaps between the directions is blurred.
#pragma once

#include <functional>

#include "render/path/integrator.hpp"

namespace toile::review {

inline constexpr int kFieldAzimuths = 16;

/// Each brightness is a byte, with 16 steps to a doubling and 1 at 192.
struct FieldVertex {
  std::array<std::uint8_t, kFieldAzimuths> green{};  ///< from +Z towards +X
  std::uint8_t red = 0, blue = 0;                    ///< over the green
  std::uint8_t rise = 0;                             ///< from a radian higher, over that from the level
  std::uint8_t side = 0;                             ///< 255 if it is the front that is seen, 128 the back, 0 neither
};

/// The colour that the page gives a hit on its own meshes.
using PageColour = std::function<Vec3f(const Hit&)>;

struct FieldScene {
  const RenderScene& traced;
  const Lights& lights;
  Vec3f gain;  ///< to the display's white
  int bounces, photons;
  Bounds<Vec3f> figure;
};

/// For each of `shown`.
std::vector<std::vector<FieldVertex>> bake_light_field(const FieldScene& scene, const std::vector<RenderSurface>& shown,
                                                       const PageColour& colour, int paths);

}  // namespace toile::review
