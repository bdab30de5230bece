#include "texturing/appearance.hpp"

namespace toile {

struct ClothSurface {
  Vec3f colour{0.1F, 0.25F, 0.4F};
};

struct Appearances::Content {
  ClothSurface cloth;
  FlatCoordinates none;
};

ClothPoint::ClothPoint(const ClothSurface& surface, Vec2f /*flat*/, float /*footprint*/, Vec3f /*view*/,
                       Detail /*detail*/)
    : albedo_(surface.colour) {}

Vec3f ClothPoint::f_cos(Vec3f light) const { return albedo_ * pdf(light); }
float ClothPoint::pdf(Vec3f light) const { return greater(light.z, 0.0F) / static_cast<float>(kPi); }

ClothSample ClothPoint::sample(Vec2f random) const {
  const float radius = std::sqrt(random.x), turn = 2 * static_cast<float>(kPi) * random.y;
  const Vec3f light{radius * std::cos(turn), radius * std::sin(turn), std::sqrt(1 - random.x)};
  return {light, albedo_, pdf(light)};
}

Appearances Appearances::load(const Path& /*folder*/) {
  Appearances all;
  all.content_ = std::make_shared<Content>();
  return all;
}

const ClothSurface* Appearances::garment(int /*index*/, const std::string& /*panel*/, Side /*side*/) const {
  return &content_->cloth;
}
const ClothSurface* Appearances::prop(int /*index*/, Side /*side*/) const { return nullptr; }
const FlatCoordinates& Appearances::garment_flat(int /*index*/) const { return content_->none; }
const FlatCoordinates& Appearances::prop_flat(int /*index*/) const { return content_->none; }

Vec3f mean_colour(const ClothSurface& surface) { return surface.colour; }

}  // namespace toile
