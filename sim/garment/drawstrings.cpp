#include "sim/garment/drawstrings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/progress.hpp"
#include "sim/garment/clearance.hpp"

namespace toile::sim {
namespace {

/// In the garment's own numbers.
int vertex_at_eyelet(const Garment& garment, const Drawstring& end) {
  std::pair nearest{1e30, 0};
  for (std::size_t face = 0; face < garment.mesh.faces.size(); ++face) {
    for (int k = 0; k < 3 && garment.panel_of_face[face] == end.panel; ++k)
      nearest = std::min(nearest, {norm2(garment.mesh.flat[face][k] - end.eyelet), garment.mesh.faces[face][k]});
  }
  return nearest.second;
}

std::optional<Strand> laid_clear(const Drawstring& end, Vec3d eyelet, Vec3d normal, const LooseThings& things,
                                 const Mesh& surfaces) {
  constexpr double kEdge = 0.008, kStandOff = 0.0015;
  const Vec3d first = eyelet + normal * (end.radius + kStandOff), second = first + normal * kEdge;
  const Vec3d out = normalized(Vec3d{normal.x, 0, normal.z} + Vec3d{0, 0, 0.01});
  for (const double rise : {-80, -60, -35, -10, 20}) {
    for (const double turn : {0, 35, -35, 70, -70}) {
      const Vec3d way =
          rotated(out, {0, 1, 0}, radians(turn)) * std::cos(radians(rise)) + Vec3d{0, std::sin(radians(rise)), 0};
      Strand strand{
          "a drawstring", {"", {first, second, second + way * (end.length - kEdge)}, {{0, 1, 2}}}, cord_of(end.radius)};
      subdivide(strand.curves, kEdge);
      LooseThings with{things.strands};
      with.strands.push_back(strand);
      Scene scene;
      with.add_to(scene);
      if (strand.curves.points[2].y > end.radius && !where_rods_meet(scene.rods, surfaces, 0.1)) return strand;
    }
  }
  return {};
}

}  // namespace

bool has_drawstrings(const std::vector<Makeup>& makeup) {
  return std::ranges::any_of(makeup, [](const Makeup& one) { return !one.drawstrings.empty(); });
}

void hang_drawstrings(const Wardrobe& wardrobe, const std::vector<Makeup>& makeup, LooseThings& things) {
  if (!has_drawstrings(makeup)) return;
  const Mesh& cloth = wardrobe.scene.cloth;
  Mesh surfaces{cloth.points, cloth.faces};
  append(surfaces, wardrobe.scene.colliders);
  for (const SoftBody& body : things.bodies) append(surfaces, body.solid.mesh.skin());
  const std::vector<Vec3d> normals = vertex_normals(cloth);
  const std::vector<Garment> garments = wardrobe.garments();
  int first_vertex = 0;
  for (std::size_t garment = 0; garment < garments.size(); ++garment) {
    for (std::size_t i = 0; i < makeup[garment].drawstrings.size(); ++i) {
      const Drawstring& end = makeup[garment].drawstrings[i];
      const int vertex = first_vertex + vertex_at_eyelet(garments[garment], end);
      std::optional<Strand> strand = laid_clear(end, cloth.points[vertex], normals[vertex], things, surfaces);
      if (!strand) {
        warn(fmt::format("a drawstring of {} is covered, and is left out", garments[garment].name));
        continue;
      }
      strand->curves.name = drawstring_name(garment, i);
      strand->tied_to = vertex;
      things.strands.push_back(std::move(*strand));
    }
    first_vertex += static_cast<int>(garments[garment].mesh.points.size());
  }
}

}  // namespace toile::sim
