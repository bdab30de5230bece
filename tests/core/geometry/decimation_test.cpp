#include "core/geometry/decimation.hpp"

#include <catch2/catch.hpp>

#include "core/geometry/triangle_tree.hpp"

using namespace toile;

namespace {

/// A rippled square of 0.4 m, in two parts that meet at x = 0.2.
struct RippledSquare {
  static constexpr int kSide = 81;

  RippledSquare() {
    for (int i = 0; i < kSide * kSide; ++i) {
      const Vec2f at = Vec2<int>{i % kSide, i / kSide}.as<float>() * 0.005F;
      flat.push_back(at);
      points.push_back({at.x, at.y, 0.02F * std::sin(20 * at.x) * std::cos(12 * at.y)});
      normals.push_back({0, 0, 1});
      if (i % kSide == 0 || i < kSide) continue;
      const int part = i % kSide > kSide / 2 ? 1 : 0;
      faces.push_back({{i, i - 1, i - kSide}, part});
      faces.push_back({{i - 1, i - kSide - 1, i - kSide}, part});
    }
  }

  std::vector<Decimation::Face> coarsened(float tolerance, Leeway leeway) const {
    Decimation decimation(points, normals, flat, faces, std::vector(points.size(), leeway));
    decimation.coarsen(tolerance, 0.2F);
    return decimation.faces();
  }

  /// How far in front of the first vertices a level lies: the least and the most.
  std::pair<double, double> offsets_of(const std::vector<Decimation::Face>& level) const {
    Mesh mesh;
    for (const Vec3f point : points) mesh.points.push_back(point.as<double>());
    for (const Decimation::Face& face : level) mesh.faces.push_back(face.corners);
    const TriangleTree tree(mesh);
    std::pair<double, double> range;
    for (const Vec3d point : mesh.points) {
      const Vec3d way = tree.nearest(point, 1).point - point;
      const double offset = std::copysign(norm(way), way.z);
      range = {lesser(range.first, offset), greater(range.second, offset)};
    }
    return range;
  }

  std::vector<Vec3f> points, normals;
  std::vector<Vec2f> flat;
  std::vector<Decimation::Face> faces;
};

}  // namespace

TEST_CASE("a level of detail is within its error, and keeps its outline and its seam") {
  const RippledSquare sheet;
  const auto level = sheet.coarsened(0.001F, {});
  CHECK(level.size() < sheet.faces.size() / 10);
  const auto [least, most] = sheet.offsets_of(level);
  CHECK(greater(-least, most) < 0.00101);
  std::array<double, 2> areas{};
  for (const auto& [corners, part] : level) {
    const Vec2f first = sheet.flat[corners[0]];
    const double area = cross(sheet.flat[corners[1]] - first, sheet.flat[corners[2]] - first) / 2;
    CHECK(area > 0);
    areas[part] += area;
  }
  CHECK(areas[0] == Approx(0.08).epsilon(1e-4));
  CHECK(areas[1] == Approx(0.08).epsilon(1e-4));
}

TEST_CASE("a level of detail keeps clear of the layer in front of it") {
  const RippledSquare sheet;
  const auto [least, most] = sheet.offsets_of(sheet.coarsened(0.002F, {.front = 0.0002F}));
  CHECK(most < 0.00025);
  CHECK(least < -0.001);
}
