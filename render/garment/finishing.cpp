#include "render/garment/finishing.hpp"

#include <map>

#include "lighting/directions.hpp"
#include "render/garment/strips.hpp"
#include "render/garment/trims.hpp"
#include "render/garment/wrinkles.hpp"

namespace toile {
namespace {

constexpr double kFoldDeg = 70;  // faces that meet more sharply than this, as at a collar's edge, are shaded apart

/// A vertex for each one of the flat pattern. Normals are shared across a seam, unless the cloth folds there.
RenderSurface sheet_of(const FineMesh& mesh) {
  std::vector<Vec3f> welded;
  welded.reserve(mesh.points.size());
  for (const Vec3d& point : mesh.points) welded.push_back(point.as<float>());
  const auto normals = corner_normals(welded, mesh.faces, kFoldDeg);
  RenderSurface sheet;
  sheet.faces = mesh.flat_faces;
  sheet.points.resize(mesh.flat.size());
  sheet.normals.resize(mesh.flat.size());
  for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
    for (int k = 0; k < 3; ++k) {
      sheet.points[sheet.faces[face][k]] = welded[mesh.faces[face][k]];
      sheet.normals[sheet.faces[face][k]] += normals[face][k];
    }
  }
  for (Vec3f& normal : sheet.normals) normal = normalized(normal);
  for (const Vec2d& at : mesh.flat) sheet.flat.push_back(at.as<float>());
  return sheet;
}

float room_beside(const Tracer& surroundings, Vec3f point, Vec3f direction, float most) {
  constexpr float kOwnSheet = 5e-5F;
  return lesser(kOwnSheet + surroundings.first_hit({point + direction * kOwnSheet, direction, most}).distance, most);
}

/// The fold of a turned hem, in section a drop whose tail runs out into the sheet.
void add_rims(RenderSurface& surface, const std::vector<OutlineEdge>& outline_edges, const Finish& finish,
              int first_material, const Tracer& surroundings) {
  struct RimSectionPoint {
    float inwards, height, normal_inwards, normal_up;
  };
  constexpr std::array<RimSectionPoint, 9> kSection{{{5, 0, 0.05F, 1},
                                                     {2, 0.8F, 0.08F, 1},
                                                     {0.6F, 1, -0.15F, 1},
                                                     {-0.2F, 0.7F, -0.7F, 0.7F},
                                                     {-0.5F, 0, -1, 0},
                                                     {-0.2F, -0.7F, -0.7F, -0.7F},
                                                     {0.6F, -1, -0.15F, -1},
                                                     {2, -0.8F, 0.08F, -1},
                                                     {5, 0, 0.05F, -1}}};
  struct Start {
    Vec3f inwards;
    Vec2f flat_inwards;
    int first = 0;
    float tail = 1;  ///< shorter on a ply, or it would hide the topstitching
  };
  std::map<int, Start> starts;
  for (const OutlineEdge& outline_edge : outline_edges) {
    if (outline_edge.is_seam) continue;
    const auto [a, b] = outline_edge.ends;
    const Triangle& face = surface.faces[outline_edge.face];
    const Vec2f run = normalized(surface.flat[b] - surface.flat[a]);
    const float sense = cross(run, surface.flat[face[0] + face[1] + face[2] - a - b] - surface.flat[a]);
    for (const int end : outline_edge.ends) {
      starts[end].inwards += normalized(cross(surface.normals[end], surface.points[b] - surface.points[a]));
      starts[end].flat_inwards += left_of(run) * std::copysign(1.F, sense);
      if (outline_edge.on_ply) starts[end].tail = 0.45F;
    }
  }
  const auto radius = static_cast<float>(clamped(5e-4 + 0.7 * finish.thickness, 5e-4, 2.5e-3));
  for (auto& [vertex, start] : starts) {
    const Vec3f point = surface.points[vertex], up = surface.normals[vertex], inwards = normalized(start.inwards);
    const Vec2f flat = surface.flat[vertex];
    const auto height = [&](float side) {
      return 0.8F * room_beside(surroundings, point + inwards * (radius / 2), up * side, radius / 0.8F);
    };
    const float above = greater(height(1), radius / 3), below = greater(height(-1), radius / 3);
    start.first = static_cast<int>(surface.points.size());
    for (const RimSectionPoint& rib : kSection) {
      const float depth = rib.inwards * start.tail, unrolled = depth + std::abs(rib.normal_up) - 1;
      add_vertex(surface, point + inwards * (depth * radius) + up * (rib.height * (rib.height > 0 ? above : below)),
                 inwards * rib.normal_inwards + up * rib.normal_up,
                 flat + normalized(start.flat_inwards) * (unrolled * radius));
    }
  }
  for (const OutlineEdge& outline_edge : outline_edges) {
    if (outline_edge.is_seam) continue;
    add_strip(surface, starts[outline_edge.ends[0]].first, starts[outline_edge.ends[1]].first, kSection.size(),
              first_material + surface.material_of_face[outline_edge.face]);
  }
}

}  // namespace

RenderSurface finished(const FineMesh& mesh, const std::vector<int>& panel_of_face, const std::vector<Material>& cloths,
                       const Finish& finish, const Tracer& surroundings) {
  RenderSurface surface = sheet_of(mesh);
  std::vector<OutlineEdge> outline_edges = outlines_of(mesh);
  for (OutlineEdge& edge : outline_edges)
    edge.on_ply = panel_of_face[edge.face >> (2 * mesh.levels)] >= finish.first_ply;
  const std::vector<int> pieces = pieces_of(mesh);
  surface.margins = margins_of(mesh, pieces, outline_edges, finish.has_seams);
  if (finish.creases > 0)
    surface.wrinkles = std::make_shared<WrinkleMap>(wrinkles_of(mesh, panel_of_face, pieces, outline_edges, finish));
  surface.openwork = finish.openwork;
  surface.nap = finish.nap;
  surface.needlework = finish.needlework;
  for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
    surface.material_of_face.push_back(panel_of_face[face >> (2 * mesh.levels)]);
  }
  surface.materials = cloths;
  for (Material rim : cloths) {
    rim.back = rim.front;
    rim.opaque = true;
    surface.materials.push_back(rim);
  }
  add_rims(surface, outline_edges, finish, static_cast<int>(cloths.size()), surroundings);

  add_trims(surface, mesh, finish, surroundings);
  return surface;
}

}  // namespace toile
