#include "texturing/maps/map_cloth.hpp"

#include "core/io/files.hpp"
#include "texturing/noise.hpp"

namespace toile {
namespace {

constexpr std::string_view kMapsSignature = "toile maps";
constexpr std::uint32_t kMapsVersion = 2;
constexpr float kPiF = static_cast<float>(kPi), kLeastCosine = 0.04F;
constexpr Vec3f kWhite{1, 1, 1};

float alpha_of(float roughness) { return square(greater(roughness, 0.2F)); }
float schlick(float cosine) { return square(square(1 - cosine)) * (1 - cosine); }

/// D of Walter et al., Eq. 33.
float ggx(float cosine, float alpha) {
  return cosine > 0 ? square(alpha / (square(cosine) * (square(alpha) - 1) + 1)) / kPiF : 0;
}

/// Walter et al., Eq. 34.
float smith_g1(float cosine, float alpha) {
  return cosine > 0 ? 2 * cosine / (cosine + std::sqrt(mix(square(cosine), 1.0F, square(alpha)))) : 0;
}

/// Among the facets that `view` sees, by the spherical cap of Dupuy and Benyoub (2023).
Vec3f sample_visible_normal(Vec3f view, float alpha, Vec2f random) {
  const Vec3f stretched = normalized(Vec3f{view.x * alpha, view.y * alpha, view.z});
  const float z = (1 - random.x) * (1 + stretched.z) - stretched.z, radius = std::sqrt(greater(1 - z * z, 0.0F));
  const Vec3f facet =
      stretched + Vec3f{radius * std::cos(2 * kPiF * random.y), radius * std::sin(2 * kPiF * random.y), z};
  return normalized(Vec3f{facet.x * alpha, facet.y * alpha, facet.z});
}

Vec3f mirrored(Vec3f view, Vec3f normal) { return normal * (2 * dot(view, normal)) - view; }

/// π·f of upright fibres: Estevez and Kulla's distribution at r = 1/2, with Neubelt and Pettineo's visibility term.
float sheen_reflectance(Vec3f view, Vec3f light) {
  return (1 - square(normalized(view + light).z)) / (2 * (light.z + view.z - light.z * view.z));
}

}  // namespace

void write_cloth_maps(const Path& file, const ClothMaps& maps) {
  ByteWriter out(kMapsSignature, kMapsVersion);
  for (const ImageTexture* map : {&maps.colour, &maps.normal, &maps.roughness, &maps.metalness}) map->write(out);
  out.put(maps.specular, maps.sheen);
  maps.opacity.write(out);
  write_bytes(file, out.bytes());
}

ClothMaps read_cloth_maps(const Path& file) {
  const std::string bytes = read_bytes(file);
  ByteReader in(bytes, file, "run `toile texture` again");
  const std::uint32_t version = in.require_header(kMapsSignature, kMapsVersion);
  ClothMaps maps{ImageTexture(in), ImageTexture(in), ImageTexture(in),
                 ImageTexture(in), in.get<float>(),  in.get<float>()};
  if (version >= 2) maps.opacity = ImageTexture(in);
  return maps;
}

MapCloth::MapCloth(ClothMaps maps) : maps_(std::move(maps)) {
  constexpr int kProbes = 512;
  const auto probe = [](int i) { return Vec2f{(i + 0.5F) / kProbes, i * 0.618034F - std::floor(i * 0.618034F)}; };
  for (int row = 0; row <= kSteps; ++row) {
    const float cosine = greater(square(1.0F * row / kSteps), 1e-3F);
    const Vec3f view{std::sqrt(1 - square(cosine)), 0, cosine};
    for (int column = 0; column <= kSteps; ++column) {
      const float alpha = alpha_of(1.0F * column / kSteps);
      for (int i = 0; i < kProbes; ++i) {
        const Vec3f facet = sample_visible_normal(view, alpha, probe(i));
        const float leaves = smith_g1(mirrored(view, facet).z, alpha), edge = schlick(dot(view, facet));
        // Even in the cosine, because the sheen peaks at the horizon.
        const Vec3f light = cosine_direction({1 - square(probe(i).x), probe(i).y});
        albedos_[row][column] +=
            Vec3f{leaves * (1 - edge), leaves * edge, 2 * light.z * sheen_reflectance(view, light)} / kProbes;
      }
    }
  }

  const Vec2f size = maps_.colour.placing().size_m;
  MapHit hit;
  undyed_.albedo = locate({}, 1e9F, {0, 0, 1}, hit);
  float variance = 0;
  for (int i = 0; i < kProbes; ++i) {
    variance +=
        square(luminance(locate({probe(i).x * size.x, probe(i).y * size.y}, 0, {0, 0, 1}, hit) - undyed_.albedo));
  }
  undyed_.contrast = std::sqrt(variance / kProbes) / greater(luminance(undyed_.albedo), 1e-6F);
}

Vec3f MapCloth::albedos_at(float cosine, float roughness) const {
  const float y = lesser(std::sqrt(cosine) * kSteps, kSteps - 1e-3F), x = lesser(roughness * kSteps, kSteps - 1e-3F);
  const int row = static_cast<int>(y), column = static_cast<int>(x);
  return mix(mix(albedos_[row][column], albedos_[row][column + 1], x - column),
             mix(albedos_[row + 1][column], albedos_[row + 1][column + 1], x - column), y - row);
}

Vec3f MapCloth::locate(Vec2f at, float footprint, Vec3f view, MapHit& hit) const {
  const Vec3f colour = maps_.colour.at(at, footprint).rgb, bump = maps_.normal.at(at, footprint).rgb * 2 - kWhite;
  const float roughness = maps_.roughness.at(at, footprint).rgb.x, metal = maps_.metalness.at(at, footprint).rgb.x;
  const Vec2f axis = maps_.normal.placing().x_axis, lean = axis * bump.x + left_of(axis) * bump.y;
  hit.view = view = normalized(Vec3f{view.x, view.y, greater(view.z, kLeastCosine)});
  hit.normal = normalized(Vec3f{lean.x, lean.y, greater(bump.z, 0.2F)});
  // A facet that leans away from the view would be hidden, and one that faces it seen in its place.
  if (const float facing = dot(hit.normal, view); facing < view.z / 2) {
    hit.normal = normalized(mix(Vec3f{0, 0, 1}, hit.normal, view.z / 2 / (view.z - facing)));
  }
  hit.alpha = alpha_of(roughness);
  hit.specular = mix(kWhite * maps_.specular, colour, metal);
  const Vec3f table = albedos_at(dot(hit.normal, view), roughness),
              highlight = hit.specular * table.x + kWhite * table.y;
  const float brightest = greater(highlight.x, greater(highlight.y, highlight.z));
  const float full_sheen = albedos_at(view.z, 0).z;
  hit.sheen = lesser(maps_.sheen * std::sqrt(luminance(colour)), (1 - brightest) / full_sheen);
  hit.diffuse = colour * ((1 - metal) * (1 - brightest - hit.sheen * full_sheen));
  const Vec3f albedo = hit.diffuse + highlight + kWhite * (hit.sheen * full_sheen);
  hit.specular_chance = clamped(luminance(highlight) / greater(luminance(albedo), 1e-6F), 0.05F, 0.9F);
  return albedo;
}

Vec3f MapCloth::reflectance(const MapHit& hit, Vec3f light) {
  const float cosine = greater(light.z, 1e-4F), to_light = dot(hit.normal, light), to_view = dot(hit.normal, hit.view);
  const Vec3f half = normalized(hit.view + light);
  const float highlight = kPiF * ggx(dot(half, hit.normal), hit.alpha) * smith_g1(to_light, hit.alpha) *
                          smith_g1(to_view, hit.alpha) / (4 * to_view);
  // A leaning facet still goes dark with the surface, as its neighbours would shade it.
  const float lit = lesser(4 * cosine / greater(to_light, 1e-4F), 1.0F) / cosine;
  const float body = greater(to_light, 0.0F) * 2 / (1 + hit.normal.z);
  return (hit.diffuse * body + mix(hit.specular, kWhite, schlick(dot(half, light))) * highlight) * lit +
         kWhite * (hit.sheen * sheen_reflectance(hit.view, light));
}

Vec3f MapCloth::sample(const MapHit& hit, Vec2f random) {
  if (random.x >= hit.specular_chance) {
    return cosine_direction({(random.x - hit.specular_chance) / (1 - hit.specular_chance), random.y});
  }
  const Vec3f x = normalized(cross(Vec3f{0, 1, 0}, hit.normal)), y = cross(hit.normal, x);
  const Vec3f facet = sample_visible_normal({dot(hit.view, x), dot(hit.view, y), dot(hit.view, hit.normal)}, hit.alpha,
                                            {random.x / hit.specular_chance, random.y});
  return mirrored(hit.view, x * facet.x + y * facet.y + hit.normal * facet.z);
}

float MapCloth::pdf(const MapHit& hit, Vec3f light) {
  const float to_view = dot(hit.normal, hit.view);
  const float facets = ggx(dot(normalized(hit.view + light), hit.normal), hit.alpha) * smith_g1(to_view, hit.alpha);
  return mix(light.z / kPiF, facets / (4 * to_view), hit.specular_chance);
}

}  // namespace toile
