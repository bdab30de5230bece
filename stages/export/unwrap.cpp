// Tangents follow Lengyel 2001, "Computing tangent space basis vectors for an arbitrary mesh", with faces weighted by
// their flat area.
#include "stages/export/unwrap.hpp"

#include <algorithm>
#include <map>

#include "lighting/directions.hpp"

namespace toile {
namespace {

/// Wide enough that a viewer's smaller copies of the texture do not mix two pieces.
constexpr double kGap = 0.016;

std::vector<Unwrapped::Tangent> tangents_of(const RenderSurface& surface) {
  std::vector<Vec3f> wefts(surface.points.size()), warps(surface.points.size());
  for (const Triangle& face : surface.faces) {
    const auto [a, b, c] = face;
    const Vec3f p = surface.points[b] - surface.points[a], q = surface.points[c] - surface.points[a];
    const Vec2f u = surface.flat[b] - surface.flat[a], v = surface.flat[c] - surface.flat[a];
    const float sense = std::copysign(1.F, cross(u, v));
    for (const int vertex : face) {
      wefts[vertex] += (p * v.y - q * u.y) * sense;
      warps[vertex] += (q * u.x - p * v.x) * sense;
    }
  }
  std::vector<Unwrapped::Tangent> tangents;
  for (std::size_t i = 0; i < wefts.size(); ++i) {
    const Vec3f normal = surface.normals[i], weft = normalized(wefts[i] - normal * dot(wefts[i], normal));
    tangents.push_back(
        {norm2(weft) > 0.5F ? weft : Basis::around(normal).x, dot(cross(normal, weft), warps[i]) < 0 ? -1.F : 1.F});
  }
  return tangents;
}

}  // namespace

std::vector<Unwrapped::Part> parts_of(const RenderSurface& surface) {
  std::vector<Unwrapped::Part> parts;
  std::map<const Material*, std::size_t> part_of;
  for (std::size_t face = 0; face < surface.faces.size(); ++face) {
    const Material& material = material_of(surface, face);
    const auto [part, is_new] =
        part_of.try_emplace(material.kind == Material::Kind::cloth ? nullptr : &material, parts.size());
    if (is_new) parts.push_back({material, {}});
    parts[part->second].faces.push_back(surface.faces[face]);
  }
  return parts;
}

Unwrapped unwrap(const RenderSurface& surface, int pixels) {
  Unwrapped result{parts_of(surface)};
  std::vector<Bounds<Vec2d>> boxes;
  std::vector<int> piece_of_vertex(surface.points.size(), -1);
  for (std::size_t face = 0; face < surface.faces.size(); ++face) {
    const Material& material = material_of(surface, face);
    if (material.kind != Material::Kind::cloth) continue;
    const auto piece = std::ranges::find(result.cloth_of_piece, material.front) - result.cloth_of_piece.begin();
    if (piece == std::ssize(boxes)) {
      result.cloth_of_piece.push_back(material.front);
      boxes.emplace_back();
    }
    for (const int vertex : surface.faces[face]) {
      boxes[piece].add(surface.flat[vertex].as<double>());
      piece_of_vertex[vertex] = static_cast<int>(piece);
    }
  }
  if (boxes.empty()) return result;

  const Atlas& atlas = result.atlas.emplace(boxes, kGap, pixels);
  result.uv.resize(surface.points.size());
  for (std::size_t i = 0; i < result.uv.size(); ++i) {
    if (piece_of_vertex[i] < 0) continue;
    const Vec2d pixel = atlas.pixel_of(piece_of_vertex[i], surface.flat[i].as<double>());
    result.uv[i] = Vec2d{pixel.x / atlas.width(), pixel.y / atlas.height()}.as<float>();
  }
  result.tangents = tangents_of(surface);
  return result;
}

}  // namespace toile
