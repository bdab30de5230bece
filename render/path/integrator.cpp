#include "render/path/integrator.hpp"

#include <algorithm>

#include "render/path/caustics.hpp"
#include "render/path/glass.hpp"

namespace toile {
namespace {

constexpr float kBlurringRoughness = 0.4F;  // above this a reflection is wider than the sky's cells
constexpr float kSurvival = 4;              // a path whose weight is under 1 / this plays Russian roulette
constexpr float kWorthABundle = 0.25F;      // the least weight of a bounce that is lit by one

float largest(Vec3f v) { return greater(v.x, greater(v.y, v.z)); }

/// The light sample's weight (Veach 1997, §9.2), leaning its way: those are well spread and already follow the cosine.
float power_heuristic(float light_pdf, float scatter_pdf) { return 1 / (1 + square(0.3F * scatter_pdf / light_pdf)); }

}  // namespace

/// One path, from the camera on.
struct Integrator::PathState {
  const Integrator& in;
  const Sampler& sampler;
  Ray ray;
  Vec3f weight{1, 1, 1}, radiance;
  int scatterings = 0;
  int guided = 0;  ///< total reflections, of which a ray that enters a pane by its edge has hundreds
  float travelled = 0;
  Detail detail = Detail::full;
  bool through_glass_only = true;
  bool sharp = true;  ///< the last surface shows the sky's detail

  /// How the ray was chosen, which decides how much of the light that it meets has been counted already.
  enum class Source { exact, shared, counted, floor } source = Source::exact;
  float pdf = 0, sky_rays = 1;
  bool splits = false;
  int table = 0;
  Vec3f floor_sky;
  /// Photons lit the last surface that was neither glass nor a mirror, so no light counts that those turn towards it.
  bool photon_lit = false;
  GlassPassage passage;
  Vec3f caustic;  ///< the part of `radiance` that photons last gave

  enum Use { light, scatter, choices };
  /// The two branches of a split path take their own halves of the first directions, and shifted numbers after those.
  int branch = -1;
  Vec2f random(Use use) const {
    const Vec2f drawn = sampler(kLensPair + 1 + 3 * (scatterings - 1) + use);
    if (branch < 0) return drawn;
    if (scatterings == 1 && use == scatter) return {drawn.x, lesser((drawn.y + branch) / 2, 1 - 0x1p-24F)};
    const float shifted = drawn.x + 0.5F * branch;
    return {shifted - std::floor(shifted), drawn.y};
  }

  float floor_distance(const Ray& along) const {
    const bool meets = in.lights_.floor.present && along.direction.y < 0 && along.origin.y > 0;
    return meets ? lesser(along.origin.y / -along.direction.y, 1e6F) : kFarAway;
  }

  Vec3f visibility(Ray shadow) const {
    if (floor_distance(shadow) < shadow.reach) return {};
    if (!in.scene.has_glass) return in.scene.tracer.blocked(shadow) ? Vec3f{} : Vec3f{1, 1, 1};
    return transmittance(in.scene, shadow, photon_lit ? Lenses::kShade : Lenses::kPass);
  }

  void gather_photons(Vec3f point, const Basis& frame, const Bsdf& bsdf) {
    photon_lit = in.caustics_ && detail == Detail::full;
    if (!photon_lit) return;
    caustic = weight * in.caustics_->radiance(point, frame, bsdf, random(choices).x);
    radiance += caustic;
  }

  /// Paper that is lit a little more behind the subject than at the edges.
  Vec3f background(Vec3f direction) const {
    if (in.background.kind == Background::Kind::environment) {
      return in.lights_.environment.radiance(in.turn_.undo(direction));
    }
    if (in.background.kind == Background::Kind::transparent) return {};
    if (in.background.kind == Background::Kind::colour) return in.background.colour;
    const Vec3f d = in.camera.frame().to_local(direction);
    const float half_frame = in.camera.pixel_angle() * greater(in.camera.width(), in.camera.height()) / 2;
    const float off_centre = (square(d.x) + 0.6F * square(d.y)) / greater(square(d.z * half_frame), 1e-12F);
    return in.background.colour * in.white * (0.7F + 0.34F / (1 + 0.7F * off_centre));
  }

  /// Weighs every lamp's light, and traces a shadow ray to one of them. Gives the sum without shadows.
  Vec3f sample_lamps(Vec3f origin, const Basis& frame, const Bsdf& bsdf, bool shared, Vec3f scale) {
    Vec3f unshadowed, chosen;
    Ray shadow;
    float total = 0, pick = random(choices).y;
    for (const Lamp& lamp : in.lights_.lamps) {
      const LightSample drawn = lamp.sample(origin, random(light));
      const Vec3f local = frame.to_local(drawn.direction);
      if (local.z <= 0 || largest(drawn.value) <= 0) continue;
      const float part = shared && drawn.pdf > 0 ? power_heuristic(drawn.pdf, bsdf.pdf(local)) : 1;
      const Vec3f value = drawn.value * bsdf.f_cos(local) * part;
      const float size = luminance(value);
      if (!(size > 0)) continue;
      unshadowed += value;
      total += size;
      const float chance = size / total;
      if (pick < chance) {
        chosen = value / size;
        shadow = {origin, drawn.direction, drawn.distance};
      }
      pick = lesser(pick < chance ? pick / chance : (pick - chance) / (1 - chance), 0.9999999F);
    }
    if (total > 0) radiance += scale * chosen * visibility(shadow) * total;
    return unshadowed;
  }

  Vec3f light_from(const EnvironmentSample& sky, const Basis& frame, const Bsdf& bsdf) const {
    const Vec3f local = frame.to_local(in.turn_.apply(sky.direction));
    const float light_pdf = sky.pdf * sky_rays;
    const float part = source == Source::shared ? power_heuristic(light_pdf, bsdf.pdf(local)) : 1;
    return (sharp ? in.lights_.environment.radiance(sky.direction) : sky.radiance) * bsdf.f_cos(local) *
           (part / light_pdf);
  }

  Vec3f sky_by_one_ray(Vec3f origin, const Basis& frame, const Bsdf& bsdf) const {
    const EnvironmentSample sky = in.lights_.environment.sample(table, random(light));
    const Vec3f direction = in.turn_.apply(sky.direction);
    if (dot(direction, frame.z) <= 0 || largest(sky.radiance) <= 0) return {};
    const Vec3f passed = visibility({origin, direction});
    return largest(passed) > 0 ? passed * light_from(sky, frame, bsdf) : Vec3f{};
  }

  /// The shadows' edges are most of a picture's noise, and a packet of rays costs little more than two. A material that
  /// is dear to look up is asked about one of the open rays, drawn by its light.
  Vec3f sky_by_a_bundle(Vec3f origin, const Basis& frame, const Bsdf& bsdf) const {
    const EnvironmentBundle skies =
        in.lights_.environment.sample_bundle(table, random(light), scatterings == 1 ? sampler.strata : 1);
    const float lowest = in.lights_.floor.present && origin.y > 0 ? 0 : -2;
    std::array<Tracer::Lanes, 3> directions;
    Tracer::Lanes open;
    for (int i = 0; i < kPacketSize; ++i) {
      const Vec3f direction = in.turn_.apply({skies.x[i], skies.y[i], skies.z[i]});
      directions[0][i] = direction.x;
      directions[1][i] = direction.y;
      directions[2][i] = direction.z;
      open[i] =
          greater(dot(direction, frame.z), 0.F) * (direction.y < lowest ? 0.F : 1.F) / greater(skies.pdf[i], 1e-30F);
    }
    in.scene.tracer.shade(origin, directions, open);
    Vec3f sum;
    for (int i = 0; i < kPacketSize; ++i) sum += *skies.radiance[i] * open[i];
    if (bsdf.is_lambertian()) return sum * bsdf.albedo() / (kPiF * kPacketSize);
    float left = random(choices).y * luminance(sum);
    for (int i = 0; i < kPacketSize; ++i) {
      const float size = luminance(*skies.radiance[i]) * open[i];
      left -= size;
      if (left < 0) return light_from(skies[i], frame, bsdf) * (luminance(sum) / size);
    }
    return {};
  }

  /// Next-event estimation: one shadow ray to a lamp, and one or a bundle to the environment.
  void sample_direct_light(Vec3f origin, const Basis& frame, const Bsdf& bsdf, Vec3f scale, bool by_bundle) {
    if (!in.lights_.lamps.empty()) sample_lamps(origin, frame, bsdf, source == Source::shared, scale);
    table = Environment::table_for(in.turn_.undo(frame.z));
    if (in.lights_.environment.is_black()) return;
    sky_rays = by_bundle && !in.scene.has_glass ? kPacketSize : 1;
    radiance += scale * (sky_rays == 1 ? sky_by_one_ray(origin, frame, bsdf) : sky_by_a_bundle(origin, frame, bsdf));
  }

  /// Adds the lamps and the sky that the ray meets within `max_distance`.
  void add_emitted_light(float max_distance) {
    if (source == Source::counted) return;
    if (source == Source::floor) {
      if (max_distance == kFarAway) radiance += weight * floor_sky;
      return;
    }
    const auto part = [&](float light_pdf) {
      return source == Source::shared ? 1 - power_heuristic(light_pdf, pdf) : 1;
    };
    for (const Lamp& lamp : in.lights_.lamps) {
      const LightSample met = lamp.look(ray.origin, ray.direction, max_distance);
      radiance += weight * met.value * part(met.pdf);
    }
    if (max_distance != kFarAway) return;
    const EnvironmentSample sky = in.lights_.environment.look(table, in.turn_.undo(ray.direction));
    radiance +=
        weight * (sharp ? in.lights_.environment.radiance(sky.direction) : sky.radiance) * part(sky.pdf * sky_rays);
  }

  /// One ray serves for both the sky and what stands on the floor. Gives the light that there would be with no shadow.
  Vec3f leave_floor(float distance, Vec3f albedo) {
    ++scatterings;
    Vec3f origin = ray.origin + ray.direction * distance;
    origin.y = 1e-5F;
    Bsdf paper;
    paper.set_diffuse(albedo);
    gather_photons(origin, Basis::around({0, 1, 0}), paper);
    const Vec3f lamps =
        in.lights_.lamps.empty() ? Vec3f{} : sample_lamps(origin, Basis::around({0, 1, 0}), paper, false, weight);
    const EnvironmentSample sky = in.lights_.environment.sample(Environment::kFloorTable, random(scatter));
    ray = {origin, in.turn_.apply(sky.direction)};
    weight *= albedo * (greater(sky.direction.y, 0.F) / (kPiF * sky.pdf));
    floor_sky = sky.radiance;
    source = Source::floor;
    detail = Detail::mean;
    through_glass_only = false;
    return lamps + weight * floor_sky;
  }

  void cross_glass(const SurfaceInteraction& at) {
    if (source != Source::exact) {
      weight *= through_glass(at, ray.direction);
      ray.origin = at.far_origin;
      if (passage.is_turned_by(at) && photon_lit) source = Source::counted;
      return;
    }
    ++scatterings;
    const GlassScattering next = scatter_at_glass(at, ray.direction, random(scatter).x);
    if (next.totally && guided < 1000) ++guided, --scatterings;
    ray = next.ray;
    weight *= next.tint;
    through_glass_only = through_glass_only && (!next.reflected || next.totally);
  }

  Hit next_hit() {
    ray.reach = floor_distance(ray);
    return in.scene.tracer.first_hit(ray);
  }

  void light_surface(const SurfaceInteraction& at, const RenderSurface& surface) {
    ++scatterings;
    through_glass_only = false;
    // The sky's tables already follow a Lambertian lobe, so sharing with a broad one would add nothing.
    source = at.bsdf.is_broad() ? Source::counted : Source::shared;
    sharp = !at.bsdf.is_lambertian() && at.material->kind != Material::Kind::cloth && detail == Detail::full &&
            at.material->roughness < kBlurringRoughness;
    if (in.caustics_ && !is_mirror(*at.material)) {
      gather_photons(at.near_origin, at.frame, at.bsdf);
    } else if (photon_lit && casts_caustics(surface)) {
      source = Source::counted;
      return;
    }
    sample_direct_light(at.near_origin, at.frame, at.bsdf, weight,
                        splits && (scatterings == 1 || largest(weight * at.bsdf.albedo()) > kWorthABundle));
  }

  /// Traces the next ray to `next`. Gives whether the path goes on.
  bool leave_surface(const SurfaceInteraction& at, Hit& next) {
    const bool broad = at.bsdf.is_broad();
    float pick = random(choices).x;
    const float through = luminance(at.bsdf.transmittance);
    const float chance = through > 0 ? clamped(through / (through + luminance(at.bsdf.albedo())), 0.03F, 0.5F) : 0;
    std::optional<Vec3f> unweighed;  // a direction whose reflectance is looked up only if the ray meets something
    if (pick < chance) {
      pick /= chance;
      weight *= at.bsdf.transmittance / chance;
      photon_lit = false;
      Bsdf reverse;
      reverse.set_diffuse({1, 1, 1});
      const Basis behind{at.frame.x, at.frame.y, -at.frame.z};
      source = Source::counted;
      sample_direct_light(at.far_origin, behind, reverse, weight, false);
      ray = {at.far_origin, behind.to_world(sample_cosine_hemisphere(random(scatter)))};
    } else {
      pick = (pick - chance) / (1 - chance);
      if (broad) unweighed = sample_cosine_hemisphere(random(scatter));
      const BsdfSample drawn =
          unweighed ? BsdfSample{*unweighed, {1, 1, 1}, unweighed->z / kPiF} : at.bsdf.sample(random(scatter));
      if (!(drawn.pdf > 0)) return false;
      weight *= drawn.weight / (1 - chance);
      pdf = drawn.pdf;
      ray = {at.near_origin, at.frame.to_world(drawn.light)};
    }
    if (!is_mirror(*at.material)) detail = Detail::mean;
    if (source == Source::counted && scatterings >= in.bounces_) return false;
    const float expected = largest(unweighed ? weight * at.bsdf.albedo() : weight);
    const float survival = sharp ? 1 : lesser((scatterings == 1 || splits ? kSurvival : kSurvival / 2) * expected, 1.F);
    if (!(pick < survival)) return false;
    next = next_hit();
    if (source == Source::counted && !next && floor_distance(ray) == kFarAway) return false;
    weight *= 1 / survival;
    if (unweighed) weight *= at.bsdf.f_cos(*unweighed) / pdf;
    return true;
  }

  void split(const SurfaceInteraction& at) {
    for (int i = 0; i < 2; ++i) {
      PathState other = *this;
      other.radiance = {};
      other.branch = i;
      if (Hit next; other.leave_surface(at, next)) other.follow(next, nullptr);
      radiance += other.radiance / 2;
    }
  }

  /// Follows the ray, whose first hit is known, to the end of the path.
  void follow(Hit hit, PathResult* first) {
    for (int step = 0; step < in.bounces_ + kMostGlassCrossings + guided; ++step) {
      const float floor = floor_distance(ray);
      const bool on_surface = hit && hit.distance <= floor;
      const bool has_backdrop =
          in.background.kind == Background::Kind::backdrop || in.background.kind == Background::Kind::colour;
      if (!on_surface && through_glass_only && has_backdrop) {
        radiance += weight * background(ray.direction);
        if (first != nullptr) first->direct = luminance(radiance);
        return;
      }
      add_emitted_light(lesser(hit.distance, floor));
      if (first != nullptr && (scatterings <= 1 || detail == Detail::full)) first->direct = luminance(radiance);
      if (scatterings >= in.bounces_ && !(on_surface && in.scene.has_glass)) return;
      if (on_surface) {
        travelled += hit.distance;
        const SurfaceInteraction at(in.scene.surfaces[hit.surface], hit, ray.direction,
                                    travelled * in.camera.pixel_angle(), detail);
        if (step == 0 && first != nullptr) {
          first->albedo = at.bsdf.albedo();
          first->normal = at.frame.z;
        }
        if (at.material->kind == Material::Kind::glass) {
          cross_glass(at);
        } else {
          const bool is_seen = detail == Detail::full;
          if (scatterings >= in.bounces_) return;
          light_surface(at, in.scene.surfaces[hit.surface]);
          if (step == 0 && splits && branch < 0 && source == Source::counted) return split(at);
          const bool goes_on = leave_surface(at, hit);
          if (first != nullptr && is_seen) first->direct = luminance(radiance);
          if (!goes_on) return;
          continue;
        }
      } else if (floor != kFarAway) {
        leave_floor(floor, in.lights_.floor.albedo);
      } else {
        return;
      }
      hit = next_hit();
    }
  }
};

Integrator::Integrator(const RenderScene& whole_scene, const Lights& lights, const Camera& viewer,
                       const Background& behind, Vec3f white_card, int bounces, int photons)
    : scene(whole_scene),
      camera(viewer),
      background(behind),
      white(white_card),
      lights_(lights),
      turn_(lights.turn_for(viewer.frame().z)),
      bounces_(bounces) {
  if (photons > 0 && bounces > 1 && std::ranges::any_of(scene.surfaces, casts_caustics))
    caustics_ = std::make_shared<Caustics>(scene, lights, turn_, photons);
}

PathResult Integrator::trace(const Ray& ray, const Hit& hit, const Sampler& sampler) const {
  PathState walk{*this, sampler, ray};
  PathResult result;
  const float floor = walk.floor_distance(ray);
  if (hit && hit.distance <= floor) {
    result.surface = &scene.surfaces[hit.surface];
    result.depth = -hit.distance * dot(ray.direction, camera.frame().z);
    walk.splits = sampler.splits;
    walk.follow(hit, &result);
    result.radiance = walk.radiance;
    return result;
  }
  result.radiance = walk.background(ray.direction);
  if (floor != kFarAway) {
    result.floor_unshadowed = walk.leave_floor(floor, {1, 1, 1});
    walk.follow(scene.tracer.first_hit(walk.ray), nullptr);
    result.floor_caustic = walk.caustic;
    result.floor_lit = walk.radiance - walk.caustic;
  }
  return result;
}

}  // namespace toile
