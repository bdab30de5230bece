#include "dressing/body/connectivity.hpp"

#include <algorithm>

#include "core/disjoint_sets.hpp"

namespace toile {

std::vector<std::vector<int>> connected_components(const Mesh& mesh) {
  DisjointSets sets(mesh.points.size());
  for (const auto& [a, b, c] : mesh.faces) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::vector<std::vector<int>> pieces;
  std::vector<int> piece_of_root(mesh.points.size(), -1);
  for (int vertex = 0; vertex < std::ssize(mesh.points); ++vertex) {
    const int root = sets.find(vertex);
    if (root == vertex) continue;
    if (piece_of_root[root] < 0) {
      piece_of_root[root] = static_cast<int>(pieces.size());
      pieces.push_back({root});
    }
    pieces[piece_of_root[root]].push_back(vertex);
  }
  return pieces;
}

std::vector<MeshComponent> measured_components(const Mesh& mesh) {
  std::vector<MeshComponent> pieces;
  std::vector<std::size_t> piece_of(mesh.points.size());
  for (std::vector<int>& vertices : connected_components(mesh)) {
    MeshComponent piece{std::move(vertices)};
    for (const int vertex : piece.vertices) {
      piece_of[vertex] = pieces.size();
      piece.box.add(mesh.points[vertex]);
    }
    pieces.push_back(std::move(piece));
  }
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    MeshComponent& piece = pieces[piece_of[mesh.faces[face][0]]];
    const Vec3d area = area_vector(mesh, face);
    piece.faces.push_back(face);
    piece.area += norm(area);
    piece.volume += dot(mesh.points[mesh.faces[face][0]] - piece.box.low, area) / 3;
  }
  return pieces;
}

std::vector<Edge> links_between(const Mesh& mesh, const std::vector<int>& piece, const std::vector<int>& other,
                                double max_distance) {
  const auto near_to = [&](const std::vector<int>& some, const std::vector<int>& target) {
    Bounds<Vec3d> box;
    for (const int vertex : target) box.add(mesh.points[vertex]);
    std::vector<int> found, thinned;
    std::ranges::copy_if(some, std::back_inserter(found), [&](int vertex) {
      const Vec3d point = mesh.points[vertex];
      return !box.empty && norm(point - lesser(greater(point, box.low), box.high)) < max_distance;
    });
    for (std::size_t i = 0; i < found.size(); i += found.size() / 3000 + 1) thinned.push_back(found[i]);
    return thinned;
  };
  const std::vector<int> here = near_to(piece, other), there = near_to(other, piece);
  const auto length = [&](Edge link) { return norm(mesh.points[link[0]] - mesh.points[link[1]]); };
  std::vector<Edge> links;
  double shortest = max_distance;
  for (std::size_t i = 0; i < here.size() && !there.empty(); ++i) {
    const Vec3d point = mesh.points[here[i]];
    links.push_back(
        {here[i], std::ranges::min(there, {}, [&](int vertex) { return norm2(mesh.points[vertex] - point); })});
    shortest = lesser(shortest, length(links.back()));
  }
  std::erase_if(links, [&](Edge link) { return length(link) > lesser(shortest + max_distance / 3, max_distance); });
  return links;
}

VertexRings one_rings(const Mesh& mesh) {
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
  const auto pieces = connected_components(mesh);
  // At first twice the touching distance, since decimation thins the vertices. Pieces that are still apart reach
  // farther.
  const double touching = touching_distance(bounds_of(mesh.points));
  DisjointSets linked(pieces.size());
  for (const double reach : {2, 4, 6}) {
    DisjointSets before = linked;
    for (int i = 0; i < std::ssize(pieces); ++i) {
      for (int j = 0; j < i; ++j) {
        if (before.find(i) == before.find(j)) continue;
        for (const auto [a, b] : links_between(mesh, pieces[i], pieces[j], reach * touching)) {
          rings[a].push_back(b);
          rings[b].push_back(a);
          linked.join(i, j);
        }
      }
    }
  }
  return rings;
}

}  // namespace toile
