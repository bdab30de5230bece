#include "stages/review/light_field.hpp"

#include <catch2/catch.hpp>

#include "lighting/maps.hpp"

using namespace toile;
using namespace toile::review;

namespace {

/// 21 by 21 vertices, row by row.
RenderSurface gridded_board(Vec3f corner, Vec3f along, Vec3f across, Vec3f colour) {
  RenderSurface board{.materials = {{Material::Kind::diffuse, colour}}};
  for (int i = 0; i < 21 * 21; ++i) {
    const Vec2f at = Vec2<int>{i % 21, i / 21}.as<float>() / 20;
    board.points.push_back(corner + along * at.x + across * at.y);
    board.normals.push_back(normalized(cross(along, across)));
    if (i % 21 > 0 && i > 21) board.faces.insert(board.faces.end(), {{i, i - 1, i - 21}, {i - 1, i - 22, i - 21}});
  }
  return board;
}

}  // namespace

TEST_CASE("the light field holds the light that a red wall bounces on a table") {
  const std::vector shown{gridded_board({0, 1, 0}, {0, 0, 1}, {1, 0, 0}, {0.5F, 0.5F, 0.5F}),
                          gridded_board({0, 1, 0}, {0, 0.3F, 0}, {0, 0, 1}, {1, 0, 0})};
  const RenderScene scene(shown);
  const LightRig rig{built_in_environment("white")};
  const Lights lights(rig, {false});
  const auto fields = bake_light_field(
      {scene, lights, {1, 1, 1}, 8, 0, {{0, 1, 0}, {1, 1.3F, 1}}}, shown,
      [&](const Hit& hit) { return shown[hit.surface].materials[0].colour; }, 200'000);
  const auto value = [](std::uint8_t byte) { return std::exp2((byte - 192) / 16.0); };
  const FieldVertex beside = fields[0][21 + 10], away = fields[0][19 * 21 + 10];
  // 5 cm from it, the wall hides 0.41 of the sky; it gives back no green.
  CHECK(value(beside.green[kFieldAzimuths / 4]) == Approx(0.59).epsilon(0.1));
  CHECK(value(beside.red) > 1.3);
  CHECK(value(away.green[kFieldAzimuths / 4]) == Approx(0.98).epsilon(0.07));
  CHECK(value(away.red) == Approx(1).epsilon(0.05));
}
