#include <catch2/catch.hpp>

#include "sim/lab/specimens.hpp"
#include "sim/preview/skin.hpp"
#include "tests/sim/scenes.hpp"

using namespace toile;
using namespace toile::sim;

namespace {

constexpr double kLimbRadius = 0.05;

Mesh half_a_limb() {
  return moved(strip(0.15, 0.4, 0.012), [](Vec3d p) {
    return Vec3d{kLimbRadius * std::sin(p.x / kLimbRadius), kLimbRadius * std::cos(p.x / kLimbRadius), p.z};
  });
}

}  // namespace

TEST_CASE("the joints of a skin find its rigid motion, however far it turns in one step") {
  const Mesh limb = half_a_limb();
  preview::Skin skin(limb);
  const Mesh turned = moved(limb, [](Vec3d p) { return rotated(p, normalized(Vec3d{1, 2, 3}), 2.8) + Vec3d{3, 1, 0}; });
  skin.move_to(preview::as_packed(turned.points));
  REQUIRE(skin.joints.size() > 3);
  for (const preview::Frame& joint : skin.joints)
    CHECK(norm(unpacked(joint(packed(limb.points[7].as<float>()))).as<double>() - turned.points[7]) < 1e-4);
  for (const preview::Blend& blend : skin.patches.blends)
    REQUIRE(blend.weight[0] + blend.weight[1] + blend.weight[2] + blend.weight[3] == Approx(1));
}

TEST_CASE("a surface gives a point's height above a curve to a third of a millimetre, on either side") {
  const Mesh limb = half_a_limb();
  const preview::Surface surface(limb.points, limb.faces);
  const double side = dot(area_vector(limb, 0), Vec3d{0, 1, 0}) > 0 ? 1 : -1;
  for (int i = 0; i < 100; ++i) {
    const double height = 0.005 * std::sin(1.7 * i), angle = 0.6 + 0.02 * i;
    const Vec3d point =
        Vec3d{std::sin(angle), std::cos(angle), 0} * (kLimbRadius + height) + Vec3d{0, 0, 0.1 + 0.002 * i};
    const Trajectory at{packed(point.as<float>()), packed(point.as<float>())};
    std::vector<int> leaves;
    surface.gather(at, at, 0.02F, leaves);
    CHECK(surface.foot(leaves, at.to, 0.02F).value_or(preview::Foot{.height = 1}).height ==
          Approx(side * height).margin(3e-4));
    CHECK(!surface.foot(leaves, at.to * Float4{2, 2, 1, 0}, 0.02F));
  }
}
