#include "core/geometry/plies.hpp"

#include <catch2/catch.hpp>

#include "core/geometry/footprint.hpp"
#include "core/geometry/triangle_tree.hpp"

using namespace toile;

namespace {

/// Two panels of 10 by 20 cm, welded side by side and bent by `angle` at the seam. Each has its own flat coordinates.
Garment hinged_panels(double angle) {
  constexpr int kCells = 10;
  constexpr double kCell = 0.02;
  Garment shell{"shell", {}, {"left", "right"}};
  for (int row = 0; row <= kCells; ++row) {
    for (int column = 0; column <= kCells; ++column) {
      const double x = column * kCell, past = greater(x - 0.1, 0.0);
      shell.mesh.points.push_back({x - past + past * std::cos(angle), row * kCell, past * std::sin(angle)});
    }
  }
  for (int cell = 0; cell < kCells * kCells; ++cell) {
    const int corner = cell + cell / kCells, panel = cell % kCells < kCells / 2 ? 0 : 1;
    for (const Triangle& face : {Triangle{corner, corner + 1, corner + kCells + 2},
                                 Triangle{corner, corner + kCells + 2, corner + kCells + 1}}) {
      auto& flat = shell.mesh.flat.emplace_back();
      for (int k = 0; k < 3; ++k) {
        const int row = face[k] / (kCells + 1);
        flat[k] = {face[k] % (kCells + 1) * kCell + 5 * panel, row * kCell};
      }
      shell.mesh.faces.push_back(face);
      shell.panel_of_face.push_back(panel);
    }
  }
  return shell;
}

Ply patch(const std::string& name, Vec2d low, Vec2d high, bool inside = false) {
  return {.name = name,
          .outline = {low, {high.x, low.y}, high, {low.x, high.y}},
          .anchor = low + Vec2d{0.001, 0.001},
          .inside = inside};
}

Garment laid_on(const Garment& shell, const std::vector<Ply>& plies, const Mesh& solids = {}) {
  const std::vector<Shell> shells{{shell, plies, 5e-4}};
  return lay_plies(shells, solids, Crushed::left_out)[0];
}

double area_covered(const Garment& plies) {
  double area = 0;
  for (const auto& [a, b, c] : plies.mesh.flat) area += std::abs(cross(b - a, c - a)) / 2;
  return area;
}

Bounds<Vec3d> bounds_of_ply(const Garment& plies, int ply) {
  Bounds<Vec3d> bounds;
  for (std::size_t face = 0; face < plies.mesh.faces.size(); ++face) {
    if (plies.panel_of_face[face] == ply) bounds.add(plies.mesh.points[plies.mesh.faces[face][0]]);
  }
  return bounds;
}

}  // namespace

TEST_CASE("a ply carries on over a seam, whole and with no crossing, however the shell is bent") {
  Garment shell = hinged_panels(radians(GENERATE(0., 60., -60., 120., -150.)));
  const Garment plies = laid_on(shell, {patch("pocket", {0.053, 0.031}, {0.157, 0.142})});
  CHECK(area_covered(plies) == Approx(0.104 * 0.111).epsilon(1e-4));
  append_plies(shell, plies);
  CHECK(shell.panel_names.back() == "pocket");
  CHECK(TriangleTree(shell.mesh).crossings(shell.mesh).empty());
}

TEST_CASE("a ply round the outside of a sharp fold is hardly stretched") {
  Garment shell = hinged_panels(radians(-150.));
  const std::vector<Ply> facing{patch("facing", {0.053, 0.031}, {0.157, 0.142})};
  const std::vector<Shell> shells{{shell, facing, 1e-3}};
  const auto most_stretch = [&](Crushed crushed) {
    const Mesh ply = lay_plies(shells, {}, crushed)[0].mesh;
    double most = 0;
    for (std::size_t face = 0; face < ply.faces.size(); ++face) {
      for (int k = 0; k < 3; ++k) {
        const double length = norm(ply.points[ply.faces[face][k]] - ply.points[ply.faces[face][(k + 1) % 3]]);
        most = greater(most, length / norm(ply.flat[face][k] - ply.flat[face][(k + 1) % 3]) - 1);
      }
    }
    return most;
  };
  CHECK(most_stretch(Crushed::kept) > 0.09);
  CHECK(most_stretch(Crushed::left_out) < 0.05);
}

TEST_CASE("plies stack in their order, each on its own side, and come off again") {
  Garment shell = hinged_panels(0);
  const std::vector<Ply> plies{patch("pocket", {0.02, 0.02}, {0.08, 0.1}), patch("flap", {0.01, 0.07}, {0.09, 0.12}),
                               patch("facing", {0.02, 0.02}, {0.08, 0.1}, true)};
  const Garment laid = laid_on(shell, plies);
  CHECK(bounds_of_ply(laid, 0).centre().z == Approx(0.001));
  CHECK(bounds_of_ply(laid, 1).centre().z == Approx(0.002));
  CHECK(bounds_of_ply(laid, 2).centre().z == Approx(-0.001));
  append_plies(shell, laid);
  REQUIRE(remove_plies(shell, plies));
  CHECK(shell.mesh.points == hinged_panels(0).mesh.points);
  CHECK(shell.mesh.faces == hinged_panels(0).mesh.faces);
}

TEST_CASE("an outline that loops over itself covers the cloth once") {
  Ply twice = patch("loop", {0.023, 0.023}, {0.037, 0.037});
  const std::vector<Vec2d> once = twice.outline;
  twice.outline.insert(twice.outline.end(), once.begin(), once.end());
  CHECK(area_covered(laid_on(hinged_panels(0), {twice})) == Approx(0.014 * 0.014).epsilon(1e-4));
}
