#include "render/path/shading.hpp"

#include "render/path/fibres.hpp"
#include "render/path/stitching.hpp"
#include "render/scene/wrinkle_map.hpp"

namespace toile {
namespace {

constexpr float kBlurredRoughness = 0.55F;

struct FaceBarycentrics {
  Triangle index;
  Vec3f weight;

  template <class T>
  T blend(const std::vector<T>& values) const {
    return values[index[0]] * weight.x + values[index[1]] * weight.y + values[index[2]] * weight.z;
  }
};

/// Up to where the vertex normals say that the curved surface lies, so that a face's neighbours cast no stepped
/// shadow on it (Hanika 2021).
Vec3f terminator_offset(const RenderSurface& surface, const FaceBarycentrics& corners, Vec3f point, Vec3f side) {
  Vec3f lift;
  for (int k = 0; k < 3; ++k) {
    const Vec3f normal = surface.normals[corners.index[k]];
    const float depth = dot(surface.points[corners.index[k]] - point, normal);
    lift += normal * (depth * dot(normal, side) > 0 ? depth * corners.weight[k] : 0);
  }
  return lift;
}

/// Tilts the normal by the relief of seams and hems.
StitchRelief add_relief(const RenderSurface& surface, const FaceBarycentrics& corners, Vec3f edge1, Vec3f edge2,
                        Vec3f& normal) {
  const SeamCoordinates &a = surface.margins[corners.index[0]], &b = surface.margins[corners.index[1]],
                        &c = surface.margins[corners.index[2]];
  if (lesser(a.seam.x, a.hem.x) >= SeamCoordinates::kNone) return {};
  const Vec3f w = corners.weight;
  const StitchRelief relief = relief_at(
      {a.seam * w.x + b.seam * w.y + c.seam * w.z, a.hem * w.x + b.hem * w.y + c.hem * w.z}, surface.needlework);
  const Vec3f area = cross(edge1, edge2), across1 = cross(edge2, area), across2 = cross(area, edge1);
  const auto rise = [&](Vec2f slope, Vec2f step1, Vec2f step2) {
    if (slope == Vec2f{}) return Vec3f{};
    return normalized(across1 * step1.x + across2 * step2.x) * slope.x +
           normalized(across1 * step1.y + across2 * step2.y) * slope.y;
  };
  normal = normalized(normal - rise(relief.seam_slope, b.seam - a.seam, c.seam - a.seam) -
                      rise(relief.hem_slope, b.hem - a.hem, c.hem - a.hem));
  return relief;
}

/// Tilts the normal, and gives the fade.
float add_wrinkles(const RenderSurface& surface, const FaceBarycentrics& corners, Vec3f edge1, Vec3f edge2,
                   bool on_front, Vec3f& normal) {
  const auto [a, b, c] = corners.index;
  if (!surface.wrinkles || !surface.wrinkles->covers(a)) return 0;
  const Wrinkle wrinkle = surface.wrinkles->at(a, corners.blend(surface.flat));
  const Vec3f area = cross(edge1, edge2);
  const Vec3f rise = cross(area, edge1 * dot(wrinkle.slope, surface.flat[c] - surface.flat[a]) -
                                     edge2 * dot(wrinkle.slope, surface.flat[b] - surface.flat[a])) /
                     (norm2(area) + 1e-30F);
  normal = normalized(normal - rise * ((on_front ? 1 : -1) / greater(norm(rise), 1.F)));
  return on_front ? wrinkle.fade : 0;
}

/// x along the weft and y along the warp.
Basis grain_frame(const RenderSurface& surface, const Triangle& face, Vec3f edge1, Vec3f edge2, Vec3f normal) {
  const Vec2f step1 = surface.flat[face[1]] - surface.flat[face[0]];
  const Vec2f step2 = surface.flat[face[2]] - surface.flat[face[0]];
  const float sense = std::copysign(1.F, cross(step1, step2));
  const Vec3f weft = (edge1 * step2.y - edge2 * step1.y) * sense, warp = (edge2 * step1.x - edge1 * step2.x) * sense;
  const Vec3f y = normalized(warp - normal * dot(warp, normal)), x = cross(y, normal);
  if (norm2(y) < 0.5F) return Basis::around(normal);
  return {dot(x, weft) < 0 ? -x : x, y, normal};
}

}  // namespace

[[gnu::noinline]] void SurfaceInteraction::meet_yarn(const RenderSurface& surface, const Hit& hit, Vec3f direction,
                                                     float spread, Detail detail) {
  constexpr float kPassesThrough = 0.05F;
  const PlyCurves& plies = *surface.plies;
  const FibrePoint at = fibres_at(plies, hit, detail == Detail::full ? spread : 1);
  material = &surface.materials[at.colour];
  on_front = true;
  const Vec3f clear = at.outward * (1.03F * at.radius + 1e-6F * norm(at.centre));
  near_origin = at.centre + clear;
  far_origin = at.centre - clear;
  const Vec3f along = normalized(at.fibre - at.normal * dot(at.fibre, at.normal));
  frame = norm2(along) > 0.5F ? Basis{along, cross(at.normal, along), at.normal} : Basis::around(at.normal);
  const Vec3f colour = material->colour * ((1 - kPassesThrough) * at.shade);
  if (detail == Detail::full) {
    bsdf.set_fibres(colour, plies.look.sheen, plies.look.roughness, frame.to_local(-direction));
  } else {
    bsdf.set_diffuse(colour);
  }
  bsdf.transmittance = material->colour * kPassesThrough;
}

[[gnu::flatten]] SurfaceInteraction::SurfaceInteraction(const RenderSurface& surface, const Hit& hit, Vec3f direction,
                                                        float spread, Detail detail)
    : material(&surface.materials[surface.material_of_face.empty() ? 0 : surface.material_of_face[hit.face]]) {
  if (surface.plies) {
    meet_yarn(surface, hit, direction, spread, detail);
    return;
  }
  const FaceBarycentrics corners{surface.faces[hit.face], {1 - hit.u - hit.v, hit.u, hit.v}};
  const Vec3f first = surface.points[corners.index[0]];
  const Vec3f edge1 = surface.points[corners.index[1]] - first, edge2 = surface.points[corners.index[2]] - first;
  const Vec3f point = first + edge1 * hit.u + edge2 * hit.v;
  Vec3f side = normalized(cross(edge1, edge2)), normal = normalized(corners.blend(surface.normals));
  if (norm2(side) < 0.5F) side = -direction;
  const float facing = dot(side, direction);
  on_front = facing < 0;
  side *= -std::copysign(1.F, facing);
  const float agreement = dot(normal, side);
  normal = std::abs(agreement) > 0.05F ? normal * std::copysign(1.F, agreement) : side;

  // Clear of the face by more than the rounding of its corners.
  const float size = std::abs(first.x) + std::abs(first.y) + std::abs(first.z) + std::sqrt(norm2(edge1) + norm2(edge2));
  const Vec3f clearance = side * (2e-6F * size);
  near_origin = point + clearance;
  far_origin = point - clearance;
  if (detail == Detail::full && material->kind != Material::Kind::glass) {
    near_origin += terminator_offset(surface, corners, point, side);
  }

  if (material->kind == Material::Kind::cloth) {
    const bool in_full = detail == Detail::full;
    const float fade = in_full ? add_wrinkles(surface, corners, edge1, edge2, on_front, normal) : 0;
    const StitchRelief relief =
        in_full && !surface.margins.empty() ? add_relief(surface, corners, edge1, edge2, normal) : StitchRelief{};
    frame = in_full ? grain_frame(surface, corners.index, edge1, edge2, normal) : Basis::around(normal);
    if (relief.on_thread) {
      bsdf.set_diffuse(material->colour);
      return;
    }
    const float footprint = spread / std::sqrt(greater(std::abs(facing), 0.05F));
    bsdf.set_cloth(on_front ? *material->front : *material->back, corners.blend(surface.flat), footprint,
                   frame.to_local(-direction), detail, relief.shade);
    if (fade > 0) bsdf.fade(fade);
    bsdf.transmittance *= material->opaque ? 0 : 1 / relief.layers;
    return;
  }
  frame = Basis::around(normal);
  const float roughness = greater(material->roughness, detail == Detail::full ? 0 : kBlurredRoughness);
  if (material->kind == Material::Kind::metal) {
    bsdf.set_metal(material->colour, roughness, frame.to_local(-direction));
  } else if (material->kind == Material::Kind::glossy && detail == Detail::full) {
    bsdf.set_glossy(material->colour, roughness, material->ior, frame.to_local(-direction));
  } else {
    bsdf.set_diffuse(material->colour);
  }
}

}  // namespace toile
