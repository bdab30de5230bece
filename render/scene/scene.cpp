#include "render/scene/scene.hpp"

#include <algorithm>
#include <numbers>

#include "core/colour.hpp"
#include "texturing/openwork.hpp"

namespace toile {
namespace {

bool has_holes(const Material& material) {
  return material.kind == Material::Kind::cloth && material.front != nullptr && is_openwork(*material.front);
}

float opacity_of(const Openwork& openwork, Vec2f flat) {
  if (openwork.pitch == 0) return 1 - openwork.share;
  // A hexagon's reach from the nearest centre of two rectangular lattices.
  constexpr float kRoot3 = std::numbers::sqrt3_v<float>;
  const auto reach = [&](float shift) {
    const float x = std::abs(std::remainder(flat.x / openwork.pitch + shift, 1.F));
    const float y = std::abs(std::remainder(flat.y / openwork.pitch + shift * kRoot3, kRoot3));
    return greater(2 * x, x + kRoot3 * y);
  };
  return square(lesser(reach(0), reach(0.5F))) < openwork.share ? 0 : 1;
}

/// A hole goes right through, so the face's map serves both sides.
std::function<float(const Hit&)> opacity_of(const RenderSurface& surface) {
  if (surface.openwork.share == 0 && std::ranges::none_of(surface.materials, has_holes)) return nullptr;
  return [&surface](const Hit& hit) {
    const Material& material =
        surface.materials[surface.material_of_face.empty() ? 0 : surface.material_of_face[hit.face]];
    if (material.kind != Material::Kind::cloth) return 1.F;
    const Triangle& face = surface.faces[hit.face];
    const Vec2f flat =
        surface.flat[face[0]] * (1 - hit.u - hit.v) + surface.flat[face[1]] * hit.u + surface.flat[face[2]] * hit.v;
    // Sheer cloth is denser where it is doubled or rolled.
    const float through = 1 - opacity_of(surface.openwork, flat);
    return opacity_at(*material.front, flat) * (1 - (material.opaque ? square(square(through)) : through));
  };
}

std::vector<Triangles> triangles_of(const std::vector<RenderSurface>& surfaces) {
  std::vector<Triangles> all;
  all.reserve(surfaces.size());
  for (const RenderSurface& surface : surfaces)
    all.push_back({surface.points, surface.faces, opacity_of(surface), surface.plies.get()});
  return all;
}

Vec3f direct_irradiance(const Lights& lights, Vec3f point, Vec3f normal) {
  Vec3f sum = lights.environment.irradiance(YawRotation::by(lights.rotation).undo(normal));
  for (const Lamp& lamp : lights.lamps) {
    for (const Vec2f at : {Vec2f{0.25F, 0.25F}, {0.75F, 0.25F}, {0.25F, 0.75F}, {0.75F, 0.75F}}) {
      const LightSample light = lamp.sample(point, at);
      sum += light.value * (greater(dot(light.direction, normal), 0.F) / 4);
    }
  }
  return sum;
}

}  // namespace

Lights::Lights(const LightRig& rig, const Floor& ground)
    : environment(rig.environment, ground.present),
      lamps(rig.lamps.begin(), rig.lamps.end()),
      floor(ground),
      rotation(radians(rig.rotation_deg)),
      follows_camera(rig.follows_camera) {}

YawRotation Lights::turn_for(Vec3f towards_camera) const {
  return YawRotation::by(rotation + (follows_camera ? std::atan2(towards_camera.x, towards_camera.z) : 0));
}

Vec3f Lights::white_card(Vec3f point, Vec3f facing) const {
  constexpr float kHeadroom = 1.7F;  // how much brighter than the card any other side may come out
  Vec3f from_floor;
  for (int i = 0; floor.present && i < 8; ++i) {
    const Vec3f beside = Vec3f{point.x, 0, point.z} + compass_direction(45 * i, 0) * point.y;
    from_floor += direct_irradiance(*this, beside, {0, 1, 0}) * floor.albedo / 8;
  }
  const auto card = [&](Vec3f normal) {
    return (direct_irradiance(*this, point, normal) + from_floor * ((1 - normal.y) / 2)) / kPiF;
  };
  const Vec3f front = card(facing);
  Vec3f brightest = front;
  for (int i = 0; i < 24; ++i) {
    const Vec3f other = card(compass_direction(30 * i, i < 12 ? 0 : 40));
    if (luminance(other) > luminance(brightest)) brightest = other;
  }
  if (!(luminance(brightest) > 1e-12F)) return {1, 1, 1};
  return front + brightest * greater(1 / kHeadroom - luminance(front) / luminance(brightest), 0.F);
}

RenderScene::RenderScene(std::vector<RenderSurface> all) : surfaces(std::move(all)), tracer(triangles_of(surfaces)) {
  for (const RenderSurface& surface : surfaces) {
    garments = greater(garments, surface.garment + 1);
    for (const Material& material : surface.materials) has_glass = has_glass || material.kind == Material::Kind::glass;
  }
}

}  // namespace toile
