// A path tracer with multiple importance sampling. Caustics come from photons, on what the camera sees directly or by
// way of mirrors and glass. After a further bounce, glass lets light straight through and gloss is blurred.
//
// Sources: Veach 1997, "Robust Monte Carlo Methods for Light Transport Simulation", §9.2; Pharr, Jakob and Humphreys
// 2023, "Physically Based Rendering", 4th edition, §13.4.
#pragma once

#include "render/path/sampler.hpp"
#include "render/scene/camera.hpp"
#include "render/scene/scene.hpp"

namespace toile {

struct Background {
  enum class Kind { backdrop, environment, transparent, colour };

  Kind kind = Kind::backdrop;
  Vec3f colour{0.74F, 0.73F, 0.71F};
};

/// What one camera ray brings back: a surface, or else the background and the shadow on it.
struct PathResult {
  const RenderSurface* surface = nullptr;
  Vec3f radiance;
  float direct = 0;  ///< the luminance of what came straight from a light, or through mirrors and glass
  Vec3f albedo, normal;
  float depth = 0;
  Vec3f floor_lit, floor_unshadowed;
  Vec3f floor_caustic;  ///< not counted in `floor_lit`
};

/// The first pairs of a path's numbers are the pixel's and the lens's.
inline constexpr int kPixelPair = 0, kLensPair = 1;

inline constexpr int kDefaultPhotons = 1 << 21;

class Caustics;

class Integrator {
 public:
  /// `white_card` is the meter's reading, to which the backdrop is lit. Photons are sent only if the set has glass or a
  /// mirror.
  Integrator(const RenderScene& whole_scene, const Lights& lights, const Camera& viewer, const Background& behind,
             Vec3f white_card, int bounces, int photons = kDefaultPhotons);

  PathResult trace(const Ray& ray, const Hit& hit, const Sampler& sampler) const;

  const RenderScene& scene;
  const Camera& camera;
  const Background background;
  const Vec3f white;

 private:
  struct PathState;

  const Lights& lights_;
  YawRotation turn_;
  int bounces_;
  std::shared_ptr<const Caustics> caustics_;  ///< or none
};

}  // namespace toile
