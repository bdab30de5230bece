#include "core/geometry/mesh.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace toile {

std::vector<EdgeFaces> edges_of(const std::vector<Triangle>& faces) {
  const auto side_at = [&](int side) {
    const Triangle& face = faces[side / 3];
    const auto [low, high] = std::minmax(face[(side + 1) % 3], face[(side + 2) % 3]);
    return std::array{low, high, side};
  };
  // Sorted by counting on the lower end, which leaves only the few sides at each vertex to compare.
  std::vector<std::array<int, 3>> sides(3 * faces.size());
  int last_vertex = 0;
  for (const Triangle& face : faces) last_vertex = std::max(last_vertex, std::ranges::max(face));
  std::vector<int> start(last_vertex + 2);
  for (int side = 0; side < std::ssize(sides); ++side) ++start[side_at(side)[0]];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (int side = 0; side < std::ssize(sides); ++side) sides[--start[side_at(side)[0]]] = side_at(side);
  parallel_for(last_vertex + 1, 2048,
               [&](int vertex) { std::sort(sides.begin() + start[vertex], sides.begin() + start[vertex + 1]); });
  std::vector<EdgeFaces> edges;
  for (const auto& [low, high, side] : sides) {
    if (edges.empty() || edges.back().ends != Edge{low, high}) {
      edges.push_back({{low, high}, {side / 3, -1}, {side % 3, -1}});
    } else if (edges.back().faces[1] < 0) {
      edges.back().faces[1] = side / 3;
      edges.back().corners[1] = side % 3;
    }
  }
  return edges;
}

Vec3d area_vector(const Mesh& mesh, int face) {
  const auto [a, b, c] = mesh.faces[face];
  return cross(mesh.points[b] - mesh.points[a], mesh.points[c] - mesh.points[a]) / 2;
}

double area_of(const Mesh& mesh) {
  double area = 0;
  for (int face = 0; face < std::ssize(mesh.faces); ++face) area += norm(area_vector(mesh, face));
  return area;
}

std::vector<Vec3d> vertex_normals(const Mesh& mesh) {
  std::vector<Vec3d> normals(mesh.points.size());
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    const Vec3d area = area_vector(mesh, face);
    for (const int vertex : mesh.faces[face]) normals[vertex] += area;
  }
  for (Vec3d& normal : normals) normal = normalized(normal);
  return normals;
}

void append(Mesh& to, const Mesh& more) {
  const int first = static_cast<int>(to.points.size());
  to.points.insert(to.points.end(), more.points.begin(), more.points.end());
  for (const auto& [a, b, c] : more.faces) to.faces.push_back({first + a, first + b, first + c});
  to.flat.insert(to.flat.end(), more.flat.begin(), more.flat.end());
  to.normals.insert(to.normals.end(), more.normals.begin(), more.normals.end());
  if (to.flat.size() != to.faces.size()) to.flat.clear();
  if (to.normals.size() != to.faces.size()) to.normals.clear();
}

}  // namespace toile
