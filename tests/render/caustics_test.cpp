#include <catch2/catch.hpp>

#include "lighting/maps.hpp"
#include "render/film/film.hpp"

using namespace toile;

namespace {

RenderSurface parallelogram(Vec3d corner, Vec3d side, Vec3d other_side, const Material& material) {
  Mesh mesh;
  mesh.points = {corner, corner + side, corner + side + other_side, corner + other_side};
  mesh.faces = {{0, 1, 2}, {0, 2, 3}};
  return surface_of(mesh, material, 30);
}

RenderSurface glass_ball(Vec3d centre, double radius) {
  constexpr int kRings = 40, kRound = 80;
  Mesh mesh;
  for (int i = 0; i < (kRings + 1) * kRound; ++i) {
    const int ring = i / kRound, next = ring * kRound + (i + 1) % kRound;
    const double theta = kPi * (ring + 0.01) / (kRings + 0.02), phi = 2 * kPi * i / kRound;
    mesh.points.push_back(
        centre + Vec3d{std::sin(theta) * std::cos(phi), std::cos(theta), std::sin(theta) * std::sin(phi)} * radius);
    if (ring < kRings) mesh.faces.insert(mesh.faces.end(), {{i, next, next + kRound}, {i, next + kRound, i + kRound}});
  }
  return surface_of(mesh, {Material::Kind::glass, {1, 1, 1}}, 30);
}

/// A dark floor's illuminance under a sun in the -X at 45°, as shares of that in the open. It is seen from above.
std::vector<float> sunlight_beside(const RenderSurface& thing, Vec3d place, double width, int photons) {
  constexpr float kAlbedo = 0.01F;
  const RenderScene scene(
      {parallelogram({-5, 0, -5}, {0, 0, 10}, {10, 0, 0}, {Material::Kind::diffuse, Vec3f{1, 1, 1} * kAlbedo}), thing});
  const LampSpec sun{
      .kind = LampSpec::Kind::sun, .aim = normalized(Vec3f{1, -1, 0}), .strength = kWhiteLux, .cone_deg = 0.5F};
  const LightRig rig{built_in_environment("none"), 0, false, {sun}};
  const Lights lights(rig, {false});
  const Camera camera({place + Vec3d{0, 20, 0.01}, place, degrees(width / 20)}, {}, 48, 48);
  const Integrator integrator(scene, lights, camera, {}, {1, 1, 1}, 16, photons);
  std::vector<float> shares = render_frame(integrator, {32}, "").layers.planes.at("G");
  for (float& share : shares) share /= kAlbedo * std::sqrt(0.5F);
  return shares;
}

double mean_share(const std::vector<float>& shares) {
  double sum = 0;
  for (const float share : shares) sum += share;
  return sum / static_cast<double>(shares.size());
}

}  // namespace

TEST_CASE("a mirror throws the sun on the floor, by as much as it reflects") {
  const RenderSurface mirror =
      parallelogram({1, 0, -0.5}, {0, 0, 1}, {0, 1, 0}, {Material::Kind::metal, {0.8F, 0.8F, 0.8F}, 0.02F});
  CHECK(mean_share(sunlight_beside(mirror, {0.5, 0, 0}, 0.5, 1 << 18)) == Approx(1.8).epsilon(0.02));
  CHECK(mean_share(sunlight_beside(mirror, {0.5, 0, 1}, 0.5, 1 << 18)) == Approx(1).epsilon(0.01));
}

TEST_CASE("a glass ball gathers the light that it takes out of its shadow") {
  const RenderSurface high = glass_ball({0, 0.12, 0}, 0.05), low = glass_ball({0, 0.06, 0}, 0.05);
  // The shadow is 7% of this picture. Some of its light is reflected, or falls outside.
  const double share = mean_share(sunlight_beside(high, {0.26, 0, 0}, 0.4, 1 << 18));
  CHECK((share > 0.965 && share < 0.995));
  // Its focus is 1.5 radii from its centre.
  CHECK(std::ranges::max(sunlight_beside(low, {0.1, 0, 0}, 0.095, 1 << 18)) > 10);
  CHECK(std::ranges::max(sunlight_beside(low, {0.1, 0, 0}, 0.095, 0)) < 1.05);
}

TEST_CASE("light that enters a pane by its edge comes out again") {
  Mesh pane;
  for (int i = 0; i < 8; ++i) pane.points.push_back({i & 4 ? 1.0 : 0, i & 2 ? 0.01 : 0, i & 1 ? 1.0 : 0});
  for (const auto& [a, b, c, d] :
       {std::array{0, 1, 3, 2}, {4, 6, 7, 5}, {0, 4, 5, 1}, {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 5, 7, 3}})
    pane.faces.insert(pane.faces.end(), {{a, b, c}, {a, c, d}});
  const RenderScene scene({surface_of(pane, {Material::Kind::glass, {1, 1, 1}}, 30)});
  const LightRig rig{built_in_environment("white")};
  const Lights lights(rig, {false});
  const Camera camera({{0.5, 1, 2}, {0.5, 0.005, 1}, 0.2}, {}, 8, 8);
  const Integrator integrator(scene, lights, camera, {Background::Kind::environment}, {1, 1, 1}, 8, 0);
  CHECK(mean_share(render_frame(integrator, {16}, "").layers.planes.at("G")) == Approx(1).epsilon(0.01));
}
