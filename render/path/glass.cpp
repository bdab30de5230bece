#include "render/path/glass.hpp"

namespace toile {

Vec3f through_glass(const SurfaceInteraction& at, Vec3f direction) {
  const float reflected = fresnel_dielectric(std::abs(dot(direction, at.frame.z)), at.material->ior);
  return (at.on_front ? at.material->colour : Vec3f{1, 1, 1}) * (1 - reflected);
}

GlassScattering scatter_at_glass(const SurfaceInteraction& at, Vec3f direction, float random) {
  const Vec3f normal = at.frame.z;
  const float cosine = clamped(-dot(direction, normal), 1e-3F, 1.F);
  const float eta = at.on_front ? at.material->ior : 1 / at.material->ior, reflected = fresnel_dielectric(cosine, eta);
  if (random < reflected)
    return {{at.near_origin, normalized(direction + normal * (2 * cosine))}, {1, 1, 1}, true, reflected == 1};
  const float inside = std::sqrt(greater(1 - (1 - square(cosine)) / square(eta), 0.F));
  return {{at.far_origin, normalized(direction / eta + normal * (cosine / eta - inside))},
          at.on_front ? at.material->colour : Vec3f{1, 1, 1}};
}

Vec3f transmittance(const RenderScene& scene, Ray shadow, Lenses lenses) {
  Vec3f passed{1, 1, 1};
  if (!scene.has_glass) return scene.tracer.blocked(shadow) ? Vec3f{} : passed;
  GlassPassage passage;
  for (int crossing = 0; crossing < kMostGlassCrossings; ++crossing) {
    const Hit hit = scene.tracer.first_hit(shadow);
    if (!hit) return passed;
    const SurfaceInteraction at(scene.surfaces[hit.surface], hit, shadow.direction, 1, Detail::mean);
    if (at.material->kind != Material::Kind::glass || (passage.is_turned_by(at) && lenses == Lenses::kShade)) break;
    passed *= through_glass(at, shadow.direction);
    shadow = {at.far_origin, shadow.direction, greater(shadow.reach - hit.distance, 0.F)};
  }
  return {};
}

}  // namespace toile
