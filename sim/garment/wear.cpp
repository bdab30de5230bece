#include "sim/garment/wear.hpp"

#include "core/geometry/flat_tensor.hpp"

namespace toile::sim {

std::vector<WornFold> folds_left_by(const Scene& scene, const std::vector<Vec3d>& flexed) {
  constexpr double kSlipsAt = 20;      // 1/m
  constexpr double kFoldWidth = 0.02;  // of those that the mesh is too coarse for, and shows as compression
  const Mesh& cloth = scene.cloth;
  const std::vector<Vec3d> normals = vertex_normals(cloth), flexed_normals = vertex_normals({flexed, cloth.faces});
  std::vector<WornFold> folds;
  for (std::size_t face = 0; face < cloth.faces.size(); ++face) {
    const std::array<Vec2d, 3>& flat = cloth.flat[face];
    const Triangle& corners = cloth.faces[face];
    const auto curvature = [&](const std::vector<Vec3d>& points, const std::vector<Vec3d>& up) {
      return FlatTensor::on_face(flat, [&](int from, int to) {
        return dot(up[corners[to]] - up[corners[from]], points[corners[to]] - points[corners[from]]);
      });
    };
    FlatTensor bent = curvature(flexed, flexed_normals);
    if (bent.greatest() < -bent.least()) bent = bent * -1;
    // Folds that only move about, as a skirt's do, leave nothing.
    const FlatTensor before = curvature(cloth.points, normals);
    const double further = greater(bent.greatest() - 2 * greater(before.greatest(), -before.least()), 0.0);
    const FlatTensor pressed =
        FlatTensor::strain(flat, cloth.points, corners) - FlatTensor::strain(flat, flexed, corners);
    const double unsheared = pressed.greatest() + lesser(pressed.least(), 0.0);
    // A wave of wavenumber k that takes up a strain ε has a curvature of 2k√ε at its crest.
    const FlatTensor sum =
        FlatTensor::along(bent.way_of_greatest(), further) +
        FlatTensor::along(pressed.way_of_greatest(), 2 * kPi / kFoldWidth * std::sqrt(greater(unsheared - 0.008, 0.0)));
    if (sum.greatest() > kSlipsAt) {
      folds.push_back({scene.panel_of_face[face], (flat[0] + flat[1] + flat[2]) / 3, left_of(sum.way_of_greatest()),
                       sum.greatest() - kSlipsAt, std::abs(flat_area(flat))});
    }
  }
  return folds;
}

}  // namespace toile::sim
