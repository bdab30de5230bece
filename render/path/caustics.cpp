#include "render/path/caustics.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "render/path/glass.hpp"
#include "render/path/sampler.hpp"

namespace toile {
namespace {

/// Sends photons from one surface.
class PhotonSource {
 public:
  PhotonSource(const RenderScene& scene, const Lights& lights, YawRotation turn, int surface)
      : scene_(scene), lights_(lights), turn_(turn), index_(surface) {
    const RenderSurface& caster = scene.surfaces[surface];
    double area = 0;
    for (const auto& [a, b, c] : caster.faces)
      areas_.push_back(area +=
                       norm(cross(caster.points[b] - caster.points[a], caster.points[c] - caster.points[a])) / 2);
  }

  /// With the power of all the light that the surface turns.
  std::optional<Photon> send(const Sampler& sampler) const {
    const RenderSurface& caster = scene_.surfaces[index_];
    const Vec2f random = sampler(kPlace);
    const double drawn = random.x * areas_.back();
    const auto face = std::ranges::upper_bound(areas_, drawn) - areas_.begin();
    if (face == std::ssize(areas_)) return {};
    const double before = face == 0 ? 0 : areas_[face - 1];
    const auto reach = static_cast<float>(std::sqrt((drawn - before) / (areas_[face] - before)));
    const Hit start{index_, static_cast<int>(face), 0, reach * (1 - random.y), reach * random.y};
    const auto [a, b, c] = caster.faces[face];
    Vec3f side = normalized(cross(caster.points[b] - caster.points[a], caster.points[c] - caster.points[a]));
    const int sides = is_mirror(caster.materials[0]) ? 2 : 1;
    if (sides == 2 && sampler(kChoices).x < 0.5F) side = -side;
    const LightSample light =
        light_on(SurfaceInteraction(caster, start, -side, 1, Detail::mean).near_origin, side, sampler);
    if (!(luminance(light.value) > 0)) return {};
    return follow(start, -light.direction, light.value * static_cast<float>(sides * areas_.back()), sampler);
  }

 private:
  enum Pair { kPlace, kLight, kChoices, kScatter };

  /// One of the lamps or the sky, drawn by what it gives. Its value is the irradiance.
  LightSample light_on(Vec3f point, Vec3f normal, const Sampler& sampler) const {
    LightSample chosen;
    float total = 0, pick = sampler(kChoices).y;
    const auto offer = [&](LightSample light) {
      const float size = luminance(light.value) * dot(light.direction, normal);
      const bool under_floor = lights_.floor.present && point.y + light.direction.y * light.distance < 0;
      if (!(size > 0) || under_floor) return;
      const float chance = size / (total += size);
      if (pick < chance) chosen = light;
      pick = lesser(pick < chance ? pick / chance : (pick - chance) / (1 - chance), 0.9999999F);
    };
    for (const Lamp& lamp : lights_.lamps) offer(lamp.sample(point, sampler(kLight)));
    if (!lights_.environment.is_black()) {
      const EnvironmentSample sky =
          lights_.environment.sample(Environment::table_for(turn_.undo(normal)), sampler(kLight));
      if (sky.pdf > 0) offer({turn_.apply(sky.direction), kFarAway, sky.radiance / sky.pdf});
    }
    if (total == 0) return {};
    chosen.value *= transmittance(scene_, {point, chosen.direction, chosen.distance}, Lenses::kShade) *
                    (total / luminance(chosen.value));
    return chosen;
  }

  std::optional<Photon> follow(Hit hit, Vec3f direction, Vec3f power, const Sampler& sampler) const {
    GlassPassage passage;
    bool turned = false;
    for (int step = 0; step < kMostGlassCrossings; ++step) {
      const RenderSurface& surface = scene_.surfaces[hit.surface];
      const bool turns = casts_caustics(surface);
      const SurfaceInteraction at(surface, hit, direction, 1, turns ? Detail::full : Detail::mean);
      if (!turns) return turned ? std::optional(Photon{at.near_origin, at.frame.z, -direction, power}) : std::nullopt;
      Ray ray;
      if (at.material->kind == Material::Kind::glass) {
        const GlassScattering next = scatter_at_glass(at, direction, sampler(kScatter + step).x);
        turned = turned || next.reflected || passage.is_turned_by(at);
        if (!turned && !at.on_front) return {};  // through a pane: shadow rays find this light
        ray = next.ray, power *= next.tint;
      } else {
        const BsdfSample next = at.bsdf.sample(sampler(kScatter + step));
        if (!(next.pdf > 0)) return {};
        ray = {at.near_origin, at.frame.to_world(next.light)}, power *= next.weight, turned = true;
      }
      direction = ray.direction;
      if (lights_.floor.present && direction.y < 0 && ray.origin.y > 0) ray.reach = ray.origin.y / -direction.y;
      hit = scene_.tracer.first_hit(ray);
      if (hit) continue;
      if (!turned || !(ray.reach < 1e3F)) return {};
      return Photon{ray.origin + direction * ray.reach, {0, 1, 0}, -direction, power};
    }
    return {};
  }

  const RenderScene& scene_;
  const Lights& lights_;
  YawRotation turn_;
  int index_;
  std::vector<double> areas_;  ///< cumulative
};

}  // namespace

bool casts_caustics(const RenderSurface& surface) {
  return surface.garment < 0 && !surface.faces.empty() && surface.materials.size() == 1 &&
         (surface.materials[0].kind == Material::Kind::glass || is_mirror(surface.materials[0]));
}

Caustics::Caustics(const RenderScene& scene, const Lights& lights, YawRotation turn, int photons) {
  std::vector<PhotonSource> sources;
  for (int surface = 0; surface < std::ssize(scene.surfaces); ++surface) {
    if (casts_caustics(scene.surfaces[surface])) sources.emplace_back(scene, lights, turn, surface);
  }
  // Each gets as many, and sizes its own, or a shop window would starve a glass beside it.
  const int count = greater(photons / (kMaps * greater(static_cast<int>(sources.size()), 1)), 256);
  const SampleTable table(count, 0);
  parallel_for(kMaps, 1, [&](int map) {
    std::vector<Photon> all;
    for (const PhotonSource& source : sources) {
      std::vector<Photon> own;
      for (int i = 0; i < count; ++i) {
        std::optional<Photon> photon = source.send(Sampler(table, map, i));
        if (!photon || !is_finite(photon->power)) continue;
        photon->power *= 1.F / static_cast<float>(count);
        own.push_back(*photon);
      }
      std::ranges::copy(PhotonMap(std::move(own)).with_radii(), std::back_inserter(all));
    }
    maps_[map] = PhotonMap(std::move(all));
  });
}

}  // namespace toile
