#include "render/path/fibres.hpp"

#include "lighting/directions.hpp"
#include "render/path/sampler.hpp"

namespace toile {

FibrePoint fibres_at(const PlyCurves& plies, const Hit& hit, float spread) {
  constexpr int kBundles = 28;        // round a ply
  constexpr float kSlant = 0.45F;     // the tangent of the fibres' angle to their ply
  constexpr float kSurfacing = 0.8F;  // diameters for which a bundle stays on top
  const std::uint32_t first = plies.segments[hit.face];
  const CurvePoint &from = plies.points[first], &to = plies.points[first + 1];
  const PlyCurves::Lay &lay = plies.lays[first], &next = plies.lays[first + 1];
  const Vec3f tangent = normalized(mix(lay.tangent, next.tangent, hit.u)), outward = normal_of_curve(hit);
  FibrePoint point{mix(from.place, to.place, hit.u),
                   outward,
                   mix(from.radius, to.radius, hit.u),
                   normalized(outward - tangent * (0.9F * dot(outward, tangent))),
                   tangent,
                   1,
                   static_cast<int>(lay.colour)};
  if (lay.outward == Vec3f{}) return point;

  // Fibres are spun against the twist of the plies.
  const float slant = (plies.look.plies > 1) == (plies.look.twist > 0) ? -kSlant : kSlant;
  const Vec3f round = normalized(cross(tangent, point.normal));
  point.fibre = normalized(tangent + round * slant);
  const float depth = clamped(1.5F - spread * kBundles / (2 * kPiF * point.radius), 0.F, 1.F);
  if (depth == 0) return point;
  const Vec3f zero = mix(lay.outward, next.outward, hit.u);
  const float along = mix(lay.along, next.along, hit.u);
  const float angle = std::atan2(dot(cross(zero, point.normal), tangent), dot(zero, point.normal));
  const float bundles =
      kBundles / (2 * kPiF) * (angle - slant * along * 3.3F) + 0.6F * std::sin(2.1F * along + 3 * angle);
  const float whole = std::floor(bundles), across = 2 * (bundles - whole) - 1;
  const auto bundle = static_cast<std::uint64_t>(whole - kBundles * std::floor(whole / kBundles));
  const float run = along / kSurfacing + 0.618F * bundle;
  const auto height = [&](float step) {
    return static_cast<float>(mixed_bits(bundle << 32 | static_cast<std::uint32_t>(step)) >> 40) * 0x1p-24F;
  };
  point.normal = normalized(point.normal + cross(point.fibre, point.normal) * (0.6F * across * depth));
  point.shade = 1 + depth * (0.5F * (mix(height(run), height(run + 1), run - std::floor(run)) - 0.5F) +
                             0.3F * (1.F / 3 - square(across)));
  return point;
}

}  // namespace toile
