// The light that the set's glass and polished metal throw on other things. A photon starts at a point of one of them,
// with the light that a shadow ray finds there, so none is wasted on the rest of the scene. The photons are kept as
// several maps, of which a path asks one: Knaus and Zwicker 2011, "Progressive Photon Mapping: A Probabilistic
// Approach", with the radii held.
#pragma once

#include "render/path/bsdf.hpp"
#include "render/path/photon_map.hpp"
#include "render/scene/scene.hpp"

namespace toile {

/// Below this a reflection is a picture, and keeps its detail.
inline constexpr float kMirrorRoughness = 0.25F;

inline bool is_mirror(const Material& material) {
  return material.kind == Material::Kind::metal && material.roughness <= kMirrorRoughness;
}

/// A garment's buttons and zips are too small to count.
bool casts_caustics(const RenderSurface& surface);

class Caustics {
 public:
  Caustics(const RenderScene& scene, const Lights& lights, YawRotation turn, int photons);

  /// What the photons of one map, chosen by `random`, send towards the viewer.
  Vec3f radiance(Vec3f point, const Basis& frame, const Bsdf& bsdf, float random) const {
    Vec3f sum;
    maps_[static_cast<int>(random * kMaps)].gather(
        point, frame.z, [&](Vec3f from, Vec3f light) { sum += light * bsdf.f_cos(frame.to_local(from)); });
    return sum;
  }

 private:
  static constexpr int kMaps = 16;

  std::array<PhotonMap, kMaps> maps_;
};

}  // namespace toile
