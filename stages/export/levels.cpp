#include "stages/export/levels.hpp"

#include <algorithm>

#include "core/geometry/decimation.hpp"
#include "core/parallel.hpp"
#include "lighting/directions.hpp"
#include "render/scene/tracer.hpp"

namespace toile {
namespace {

using PartFace = Decimation::Face;
constexpr float kOffSurface = 5e-5F;

Tracer tracer_through_glass(const std::vector<RenderSurface>& surfaces,
                            const std::vector<std::vector<PartFace>>& faces) {
  std::vector<std::vector<Triangle>> corners(surfaces.size());
  std::vector<Triangles> all;
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    if (surfaces[i].materials.at(0).kind == Material::Kind::glass || faces[i].empty()) continue;
    for (const PartFace& face : faces[i]) corners[i].push_back(face.corners);
    all.push_back({surfaces[i].points, corners[i]});
  }
  return Tracer(all);
}

bool sees_out(const Tracer& tracer, const RenderSurface& surface, int vertex) {
  constexpr int kPackets = 4;
  for (int packet = 0; packet < 2 * kPackets; ++packet) {
    const Basis frame = Basis::around(surface.normals[vertex] * (packet < kPackets ? 1.F : -1.F));
    std::array<Tracer::Lanes, 3> directions{};
    Tracer::Lanes open{};
    for (int lane = 0; lane < kPacketSize; ++lane) {
      const int ray = lane * kPackets + packet % kPackets;
      const float height = 1 - static_cast<float>(ray) / (kPackets * kPacketSize);
      const Vec2f round =
          on_circle(0.618034F * float(ray) + 0.7548777F * float(vertex % 1024)) * std::sqrt(1 - square(height));
      for (int axis = 0; axis < 3; ++axis) directions[axis][lane] = frame.to_world({round.x, round.y, height})[axis];
      open[lane] = 1;
    }
    tracer.shade(surface.points[vertex] + frame.z * kOffSurface, directions, open);
    if (std::ranges::max(open) > 0) return true;
  }
  return false;
}

/// Drops the faces that cannot be seen, but for a margin, which may be rough.
void drop_hidden(const Tracer& tracer, const RenderSurface& surface, std::vector<PartFace>& faces,
                 std::vector<Leeway>& leeways) {
  constexpr int kMarginRings = 3;
  constexpr float kMarginSlack = 4;
  std::vector<int> ring(surface.points.size());
  parallel_for(static_cast<int>(ring.size()), 256,
               [&](int vertex) { ring[vertex] = sees_out(tracer, surface, vertex) ? 0 : 99; });
  const auto nearest = [&](const PartFace& face) {
    return lesser(ring[face.corners[0]], lesser(ring[face.corners[1]], ring[face.corners[2]]));
  };
  for (int round = 0; round < kMarginRings; ++round) {
    for (const PartFace& face : faces) {
      const int next = nearest(face) + 1;
      for (const int vertex : face.corners) ring[vertex] = lesser(ring[vertex], next);
    }
  }
  std::erase_if(faces, [&](const PartFace& face) { return nearest(face) >= kMarginRings; });
  for (std::size_t vertex = 0; vertex < ring.size(); ++vertex)
    leeways[vertex].slack = ring[vertex] > 1 ? kMarginSlack : 1;
}

/// Under half the way to the next layer, which may be coming to meet it.
void find_room(const Tracer& tracer, const RenderSurface& surface, std::vector<Leeway>& leeways) {
  parallel_for(static_cast<int>(leeways.size()), 256, [&](int vertex) {
    const auto room = [&](Vec3f way) {
      constexpr float kLeastRoom = 1e-4F;
      return greater(0.45F * tracer.first_hit({surface.points[vertex] + way * kOffSurface, way, 0.05F}).distance,
                     kLeastRoom);
    };
    leeways[vertex].front = room(surface.normals[vertex]), leeways[vertex].back = room(-surface.normals[vertex]);
  });
}

}  // namespace

std::vector<std::vector<PartFaces>> levels_of_detail(const std::vector<RenderSurface>& surfaces,
                                                     const std::vector<DetailLevel>& levels, HiddenFaces hidden) {
  const int count = static_cast<int>(surfaces.size());
  std::vector<std::vector<PartFace>> faces(count);
  std::vector<std::vector<Leeway>> leeways(count);
  std::vector<std::vector<PartFaces>> all(count);
  for (int i = 0; i < count; ++i) {
    const std::vector<Unwrapped::Part> parts = parts_of(surfaces[i]);
    for (int part = 0; part < std::ssize(parts); ++part) {
      for (const Triangle& corners : parts[part].faces) faces[i].push_back({corners, part});
    }
    leeways[i].resize(surfaces[i].points.size());
    all[i].assign(levels.size(), PartFaces(parts.size()));
  }
  if (hidden == HiddenFaces::kDropped) {
    const Tracer whole = tracer_through_glass(surfaces, faces);
    for (int i = 0; i < count; ++i) drop_hidden(whole, surfaces[i], faces[i], leeways[i]);
  }
  const Tracer kept = tracer_through_glass(surfaces, faces);
  parallel_for(count, 1, [&](int i) {
    const RenderSurface& surface = surfaces[i];
    find_room(kept, surface, leeways[i]);
    Decimation mesh(surface.points, surface.normals, surface.flat, std::move(faces[i]), std::move(leeways[i]));
    for (std::size_t level = 0; level < levels.size(); ++level) {
      mesh.coarsen(levels[level].error, levels[level].longest_edge);
      for (const PartFace& face : mesh.faces()) all[i][level][face.part].push_back(face.corners);
    }
  });
  return all;
}

}  // namespace toile
