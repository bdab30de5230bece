#include "render/tone/curves.hpp"

#include "core/colour.hpp"

namespace toile {
namespace {

Vec3f rolled_off(Vec3f colour, float knee) {
  constexpr float kWhitening = 0.15F;
  const float peak = greater(colour.x, greater(colour.y, colour.z));
  if (peak <= knee) return colour;
  const float shown = 1 - square(1 - knee) / (peak + 1 - 2 * knee);
  return mix(Vec3f{shown, shown, shown}, colour * (shown / peak), 1 / (1 + kWhitening * (peak - shown)));
}

}  // namespace

/// Scaling alone would leave no shading, and so no folds, on the lit side of a pale cloth. Most of the luminance that
/// it takes is given back as white, as a camera's is.
Vec3f faithful_curve(Vec3f colour) {
  constexpr float kKnee = 0.8F, kGivenBack = 0.7F;
  const Vec3f shown = rolled_off(colour, kKnee), white{1, 1, 1};
  const float lost = rolled_off(white * luminance(colour), kKnee).x - luminance(shown);
  return mix(shown, white, kGivenBack * greater(lost, 0.F) / greater(1 - luminance(shown), 1e-6F));
}

Vec3f neutral_curve(Vec3f colour) {
  const float least = lesser(colour.x, lesser(colour.y, colour.z));
  const float offset = least < 0.08F ? least - 6.25F * square(least) : 0.04F;
  return rolled_off(colour - Vec3f{offset, offset, offset}, 0.76F);
}

Vec3f DragoCurve::operator()(Vec3f colour) const {
  const float world = luminance(colour);
  if (world <= 0) return {};
  const float base = 2 + 8 * std::pow(lesser(world / peak, 1.F), std::log(bias) / std::log(0.5F));
  return colour * (std::log1p(world / average) / (std::log10(1 + peak / average) * std::log(base)) / world);
}

std::vector<float> adapted(const std::vector<float>& readings, double frames) {
  const int count = static_cast<int>(readings.size()), radius = static_cast<int>(lesser(3 * frames, 1.0 * count));
  std::vector<float> smooth;
  for (int i = 0; i < count; ++i) {
    double sum = 0, total = 0;
    for (int j = greater(i - radius, 0); j <= lesser(i + radius, count - 1); ++j) {
      const double weight = j == i ? 1 : std::exp(-square((j - i) / frames) / 2);
      sum += weight * std::log(readings[j]);
      total += weight;
    }
    smooth.push_back(static_cast<float>(std::exp(sum / total)));
  }
  return smooth;
}

}  // namespace toile
