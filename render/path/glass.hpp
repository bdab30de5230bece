// Smooth glass. A pane, whose faces are parallel, does not turn light, so a shadow ray may go straight through it.
#pragma once

#include "render/path/shading.hpp"
#include "render/scene/scene.hpp"

namespace toile {

inline constexpr int kMostGlassCrossings = 32;

/// How much light goes straight through one face.
Vec3f through_glass(const SurfaceInteraction& at, Vec3f direction);

struct GlassScattering {
  Ray ray;
  Vec3f tint{1, 1, 1};
  bool reflected = false, totally = false;
};

/// Reflects or refracts, as often as Fresnel's equations say.
GlassScattering scatter_at_glass(const SurfaceInteraction& at, Vec3f direction, float random);

/// Follows a ray's crossings, to tell a pane from a lens.
class GlassPassage {
 public:
  /// Whether the ray now leaves a piece of glass by a face that is not parallel to the one it entered by.
  bool is_turned_by(const SurfaceInteraction& at) {
    const bool turned = !at.on_front && entry_ != Vec3f{} && norm2(at.frame.z - entry_) > square(0.01F);
    entry_ = at.on_front ? at.frame.z : Vec3f{};
    return turned;
  }

 private:
  Vec3f entry_;
};

/// Lenses either cast a shadow, which photons then light, or are taken for panes.
enum class Lenses { kShade, kPass };

/// The share of light that gets along a shadow ray.
Vec3f transmittance(const RenderScene& scene, Ray shadow, Lenses lenses);

}  // namespace toile
