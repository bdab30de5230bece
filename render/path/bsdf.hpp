// How a surface scatters, in a frame whose z is the normal on the viewer's side. Rough metal scatters once between its
// facets, so it is a little too dark. Glass is not here: it is smooth, and the path follows it directly.
//
// GGX is from Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces", §5.2, with the
// height-correlated masking of Heitz 2014, "Understanding the Masking-Shadowing Function in Microfacet-Based BRDFs",
// and the Fresnel term of Schlick 1994. Sampling is by Dupuy and Benyoub 2023, "Sampling Visible GGX Normals with
// Spherical Caps". `view` and `light` are pbrt's wo and wi.
#pragma once

#include <optional>

#include "core/colour.hpp"
#include "lighting/directions.hpp"
#include "texturing/appearance.hpp"

namespace toile {

struct BsdfSample {
  Vec3f light, weight;  ///< weight is f·cos / pdf
  float pdf = 0;
};

inline Vec3f sample_cosine_hemisphere(Vec2f random) {
  const Vec2f disc = sample_uniform_disc(random);
  return {disc.x, disc.y, std::sqrt(1 - random.x)};
}

/// Cloth, or a Lambertian base under an optional GGX lobe.
class Bsdf {
 public:
  void set_diffuse(Vec3f colour) { diffuse_ = colour; }
  void set_glossy(Vec3f colour, float roughness, float ior, Vec3f view);
  void set_metal(Vec3f colour, float roughness, Vec3f view);
  /// `shade` darkens the reflection, as the groove of a seam does.
  void set_cloth(const ClothSurface& surface, Vec2f flat, float footprint, Vec3f view, Detail detail, float shade);
  /// A ply whose fibres run along x. They mirror the share `sheen` of the light into a cone of this `width`.
  void set_fibres(Vec3f colour, float sheen, float width, Vec3f view);
  /// Bares this share of the white cores of a cloth's yarns.
  void fade(float share);

  bool is_lambertian() const { return !cloth_ && gloss_chance_ == 0 && !has_fibres_; }
  bool is_broad() const { return cloth_ ? cloth_->is_broad() : gloss_chance_ == 0; }
  Vec3f albedo() const { return cloth_ ? cloth_->albedo() * shade_ + diffuse_ : diffuse_ + specular_; }

  Vec3f f_cos(Vec3f light) const {
    return is_lambertian() ? diffuse_ * (greater(light.z, 0.F) / kPiF) : shaped_f_cos(light);
  }
  float pdf(Vec3f light) const { return is_lambertian() ? greater(light.z, 0.F) / kPiF : shaped_pdf(light); }
  BsdfSample sample(Vec2f random) const {
    if (!is_lambertian()) return shaped_sample(random);
    const Vec3f light = sample_cosine_hemisphere(random);
    return {light, diffuse_, light.z / kPiF};
  }

  /// The share that passes through, diffusely.
  Vec3f transmittance;

 private:
  Vec3f shaped_f_cos(Vec3f light) const;
  float shaped_pdf(Vec3f light) const;
  BsdfSample shaped_sample(Vec2f random) const;

  Vec3f diffuse_, specular_, view_;
  float alpha_ = 1, gloss_chance_ = 0, shade_ = 1;
  std::optional<ClothPoint> cloth_;
  bool has_fibres_ = false;
};

/// The share of unpolarised light reflected by smooth glass; `eta` is the far side's index over the near side's.
float fresnel_dielectric(float cosine, float eta);

}  // namespace toile
