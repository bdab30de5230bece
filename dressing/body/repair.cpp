// Holes are closed by the triangulation of least area (Barequet and Sharir 1995, "Filling gaps in the boundary of a
// polyhedron"). Decimation is meshoptimizer's.
#include "dressing/body/repair.hpp"

#include <meshoptimizer.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "dressing/body/selection.hpp"

namespace toile {
namespace {

bool is_open(const std::vector<EdgeFaces>& edges) {
  return std::ranges::any_of(edges, [](const EdgeFaces& edge) { return edge.faces[1] < 0; });
}

/// STL repeats every corner, and glTF and FBX those on a texture seam.
void weld(Mesh& mesh) {
  const double grain = 1e-6 * norm(bounds_of(mesh.points).size()) + 1e-30;
  std::vector<std::tuple<float, float, float, int>> order;
  order.reserve(mesh.points.size());
  std::vector<bool> is_used(mesh.points.size());
  for (const Triangle& face : mesh.faces) {
    for (const int vertex : face) is_used[vertex] = true;
  }
  for (int vertex = 0; vertex < std::ssize(mesh.points); ++vertex) {
    const Vec3d cell = (mesh.points[vertex] - mesh.points[0]) / grain;
    if (is_used[vertex]) order.emplace_back(std::round(cell.x), std::round(cell.y), std::round(cell.z), vertex);
  }
  std::ranges::sort(order);
  std::vector<int> first(mesh.points.size());
  for (std::size_t i = 0, run = 0; i < order.size(); ++i) {
    const auto [x, y, z, vertex] = order[i];
    if (std::tuple(x, y, z, std::get<3>(order[run])) != order[run]) run = i;
    first[vertex] = std::get<3>(order[run]);
  }
  for (Triangle& face : mesh.faces) face = {first[face[0]], first[face[1]], first[face[2]]};
}

/// Faces without three corners, and all but one of those on the same corners, as in a two-sided export.
void drop_needless_faces(Mesh& mesh) {
  std::vector<std::pair<Triangle, int>> order;
  order.reserve(mesh.faces.size());
  for (Triangle face : mesh.faces) {
    std::ranges::sort(face);
    order.emplace_back(face, order.size());
  }
  std::ranges::sort(order);
  for (std::size_t i = 1; i < order.size(); ++i) {
    if (order[i].first == order[i - 1].first) mesh.faces[order[i].second] = {};
  }
  std::erase_if(mesh.faces, [](const Triangle& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; });
}

void orient_consistently(Mesh& mesh) {
  struct Across {
    int face = -1;
    bool disagrees = false;
  };
  std::vector<std::array<Across, 3>> across(mesh.faces.size());
  for (const auto& [ends, faces, corners] : edges_of(mesh.faces)) {
    if (faces[1] < 0) continue;
    const bool disagrees = mesh.faces[faces[0]][(corners[0] + 1) % 3] == mesh.faces[faces[1]][(corners[1] + 1) % 3];
    for (int i = 0; i < 2; ++i) across[faces[i]][corners[i]] = {faces[1 - i], disagrees};
  }
  std::vector<int> flipped(mesh.faces.size(), -1), queue;
  for (int seed = 0; seed < std::ssize(mesh.faces); ++seed) {
    if (flipped[seed] >= 0) continue;
    flipped[seed] = 0;
    queue = {seed};
    for (std::size_t i = 0; i < queue.size(); ++i) {
      const int face = queue[i];
      if (flipped[face] != 0) std::swap(mesh.faces[face][1], mesh.faces[face][2]);
      for (const auto [next, disagrees] : across[face]) {
        if (next < 0 || flipped[next] >= 0) continue;
        flipped[next] = flipped[face] ^ static_cast<int>(disagrees);
        queue.push_back(next);
      }
    }
  }
}

void decimate(Mesh& mesh, std::size_t triangles) {
  std::vector<Vec3f> points(mesh.points.size());
  const Vec3d origin = mesh.points[mesh.faces[0][0]];
  std::ranges::transform(mesh.points, points.begin(), [&](Vec3d point) { return (point - origin).as<float>(); });
  std::vector<unsigned> corners;
  corners.reserve(3 * mesh.faces.size());
  for (const Triangle& face : mesh.faces) corners.insert(corners.end(), face.begin(), face.end());
  const std::size_t count = meshopt_simplify(corners.data(), corners.data(), corners.size(), &points[0].x,
                                             points.size(), sizeof(Vec3f), 3 * triangles, 0.01F, 0, nullptr);
  mesh.faces.resize(count / 3);
  for (std::size_t i = 0; i < count; ++i) mesh.faces[i / 3][i % 3] = static_cast<int>(corners[i]);
}

/// The triangulation of least area (Barequet and Sharir 1995), which does not fold over where the rim is concave.
void fill_hole(Mesh& mesh, const std::vector<int>& rim, const std::vector<EdgeFaces>& edges) {
  const int n = static_cast<int>(rim.size());
  if (n > 400) {
    // The method is cubic, so a long rim is first halved.
    std::vector<int> shorter;
    for (int i = 0; i < n; i += 2) {
      shorter.push_back(rim[i]);
      if (i + 1 < n) mesh.faces.push_back({rim[i], rim[i + 1], rim[(i + 2) % n]});
    }
    fill_hole(mesh, shorter, edges);
    return;
  }
  std::vector<double> cost(std::size_t{1} * n * n);
  std::vector<int> apex(cost.size());
  for (int span = 2; span < n; ++span) {
    for (int i = 0, k = span; k < n; ++i, ++k) {
      const Vec3d a = mesh.points[rim[i]], chord = mesh.points[rim[k]] - a;
      cost[i * n + k] = HUGE_VAL;
      for (int j = i + 1; j < k; ++j) {
        const double area = norm(cross(mesh.points[rim[j]] - a, chord));
        const double total = cost[i * n + j] + cost[j * n + k] + area + 0.05 * norm2(chord);
        if (total >= cost[i * n + k]) continue;
        cost[i * n + k] = total;
        apex[i * n + k] = j;
      }
      // A chord along an edge that the mesh already has would put four faces on it.
      const Edge ends{lesser(rim[i], rim[k]), greater(rim[i], rim[k])};
      if (std::ranges::binary_search(edges, ends, {}, &EdgeFaces::ends)) cost[i * n + k] += 1e3 * norm2(chord);
    }
  }
  std::vector<Edge> open{{0, n - 1}};
  while (!open.empty()) {
    const auto [i, k] = open.back();
    open.pop_back();
    if (k - i < 2) continue;
    const int j = apex[i * n + k];
    mesh.faces.push_back({rim[i], rim[j], rim[k]});
    open.insert(open.end(), {{i, j}, {j, k}});
  }
}

/// Each runs as the faces that would close it do.
std::vector<std::vector<int>> rims_of(const Mesh& mesh, const std::vector<EdgeFaces>& edges) {
  std::vector<std::vector<int>> rims;
  std::multimap<int, int> onward;
  for (const auto& [ends, faces, corners] : edges) {
    const Triangle& face = mesh.faces[faces[0]];
    if (faces[1] < 0) onward.emplace(face[(corners[0] + 2) % 3], face[(corners[0] + 1) % 3]);
  }
  while (!onward.empty()) {
    std::vector<int> path{onward.begin()->first};
    for (auto step = onward.begin(); step != onward.end(); step = onward.find(path.back())) {
      const int next = step->second;
      onward.erase(step);
      const auto seen = std::ranges::find(path, next);
      if (seen != path.end()) {
        rims.emplace_back(seen, path.end());
        path.erase(seen, path.end());
      }
      path.push_back(next);
    }
  }
  return rims;
}

void fill_holes(Mesh& mesh) {
  const std::vector<EdgeFaces> edges = edges_of(mesh.faces);
  for (const std::vector<int>& rim : rims_of(mesh, edges)) fill_hole(mesh, rim, edges);
}

struct Opening {
  std::vector<int> rim;
  Vec3d centre, area;

  /// The other lies in line with it, not beside it as the other leg's does.
  bool faces(const Opening& other) const {
    return std::abs(dot(normalized(area), normalized(other.centre - centre))) > 0.6;
  }
};

/// The piece's opening that is nearest to a point, of those as wide as a limb.
std::optional<Opening> opening_near(const Mesh& mesh, const std::vector<std::vector<int>>& rims,
                                    const MeshComponent& piece, Vec3d point, double size) {
  std::optional<Opening> best;
  for (const std::vector<int>& rim : rims) {
    if (!std::ranges::binary_search(piece.vertices, rim[0])) continue;
    Opening opening{rim};
    for (std::size_t i = 0; i < rim.size(); ++i) {
      opening.centre += mesh.points[rim[i]] / static_cast<double>(rim.size());
      opening.area += cross(mesh.points[rim[i]] - point, mesh.points[rim[(i + 1) % rim.size()]] - point) / 2;
    }
    if (norm(opening.area) > square(0.01 * size) &&
        norm(opening.centre - point) < (best ? norm(best->centre - point) : 0.05 * size))
      best = opening;
  }
  return best;
}

/// A band of triangles, which always takes the diagonal that is shorter as seen along the limb.
void join_openings(Mesh& mesh, const Opening& from, Opening to) {
  if (dot(from.area, to.area) < 0) std::ranges::reverse(to.rim);
  const std::size_t n = from.rim.size(), m = to.rim.size();
  const Vec3d axis = normalized(from.area);
  const auto apart = [&](int a, int b) {
    return norm2(cross(axis, mesh.points[a] - from.centre - mesh.points[b] + to.centre));
  };
  std::rotate(to.rim.begin(), std::ranges::min_element(to.rim, {}, [&](int b) { return apart(from.rim[0], b); }),
              to.rim.end());
  for (std::size_t i = 0, j = 0; i < n || j < m;) {
    const int a = from.rim[i % n], b = to.rim[j % m], next_a = from.rim[(i + 1) % n], next_b = to.rim[(j + 1) % m];
    const bool along_from = j == m || (i < n && apart(next_a, b) < apart(a, next_b));
    mesh.faces.push_back({a, along_from ? next_a : next_b, b});
    ++(along_from ? i : j);
  }
}

/// Where skin was deleted between two pieces, such as a leg and its shoe, the limb is made whole again.
bool bridge_gaps(Mesh& mesh) {
  constexpr std::size_t kMostBridgedPieces = 100;
  const std::vector<MeshComponent> pieces = measured_components(mesh);
  if (pieces.size() < 2 || pieces.size() > kMostBridgedPieces) return false;
  Bounds<Vec3d> box;
  for (const Triangle& face : mesh.faces) box.add(mesh.points[face[0]]);
  const double size = norm(box.size());
  std::vector<std::vector<int>> rims = rims_of(mesh, edges_of(mesh.faces));
  const std::size_t rims_before = rims.size();
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!links_between(mesh, pieces[i].vertices, pieces[j].vertices, touching_distance(box) / 2).empty()) continue;
      for (const Edge& link : links_between(mesh, pieces[i].vertices, pieces[j].vertices, 0.04 * size)) {
        const auto from = opening_near(mesh, rims, pieces[i], mesh.points[link[0]], size),
                   to = opening_near(mesh, rims, pieces[j], mesh.points[link[1]], size);
        if (!from || !to || !from->faces(*to) || !to->faces(*from)) continue;
        join_openings(mesh, *from, *to);
        std::erase_if(rims, [&](const std::vector<int>& rim) { return rim == from->rim || rim == to->rim; });
      }
    }
  }
  return rims.size() < rims_before;
}

RepairedMesh without_unused_vertices(const Mesh& mesh) {
  std::vector<int> renumbered(mesh.points.size(), -1);
  for (const Triangle& face : mesh.faces) {
    for (const int vertex : face) renumbered[vertex] = 0;
  }
  RepairedMesh kept;
  for (int vertex = 0; vertex < std::ssize(mesh.points); ++vertex) {
    if (renumbered[vertex] < 0) continue;
    renumbered[vertex] = static_cast<int>(kept.source_vertex.size());
    kept.source_vertex.push_back(vertex);
    kept.mesh.points.push_back(mesh.points[vertex]);
  }
  for (const auto& [a, b, c] : mesh.faces) kept.mesh.faces.push_back({renumbered[a], renumbered[b], renumbered[c]});
  return kept;
}

}  // namespace

void drop_stray_pieces(Mesh& mesh) { select_body(mesh, {}); }

RepairedMesh repair_body_mesh(Mesh mesh, const std::function<void(Mesh&)>& select) {
  if (is_open(edges_of(mesh.faces))) weld(mesh);
  drop_needless_faces(mesh);
  if (mesh.faces.empty()) return {};
  select(mesh);
  orient_consistently(mesh);
  if (bridge_gaps(mesh)) orient_consistently(mesh);
  // Before decimating, so that rims, which the decimator guards, do not use up its triangles.
  fill_holes(mesh);
  RepairedMesh repaired = without_unused_vertices(mesh);
  if (std::ssize(repaired.mesh.faces) > kMostBodyTriangles) {
    decimate(repaired.mesh, kMostBodyTriangles);
    RepairedMesh coarse = without_unused_vertices(repaired.mesh);
    for (int& vertex : coarse.source_vertex) vertex = repaired.source_vertex[vertex];
    repaired = std::move(coarse);
  }
  for (const MeshComponent& piece : measured_components(repaired.mesh)) {
    if (piece.volume >= 0) continue;
    for (const int face : piece.faces) std::swap(repaired.mesh.faces[face][1], repaired.mesh.faces[face][2]);
  }
  return repaired;
}

}  // namespace toile
