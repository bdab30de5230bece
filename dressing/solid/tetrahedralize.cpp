#include "dressing/solid/tetrahedralize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "dressing/solid/delaunay_refinement.hpp"

namespace toile {
namespace {

/// Files repeat a vertex wherever its normal or texture jumps.
Mesh with_repeats_joined(const std::vector<Vec3d>& points, const std::vector<Triangle>& faces) {
  Mesh joined;
  std::map<std::array<double, 3>, int> number;
  for (Triangle face : faces) {
    for (int& vertex : face) {
      const Vec3d point = points[vertex];
      const auto [entry, is_new] = number.try_emplace({point.x, point.y, point.z}, static_cast<int>(number.size()));
      if (is_new) joined.points.push_back(point);
      vertex = entry->second;
    }
    if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0]) joined.faces.push_back(face);
  }
  return joined;
}

void require_closed(const Mesh& surface, const Path& file) {
  std::map<Edge, int> faces_on;
  for (const Triangle& face : surface.faces) {
    for (int k = 0; k < 3; ++k)
      ++faces_on[{std::min(face[k], face[(k + 1) % 3]), std::max(face[k], face[(k + 1) % 3])}];
  }
  for (const auto& [ends, count] : faces_on) {
    if (count == 2) continue;
    throw InputError(file, place_of_point(surface.points[ends[0]]),
                     count == 1 ? "a solid's surface has a hole" : "more than two faces of a solid meet at an edge",
                     "make it one closed skin; an open sheet is a [[garment]]'s `mesh`");
  }
  if (const std::vector<Edge> crossings = TriangleTree(surface).crossings(surface, 100); !crossings.empty())
    throw InputError(file, places_of(surface, crossings), "a solid's surface crosses itself",
                     "join its parts into one skin");
}

/// Finds the faces that only one cell has, and puts their vertices first.
void find_surface(Tetrahedra& solid) {
  constexpr std::array<Triangle, 4> kOutward{{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};
  std::map<Triangle, Triangle> open;
  for (const std::array<int, 4>& cell : solid.cells) {
    for (const auto& [a, b, c] : kOutward) {
      Triangle key{cell[a], cell[b], cell[c]};
      std::ranges::sort(key);
      if (open.erase(key) == 0) open[key] = {cell[a], cell[b], cell[c]};
    }
  }
  std::vector<int> number(solid.points.size(), -1);
  std::vector<Vec3d> points;
  const auto renumber = [&](int& vertex) {
    if (number[vertex] < 0) {
      number[vertex] = static_cast<int>(points.size());
      points.push_back(solid.points[vertex]);
    }
    vertex = number[vertex];
  };
  for (const auto& entry : open) std::ranges::for_each(solid.surface.emplace_back(entry.second), renumber);
  solid.surface_points = static_cast<int>(points.size());
  for (std::array<int, 4>& cell : solid.cells) std::ranges::for_each(cell, renumber);
  solid.points = std::move(points);
}

/// The mesher could miss a small part beside a large one. A skin inside another's box stays with it, as a cavity may
/// be.
std::vector<Mesh> parts_of(const Mesh& skin) {
  DisjointSets sets(skin.points.size());
  for (const auto& [a, b, c] : skin.faces) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::map<int, Bounds<Vec3d>> boxes;
  for (int vertex = 0; vertex < std::ssize(skin.points); ++vertex) boxes[sets.find(vertex)].add(skin.points[vertex]);
  for (const auto& [inner, small] : boxes) {
    for (const auto& [outer, large] : boxes) {
      if (lesser(small.low, large.low) == large.low && greater(small.high, large.high) == large.high)
        sets.join(inner, outer);
    }
  }
  std::map<int, std::vector<Triangle>> faces;
  for (const Triangle& face : skin.faces) faces[sets.find(face[0])].push_back(face);
  std::vector<Mesh> parts;
  parts.reserve(faces.size());
  for (const auto& entry : faces) parts.push_back(with_repeats_joined(skin.points, entry.second));
  return parts;
}

void require_whole(const Mesh& given, const Tetrahedra& solid, double edge, const Path& file) {
  const Mesh made = solid.skin();
  const TriangleTree tree(made);
  for (const Vec3d& at : given.points) {
    if (tree.nearest(at, edge).face < 0)
      throw InputError(file, place_of_point(at), "this part of a solid is too fine for its tetrahedra",
                       "lower its `edge_mm`");
  }
}

}  // namespace

Tetrahedra tetrahedralize(const Mesh& surface, std::optional<double> edge, const Path& file) {
  constexpr double kCellsAcross = 5;
  const Mesh skin = with_repeats_joined(surface.points, surface.faces);
  require_closed(skin, file);
  Tetrahedra solid;
  double longest = 0;
  for (const Mesh& part : parts_of(skin)) {
    const double area = area_of(part);
    // From the side of a cube with this much surface, which does not depend on how the faces are wound.
    const double length = edge.value_or(std::sqrt(area / 6) / kCellsAcross);
    const int first = static_cast<int>(solid.points.size()), room = kMostSolidVertices - first;
    const Tetrahedra more =
        area > 0 && area < square(length) * room / 2 ? refine_inside(part, length, room) : Tetrahedra();
    if (more.cells.empty()) {
      throw InputError(file, "",
                       fmt::format("this solid cannot be filled with at most {} vertices", kMostSolidVertices),
                       "raise its `edge_mm`, and check that it is in metres and has some thickness everywhere");
    }
    solid.points.insert(solid.points.end(), more.points.begin(), more.points.end());
    for (const auto& [a, b, c, d] : more.cells) solid.cells.push_back({first + a, first + b, first + c, first + d});
    longest = std::max(longest, length);
  }
  if (solid.cells.empty()) throw InputError(file, "", "this solid has no surface", "export the mesh again");
  find_surface(solid);
  require_whole(skin, solid, longest, file);
  return solid;
}

}  // namespace toile
