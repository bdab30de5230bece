// From a hit to a shading frame and a BSDF. Rays leave from the point of Hanika 2021, "Hacking the Shadow Terminator"
// (Ray Tracing Gems II, chapter 4).
#pragma once

#include "render/path/bsdf.hpp"
#include "render/scene/surface.hpp"
#include "render/scene/tracer.hpp"

namespace toile {

/// A ray's hit, ready to scatter. Normals point to the side that the ray came from.
struct SurfaceInteraction {
  /// `spread` is the width of a pixel at the hit. With `Detail::mean` cloth is plain and gloss is blurred, so that
  /// reflected suns make no fireflies.
  SurfaceInteraction(const RenderSurface& surface, const Hit& hit, Vec3f direction, float spread, Detail detail);

  const Material* material;
  bool on_front;
  Vec3f near_origin, far_origin;  ///< where rays leave, on this side and through the surface
  Basis frame;
  Bsdf bsdf;

 private:
  void meet_yarn(const RenderSurface& surface, const Hit& hit, Vec3f direction, float spread, Detail detail);
};

}  // namespace toile
