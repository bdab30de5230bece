#include "sim/garment/clearance.hpp"

#include <algorithm>

#include "core/geometry/distance.hpp"
#include "core/geometry/triangle_tree.hpp"

namespace toile::sim {
namespace {

/// Of two triangles that do not cross. A segment is one with a corner repeated.
double distance_between(const Mesh& a, int face_a, const Mesh& b, int face_b) {
  const auto corner = [](const Mesh& mesh, int face, int k) { return mesh.points[mesh.faces[face][k % 3]]; };
  double least = 1e30;
  for (int i = 0; i < 2; ++i) {
    const Vec3d facing[4] = {corner(a, face_a, i), corner(b, face_b, 0), corner(b, face_b, 1), corner(b, face_b, 2)};
    least = std::min(least, norm2(closest_point_triangle(facing).offset));
  }
  for (int k = 0; k < 3; ++k) {
    const Vec3d edges[4] = {corner(a, face_a, 0), corner(a, face_a, 1), corner(b, face_b, k), corner(b, face_b, k + 1)};
    least = std::min(least, norm2(closest_edge_edge(edges).offset));
  }
  return std::sqrt(least);
}

struct RodEdges {
  explicit RodEdges(const std::vector<Rod>& rods) {
    for (int rod = 0; rod < std::ssize(rods); ++rod) {
      const std::vector<Vec3d>& points = rods[rod].points;
      const int first = static_cast<int>(mesh.points.size()), count = static_cast<int>(points.size());
      mesh.points.insert(mesh.points.end(), points.begin(), points.end());
      double& arc = lengths.emplace_back(0);
      for (int i = 0; i < (rods[rod].closed ? count : count - 1); ++i) {
        const int next = (i + 1) % count;
        mesh.faces.push_back({first + i, first + next, first + next});
        places.push_back({rod, arc, arc + norm(points[next] - points[i])});
        arc = places.back().to;
      }
      widest = std::max(widest, rods[rod].radius);
    }
  }

  struct Place {
    int rod;
    double from, to;
  };
  Mesh mesh;
  std::vector<Place> places;
  std::vector<double> lengths;
  double widest = 0;
};

}  // namespace

std::optional<Vec3d> where_solid_meets(const Mesh& skin, const Mesh& surfaces) {
  const TriangleTree tree(skin);
  for (const Mesh* other : {&skin, &surfaces}) {
    if (const std::vector<Edge> crossings = tree.crossings(*other, 1); !crossings.empty())
      return skin.points[skin.faces[crossings[0][1]][0]];
  }
  if (tree.touches(surfaces, 1e-9)) return bounds_of(skin.points).centre();
  return {};
}

std::optional<RodClash> where_rods_meet(const std::vector<Rod>& rods, const Mesh& surfaces, double share_of_radius) {
  // The solver's π radii, and more, since it measures them at rest.
  constexpr double kNeighbouringRadii = 4;
  if (rods.empty()) return {};
  const RodEdges edges(rods);
  const Mesh& lines = edges.mesh;
  const TriangleTree line_tree(lines), surface_tree(surfaces);
  const auto clash = [&](int edge, bool with_rod) {
    return RodClash{edges.places[edge].rod, with_rod, lines.points[lines.faces[edge][0]]};
  };
  if (const std::vector<Edge> pierced = surface_tree.crossings(lines, 1); !pierced.empty())
    return clash(pierced[0][0], false);
  for (int edge = 0; edge < std::ssize(lines.faces); ++edge) {
    const RodEdges::Place& own = edges.places[edge];
    const Rod& rod = rods[own.rod];
    const Bounds<Vec3d> box =
        bounds_of(std::array{lines.points[lines.faces[edge][0]], lines.points[lines.faces[edge][1]]});
    for (const int face : surface_tree.faces_near(box, rod.radius)) {
      if (distance_between(lines, edge, surfaces, face) < share_of_radius * rod.radius) return clash(edge, false);
    }
    for (const int later : line_tree.faces_near(box, rod.radius + edges.widest)) {
      const RodEdges::Place& other = edges.places[later];
      const double along =
          std::min(other.from - own.to, rod.closed ? edges.lengths[own.rod] - other.to + own.from : 1e30);
      if (later <= edge || (other.rod == own.rod && along < kNeighbouringRadii * rod.radius)) continue;
      if (distance_between(lines, edge, lines, later) < share_of_radius * (rod.radius + rods[other.rod].radius))
        return clash(later, true);
    }
  }
  return {};
}

}  // namespace toile::sim
