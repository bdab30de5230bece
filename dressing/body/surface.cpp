#include "dressing/body/surface.hpp"

#include <algorithm>

namespace toile {

VertexRings rings_of(const Mesh& mesh) {
  VertexRings rings(mesh.points.size());
  for (auto& ring : rings) ring.reserve(8);
  for (const Triangle& face : mesh.faces) {
    for (int corner = 0; corner < 3; ++corner) {
      const int a = face[corner], b = face[(corner + 1) % 3];
      if (std::ranges::find(rings[a], b) != rings[a].end()) continue;
      rings[a].push_back(b);
      rings[b].push_back(a);
    }
  }
  return rings;
}

bool segment_pierces(Vec3d from, Vec3d to, Vec3d a, Vec3d b, Vec3d c) {
  const Vec3d normal = cross(b - a, c - a), along = to - from;
  if (dot(from - a, normal) * dot(to - a, normal) >= 0) return false;
  const auto turn = [&](Vec3d p, Vec3d q) { return dot(cross(p - from, q - from), along) > 0; };
  return turn(a, b) == turn(b, c) && turn(b, c) == turn(c, a);
}

double enclosed_volume(const Mesh& mesh) {
  double volume = 0;
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    volume += dot(mesh.points[mesh.faces[face][0]] - mesh.points[0], area_vector(mesh, face)) / 3;
  }
  return volume;
}

}  // namespace toile
