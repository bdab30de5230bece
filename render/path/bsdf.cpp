#include "render/path/bsdf.hpp"

namespace toile {
namespace {

constexpr Vec3f kWhite{1, 1, 1};

float schlick_weight(float cosine) { return square(square(1 - cosine)) * (1 - cosine); }
float alpha_of(float roughness) { return greater(square(roughness), 2e-3F); }
Vec3f above_horizon(Vec3f view) { return normalized(Vec3f{view.x, view.y, greater(view.z, 0.01F)}); }

/// D of Walter et al., Eq. 33.
float ggx_distribution(Vec3f half, float alpha) {
  return 1 / (kPiF * square(alpha * ((square(half.x) + square(half.y)) / square(alpha) + square(half.z))));
}

/// Smith's G1 is 2 z / (z + this): Walter et al., Eq. 34.
float masking_root(Vec3f d, float alpha) { return std::sqrt(square(alpha) * (1 - square(d.z)) + square(d.z)); }

/// A facet as seen from `view`, by way of a spherical cap (Dupuy and Benyoub 2023).
Vec3f sample_visible_normal(Vec3f view, float alpha, Vec2f random) {
  const Vec3f stretched = normalized(Vec3f{view.x * alpha, view.y * alpha, view.z});
  const float z = (1 - random.x) * (1 + stretched.z) - stretched.z;
  const Vec2f around = on_circle(random.y) * std::sqrt(greater(1 - z * z, 0.F));
  const Vec3f half = Vec3f{around.x, around.y, z} + stretched;
  return normalized(Vec3f{half.x * alpha, half.y * alpha, half.z});
}

}  // namespace

void Bsdf::set_metal(Vec3f colour, float roughness, Vec3f view) {
  view_ = above_horizon(view);
  alpha_ = alpha_of(roughness);
  specular_ = colour;
  gloss_chance_ = 1;
}

void Bsdf::set_glossy(Vec3f colour, float roughness, float ior, Vec3f view) {
  const float head_on = square((ior - 1) / (ior + 1));
  set_metal(kWhite * head_on, roughness, view);
  // What the coat reflects does not reach the base; a rough coat gains less at grazing angles.
  const float coat = head_on + (1 - head_on) * schlick_weight(view_.z) / (1 + 10 * alpha_ * std::sqrt(alpha_));
  diffuse_ = colour * (1 - coat);
  gloss_chance_ = clamped(coat / (coat + luminance(diffuse_) + 1e-6F), 0.25F * (1.2F - alpha_), 0.9F);
}

void Bsdf::set_cloth(const ClothSurface& surface, Vec2f flat, float footprint, Vec3f view, Detail detail, float shade) {
  const ClothPoint& point = cloth_.emplace(surface, flat, footprint, view, detail);
  shade_ = shade;
  transmittance = point.transmittance() * shade;
  if (detail == Detail::full) return;
  diffuse_ = point.albedo() * shade;
  cloth_.reset();
}

void Bsdf::set_fibres(Vec3f colour, float sheen, float width, Vec3f view) {
  has_fibres_ = true;
  view_ = view;
  alpha_ = width;
  // A little of what is mirrored never enters a fibre, and so is white.
  specular_ = mix(colour, kWhite * luminance(colour), 0.3F) * sheen;
  diffuse_ = colour * (1 - sheen);
}

void Bsdf::fade(float share) {
  constexpr Vec3f kWashedIndigo{0.24F, 0.3F, 0.37F};
  constexpr float kMostBared = 0.6F;
  diffuse_ = kWashedIndigo * (kMostBared * share * shade_);
  shade_ *= 1 - 0.37F * kMostBared * share;
}

Vec3f Bsdf::shaped_f_cos(Vec3f light) const {
  if (light.z <= 0) return {};
  if (cloth_) return cloth_->f_cos(light) * shade_ + diffuse_ * (light.z / kPiF);
  if (has_fibres_) {
    const float cone = 1 / (0.85F * alpha_ * square(1 + square((light.x + view_.x) / alpha_)));
    return (diffuse_ + specular_ * cone) * (light.z / kPiF);
  }
  const Vec3f half = normalized(light + view_);
  // Heitz's G2 of Eq. 99, over 4 cos cos.
  const float visible = 0.5F / (light.z * masking_root(view_, alpha_) + view_.z * masking_root(light, alpha_));
  const Vec3f fresnel = mix(specular_, kWhite, schlick_weight(clamped(dot(half, light), 0.F, 1.F)));
  return (diffuse_ / kPiF + fresnel * (ggx_distribution(half, alpha_) * visible)) * light.z;
}

float Bsdf::shaped_pdf(Vec3f light) const {
  if (light.z <= 0) return 0;
  if (cloth_) return cloth_->pdf(light);
  if (has_fibres_) return light.z / kPiF;
  const float gloss =
      ggx_distribution(normalized(light + view_), alpha_) / (2 * (view_.z + masking_root(view_, alpha_)));
  return mix(light.z / kPiF, gloss, gloss_chance_);
}

BsdfSample Bsdf::shaped_sample(Vec2f random) const {
  if (cloth_) {
    const ClothSample drawn = cloth_->sample(random);
    return {drawn.light, drawn.weight * shade_ + diffuse_ * (drawn.light.z / (kPiF * drawn.pdf + 1e-9F)), drawn.pdf};
  }
  Vec3f light;
  if (random.x < gloss_chance_) {
    const Vec3f half = sample_visible_normal(view_, alpha_, {random.x / gloss_chance_, random.y});
    light = half * (2 * dot(half, view_)) - view_;
  } else {
    light = sample_cosine_hemisphere({lesser((random.x - gloss_chance_) / (1 - gloss_chance_), 1.F), random.y});
  }
  const float density = shaped_pdf(light);
  return density > 0 ? BsdfSample{light, shaped_f_cos(light) / density, density} : BsdfSample{};
}

float fresnel_dielectric(float cosine, float eta) {
  const float inside_squared = 1 - (1 - square(cosine)) / square(eta);
  if (inside_squared <= 0) return 1;
  const float inside = std::sqrt(inside_squared);
  return (square((cosine - eta * inside) / (cosine + eta * inside)) +
          square((eta * cosine - inside) / (eta * cosine + inside))) /
         2;
}

}  // namespace toile
