// Cloth known only by maps: a diffuse body, a GGX highlight and the sheen of Estevez and Kulla (2017), each scaled by
// what the ones above it let through. Unlike a BTF it has no shadowing between yarns, and it simply tiles.
//
// Sources: Walter et al. 2007, "Microfacet Models for Refraction through Rough Surfaces", §5.2; Estevez and Kulla 2017,
// "Production Friendly Microfacet Sheen BRDF"; Neubelt and Pettineo 2013, "Crafting a Next-Gen Material Pipeline for
// The Order: 1886"; Dupuy and Benyoub 2023, "Sampling Visible GGX Normals with Spherical Caps".
#pragma once

#include "texturing/colour/dye.hpp"
#include "texturing/hits.hpp"
#include "texturing/image_texture.hpp"

namespace toile {

struct ClothMaps {
  ImageTexture colour{Vec3f{0.5F, 0.5F, 0.5F}};
  ImageTexture normal{Vec3f{0.5F, 0.5F, 1}};  ///< (n + 1) / 2, with y up the image
  ImageTexture roughness{Vec3f{0.7F, 0.7F, 0.7F}};
  ImageTexture metalness{Vec3f{}};
  float specular = 0.04F;  ///< the reflectance at normal incidence
  float sheen = 0.3F;
  ImageTexture opacity{Vec3f{1, 1, 1}};  ///< 0 in the holes of lace or net
};

void write_cloth_maps(const Path& file, const ClothMaps& maps);
ClothMaps read_cloth_maps(const Path& file);

/// Its functions mean what BtfLookup's do.
class MapCloth {
 public:
  explicit MapCloth(ClothMaps maps);

  /// Gives the albedo, which is a little high where the normal leans far over.
  Vec3f locate(Vec2f at, float footprint, Vec3f view, MapHit& hit) const;
  static Vec3f reflectance(const MapHit& hit, Vec3f light);
  /// The direction may be below the horizon, and is then of no use.
  static Vec3f sample(const MapHit& hit, Vec2f random);
  static float pdf(const MapHit& hit, Vec3f light);

  const Undyed& undyed() const { return undyed_; }
  const ImageTexture& opacity() const { return maps_.opacity; }

 private:
  static constexpr int kSteps = 16;

  Vec3f albedos_at(float cosine, float roughness) const;

  ClothMaps maps_;
  /// By the view's cosine and the roughness: the highlight's albedo as x · F0 + y, and the sheen's as z.
  std::array<std::array<Vec3f, kSteps + 1>, kSteps + 1> albedos_;
  Undyed undyed_;
};

}  // namespace toile
