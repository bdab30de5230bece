#include "dressing/ready_made/weld.hpp"

#include <algorithm>
#include <set>

#include "core/disjoint_sets.hpp"
#include "core/geometry/triangle_tree.hpp"

namespace toile {
namespace {

constexpr double kCoincident = 2e-6, kWidestSplit = 0.0015;

void join_coincident(const std::vector<Vec3d>& points, DisjointSets& mates) {
  // Along no axis, since a flat sheet has many vertices level with each other on those.
  const Vec3d slant = normalized(Vec3d{0.61, 0.53, 0.37});
  std::vector<std::pair<double, int>> order;
  order.reserve(points.size());
  for (int i = 0; i < std::ssize(points); ++i) order.emplace_back(dot(points[i], slant), i);
  std::ranges::sort(order);
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t k = i + 1; k < order.size() && order[k].first < order[i].first + kCoincident; ++k) {
      if (norm(points[order[i].second] - points[order[k].second]) >= kCoincident) continue;
      mates.join(order[i].second, order[k].second);
      break;
    }
  }
}

/// Two hems that lie one on the other are as close, but their faces are on the same side.
void join_abutting(const Mesh& mesh, DisjointSets& mates) {
  Mesh rim{mesh.points, {}};
  for (const EdgeFaces& edge : edges_of(mesh.faces)) {
    if (edge.faces[1] < 0)
      rim.faces.push_back({edge.ends[0], edge.ends[1], mesh.faces[edge.faces[0]][edge.corners[0]]});
  }
  const auto inward = [&](const Triangle& face) {
    const Vec3d along = normalized(rim.points[face[1]] - rim.points[face[0]]);
    const Vec3d offset = rim.points[face[2]] - rim.points[face[0]];
    return normalized(offset - along * dot(offset, along));
  };
  const TriangleTree tree(rim);
  for (const Triangle& own : rim.faces) {
    const double reach = lesser(kWidestSplit, 0.25 * norm(rim.points[own[0]] - rim.points[own[1]]));
    for (const int near : tree.faces_near({rim.points[own[0]], rim.points[own[0]], false}, reach)) {
      const Triangle& other = rim.faces[near];
      for (const int first : {0, 1}) {
        if (norm(rim.points[own[0]] - rim.points[other[first]]) > reach ||
            norm(rim.points[own[1]] - rim.points[other[1 - first]]) > reach || dot(inward(own), inward(other)) > -0.5)
          continue;
        mates.join(own[0], other[first]);
        mates.join(own[1], other[1 - first]);
      }
    }
  }
}

void merge(Garment& garment, DisjointSets& mates, Welded& welded) {
  const Mesh& split = garment.mesh;
  Garment whole{garment.name, {}, garment.panel_names};
  std::vector<int> number(split.points.size());
  for (int i = 0; i < std::ssize(number); ++i) {
    const int mate = mates.find(i);
    number[i] = mate == i ? static_cast<int>(whole.mesh.points.size()) : number[mate];
    if (mate == i) whole.mesh.points.push_back(split.points[i]);
    welded.furthest = greater(welded.furthest, norm(split.points[i] - split.points[mate]));
  }
  std::set<Triangle> seen;
  for (std::size_t face = 0; face < split.faces.size(); ++face) {
    const Triangle corners{number[split.faces[face][0]], number[split.faces[face][1]], number[split.faces[face][2]]};
    Triangle sorted = corners;
    std::ranges::sort(sorted);
    if (sorted[0] == sorted[1] || sorted[1] == sorted[2] || !seen.insert(sorted).second) continue;
    whole.mesh.faces.push_back(corners);
    whole.panel_of_face.push_back(garment.panel_of_face[face]);
    if (!split.flat.empty()) whole.mesh.flat.push_back(split.flat[face]);
  }
  welded.vertices += static_cast<int>(split.points.size() - whole.mesh.points.size());
  welded.faces += static_cast<int>(split.faces.size() - whole.mesh.faces.size());
  garment = std::move(whole);
}

void drop_unused_vertices(Mesh& mesh) {
  std::vector<int> number(mesh.points.size(), -1);
  for (const Triangle& face : mesh.faces) {
    for (const int vertex : face) number[vertex] = 0;
  }
  int count = 0;
  for (std::size_t i = 0; i < number.size(); ++i) {
    if (number[i] == 0) mesh.points[number[i] = count++] = mesh.points[i];
  }
  mesh.points.resize(count);
  for (Triangle& face : mesh.faces) {
    for (int& vertex : face) vertex = number[vertex];
  }
}

}  // namespace

Welded weld(Garment& garment) {
  Welded welded;
  DisjointSets coincident(garment.mesh.points.size());
  join_coincident(garment.mesh.points, coincident);
  merge(garment, coincident, welded);
  DisjointSets abutting(garment.mesh.points.size());
  join_abutting(garment.mesh, abutting);
  merge(garment, abutting, welded);
  drop_unused_vertices(garment.mesh);
  return welded;
}

}  // namespace toile
