#include "sim/preview/drape.hpp"

#include <algorithm>

#include "core/geometry/point_grid.hpp"
#include "core/geometry/triangle_tree.hpp"

namespace toile::sim::preview {
namespace {

Mesh body_of(const Scene& scene) {
  Mesh body{{scene.colliders.points.begin(), scene.colliders.points.begin() + scene.flesh_vertices}};
  std::ranges::copy_if(scene.colliders.faces, std::back_inserter(body.faces),
                       [&](const Triangle& face) { return face[0] < scene.flesh_vertices; });
  return body;
}

void anchor(Drape& drape) {
  const Mesh& cloth = drape.worn.scene.cloth;
  const TriangleTree tree(drape.body);
  parallel_for(drape.size(), 256, [&](int vertex) {
    const Vec3d at = cloth.points[vertex];
    const TriangleTree::Nearest nearest = tree.nearest(at, 1e9);
    drape.anchors[vertex] = std::ranges::min(drape.body.faces[nearest.face], {},
                                             [&](int corner) { return norm2(drape.body.points[corner] - at); });
    drape.gaps[vertex] = static_cast<float>(norm(at - nearest.point));
  });
}

/// A sheet keeps one side outwards through its folds, unless it is turned over for a good way, as a lapel is.
void turn_normals_outwards(Drape& drape) {
  constexpr int kSmoothings = 6;
  std::vector<float> facing(drape.size());
  for (int vertex = 0; vertex < drape.size(); ++vertex)
    facing[vertex] = dot3(drape.normals[vertex], drape.skin.surface.normal(drape.anchors[vertex]));
  for (int pass = 0; pass < kSmoothings; ++pass) {
    const std::vector<float> rough = facing;
    for (int vertex = 0; vertex < drape.size(); ++vertex) {
      for (const Arc& arc : drape.sheet[vertex]) {
        if (dot3(drape.normals[vertex], drape.normals[arc.to]) > 0) facing[vertex] += rough[arc.to];
      }
    }
  }
  for (int vertex = 0; vertex < drape.size(); ++vertex) drape.normals[vertex] *= facing[vertex] < 0 ? -1.F : 1.F;
}

void find_rooms(Drape& drape) {
  constexpr double kNear = 0.04;
  std::vector<float> layers(drape.size(), 1);
  for (int inner = 0; inner + 1 < drape.garments(); ++inner) {
    const Mesh mesh = drape.garment(inner);
    const TriangleTree tree(mesh);
    const int first = drape.first_vertex[inner + 1];
    parallel_for(drape.size() - first, 256, [&](int i) {
      const double radius = greater<double>(drape.gaps[first + i], kNear);
      layers[first + i] += tree.nearest(drape.worn.scene.cloth.points[first + i], radius).face >= 0 ? 1 : 0;
    });
  }
  for (int vertex = 0; vertex < drape.size(); ++vertex)
    drape.rooms[vertex] = clamped(drape.gaps[vertex], kLayerGap * (layers[vertex] - 0.3F), kLayerGap * layers[vertex]);
}

/// Between parts of one garment that lie on each other over the same skin. They then bend as one, and keep their order.
std::vector<Edge> ties_of(const Drape& drape) {
  constexpr float kTouching = 0.011F;
  std::vector<Vec3f> points(drape.size());
  std::ranges::transform(drape.points, points.begin(), unpacked);
  const PointGrid grid(points, kTouching);
  std::vector<Edge> ties;
  const auto skin_normal = [&](int vertex) { return drape.skin.surface.normal(drape.anchors[vertex]); };
  for (int vertex = 0; vertex < drape.size(); ++vertex) {
    grid.around(points[vertex], kTouching, [&](int other) {
      if (other > vertex && drape.worn.garment_of_vertex[other] == drape.worn.garment_of_vertex[vertex] &&
          dot3(skin_normal(vertex), skin_normal(other)) > 0.5F)
        ties.push_back({vertex, other});
    });
  }
  return ties;
}

}  // namespace

Drape::Drape(const Worn& given)
    : worn(given),
      body(body_of(worn.scene)),
      skin(body),
      sheet(worn.scene.cloth.points, sides_of(worn.scene.cloth.faces)),
      points(as_packed(worn.scene.cloth.points)),
      normals(as_packed(vertex_normals(worn.scene.cloth))),
      anchors(points.size()),
      gaps(points.size()),
      rooms(points.size()) {
  constexpr float kPatchRadius = 0.036F;
  const std::vector<int>& owners = worn.garment_of_vertex;
  for (int index = 0; index <= owners.back() + 1; ++index)
    first_vertex.push_back(static_cast<int>(std::ranges::lower_bound(owners, index) - owners.begin()));
  const Mesh& cloth = worn.scene.cloth;
  std::vector<Edge> edges = sides_of(cloth.faces);
  anchor(*this);
  turn_normals_outwards(*this);
  find_rooms(*this);

  for (const Cord& cord : worn.scene.cords) {
    if (owners[cord.ends[0]] == owners[cord.ends[1]]) edges.push_back(cord.ends);
  }
  std::ranges::copy(ties_of(*this), std::back_inserter(edges));
  const Graph graph(cloth.points, edges);
  patches = divide(graph, kPatchRadius);
  members.resize(patches.centres.size());
  for (int vertex = 0; vertex < size(); ++vertex) members[patches.of(vertex)].push_back(vertex);
  border_lengths.resize(patches.borders.size());
  parallel_for(static_cast<int>(border_lengths.size()), 64, [&](int i) {
    const int from = patches.centres[patches.borders[i][0]], to = patches.centres[patches.borders[i][1]];
    const std::vector<Arc> near = graph.within(from, 2.5F * kPatchRadius);
    const auto found = std::ranges::find(near, to, &Arc::to);
    border_lengths[i] = found != near.end() ? found->length : length(points[from] - points[to]);
  });
}

Mesh Drape::garment(int index) const {
  const Mesh& cloth = worn.scene.cloth;
  const int first = first_vertex[index], end = first_vertex[index + 1];
  Mesh mesh{{cloth.points.begin() + first, cloth.points.begin() + end}};
  for (const auto& [a, b, c] : cloth.faces) {
    if (a >= first && a < end) mesh.faces.push_back({a - first, b - first, c - first});
  }
  return mesh;
}

}  // namespace toile::sim::preview
