// How a surface scatters, in a frame whose z is the normal on the viewer's side. Rough metal scatters once between its
// facets, so it is a little too dark. Glass is not here: it is smooth, and the path follows it directly.
#pragma once

#include <optional>

#include "core/colour.hpp"
#include "lighting/directions.hpp"
#include "texturing/appearance.hpp"

namespace toile {

struct Scattered {
  Vec3f light, weight;  ///< weight is f·cos / pdf
  float pdf = 0;
};

inline Vec3f lambertian_direction(Vec2f random) {
  const Vec2f disc = in_disc(random);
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

  bool is_lambertian() const { return !cloth_ && gloss_chance_ == 0; }
  bool is_broad() const { return cloth_ ? cloth_->is_broad() : gloss_chance_ == 0; }
  Vec3f albedo() const { return cloth_ ? cloth_->albedo() * shade_ : diffuse_ + specular_; }

  Vec3f f_cos(Vec3f light) const {
    return is_lambertian() ? diffuse_ * (greater(light.z, 0.F) / kPiF) : shaped_f_cos(light);
  }
  float pdf(Vec3f light) const { return is_lambertian() ? greater(light.z, 0.F) / kPiF : shaped_pdf(light); }
  Scattered sample(Vec2f random) const {
    if (!is_lambertian()) return shaped_sample(random);
    const Vec3f light = lambertian_direction(random);
    return {light, diffuse_, light.z / kPiF};
  }

  /// The share that passes through, diffusely.
  Vec3f transmittance;

 private:
  Vec3f shaped_f_cos(Vec3f light) const;
  float shaped_pdf(Vec3f light) const;
  Scattered shaped_sample(Vec2f random) const;

  Vec3f diffuse_, specular_, view_;
  float alpha_ = 1, gloss_chance_ = 0, shade_ = 1;
  std::optional<ClothPoint> cloth_;
};

/// The share of unpolarised light reflected by smooth glass; `eta` is the far side's index over the near side's.
float glass_reflectance(float cosine, float eta);

}  // namespace toile
