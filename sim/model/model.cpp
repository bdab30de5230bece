#include "sim/model/model.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "core/disjoint_sets.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/parallel.hpp"
#include "sim/model/rest_shape.hpp"
#include "sim/model/rods_and_solids.hpp"

namespace toile::sim {
namespace {

template <class T>
ByVertex<T> flattened(const std::vector<std::vector<T>>& lists) {
  ByVertex<T> flat{{0}, {}};
  for (const std::vector<T>& list : lists) {
    flat.items.insert(flat.items.end(), list.begin(), list.end());
    flat.start.push_back(static_cast<int>(flat.items.size()));
  }
  return flat;
}

std::vector<Primitive> in_spatial_order(const std::vector<Primitive>& primitives, int corners,
                                        const std::vector<Vec3d>& points) {
  std::vector<Vec3d> centres(primitives.size());
  for (std::size_t i = 0; i < primitives.size(); ++i) {
    for (int k = 0; k < corners; ++k) centres[i] += points[primitives[i].vertex[k]];
  }
  std::vector<Primitive> ordered;
  for (const int index : spatial_order(centres)) ordered.push_back(primitives[index]);
  return ordered;
}

CollisionSurface surface_of(const Mesh& mesh, const std::vector<EdgeFaces>& edges, const std::vector<int>& number) {
  CollisionSurface surface;
  for (const int vertex : number) surface.points.push_back({{vertex}});
  for (const EdgeFaces& edge : edges) surface.edges.push_back({{number[edge.ends[0]], number[edge.ends[1]]}});
  for (const auto& [a, b, c] : mesh.faces) surface.faces.push_back({{number[a], number[b], number[c]}});
  return surface;
}

CollisionSurface in_spatial_order(const CollisionSurface& surface, const std::vector<Vec3d>& points) {
  return {in_spatial_order(surface.points, 1, points), in_spatial_order(surface.edges, 2, points),
          in_spatial_order(surface.faces, 3, points)};
}

/// Also sorts the elements by their vertices, and gives where each went.
template <class Element>
std::vector<int> renumber(std::vector<Element>& elements, const std::vector<int>& number) {
  for (Element& element : elements) {
    for (int& vertex : element.vertex) vertex = number[vertex];
  }
  std::vector<int> next(number.size() + 1), place;
  for (const Element& element : elements) ++next[std::ranges::min(element.vertex) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const Element& element : std::vector(elements))
    elements[place.emplace_back(next[std::ranges::min(element.vertex)]++)] = element;
  return place;
}

class SparsityPattern {
 public:
  explicit SparsityPattern(int rows) : columns_(rows) {
    constexpr int kUsualLength = 16;
    for (int row = 0; row < rows; ++row) {
      columns_[row].reserve(kUsualLength);
      columns_[row].push_back(row);
    }
  }

  int slot(int row, int column) {
    std::vector<int>& columns = columns_[row];
    const auto found = std::ranges::find(columns, column) - columns.begin();
    if (found == std::ssize(columns)) columns.push_back(column);
    return static_cast<int>(found);
  }

  template <class Element>
  ByVertex<Incidence> incidences(const std::vector<Element>& elements) {
    ByVertex<Incidence> lists{std::vector<int>(columns_.size() + 1), {}};
    for (const Element& element : elements) {
      for (const int vertex : element.vertex) ++lists.start[vertex + 1];
    }
    std::partial_sum(lists.start.begin(), lists.start.end(), lists.start.begin());
    lists.items.resize(lists.start.back());
    std::vector<int> next = lists.start;
    for (int index = 0; index < std::ssize(elements); ++index) {
      const auto& vertex = elements[index].vertex;
      for (int a = 0; a < std::ssize(vertex); ++a) {
        Incidence& incidence = lists.items[next[vertex[a]]++] = {index, a, {}};
        for (int b = 0; b < std::ssize(vertex); ++b) incidence.slot[b] = slot(vertex[a], vertex[b]);
      }
    }
    return lists;
  }

  ByVertex<int> columns() const { return flattened(columns_); }

 private:
  std::vector<std::vector<int>> columns_;
};

void connect(const Scene& scene, const std::vector<int>& number, Model& model) {
  SparsityPattern pattern(model.cloth_vertices);
  model.vertex_faces = pattern.incidences(model.faces);
  model.vertex_hinges = pattern.incidences(model.hinges);
  model.vertex_segments = pattern.incidences(model.segments);
  model.vertex_joints = pattern.incidences(model.joints);
  model.vertex_cells = pattern.incidences(model.cells);
  std::vector<std::vector<Link>> links(model.cloth_vertices);
  const auto link = [&](const Edge& ends, int round, float rest_length, float stiffness) {
    for (int side = 0; side < 2 && ends[0] != ends[1]; ++side) {
      const int from = number[ends[side]];
      const int to = number[ends[1 - side]];
      links[from].push_back({to, pattern.slot(from, to), round, rest_length, stiffness});
    }
  };
  DisjointSets mates(model.points.size());
  for (std::size_t i = 0; i < scene.stitches.size(); ++i) link(scene.stitches[i], scene.round_of_stitch[i], 0, 0);
  for (const std::vector<Edge>* pairs : {&scene.stitches, &scene.passing}) {
    for (const auto& [a, b] : *pairs) mates.join(number[a], number[b]);
  }
  for (const Cord& cord : scene.cords) link(cord.ends, 0, cord.rest_length, cord.stiffness);
  for (int vertex = 0; vertex < std::ssize(model.points); ++vertex) model.mate.push_back(mates.find(vertex));
  model.links = flattened(links);
  model.columns = pattern.columns();
}

void lump_on_vertices(const Scene& scene, const std::vector<RestFace>& faces, const std::vector<int>& number,
                      Model& model) {
  model.mass.assign(model.cloth_vertices, 1e-12F);  // a vertex that no face uses still needs a row that can be solved
  model.friction.assign(model.cloth_vertices, 0);
  model.reach.assign(model.cloth_vertices, 1);
  if (!scene.rods.empty()) model.cores.resize(model.cloth_vertices);
  for (std::size_t index = 0; index < faces.size(); ++index) {
    const RestFace& face = faces[index];
    const double height = 1 / std::max({norm(face.shape[0]), norm(face.shape[1]), norm(face.shape[2])});
    const Fabric& fabric = scene.fabric_of_panel[scene.panel_of_face[index]];
    const double reach = std::min(std::max(scene.reach, fabric.thickness), kMaxGapPerHeight * height);
    for (const int scene_vertex : face.vertex) {
      const int vertex = number[scene_vertex];
      model.mass[vertex] += face.mass / 3;
      model.friction[vertex] = fabric.friction;
      model.reach[vertex] = std::min<double>(model.reach[vertex], reach);
      if (!model.cores.empty()) model.cores[vertex].radius = fabric.thickness / 2;
    }
  }
  std::ranges::replace(model.reach, 1.F, static_cast<float>(scene.reach));
}

void add_cloth(const Scene& scene, Model& model) {
  model.cloth_vertices = static_cast<int>(scene.cloth.points.size());
  model.scene_vertex = spatial_order(scene.cloth.points);
  std::vector<int> number(model.cloth_vertices);
  for (int vertex = 0; vertex < model.cloth_vertices; ++vertex) {
    number[model.scene_vertex[vertex]] = vertex;
    model.points.push_back(scene.cloth.points[model.scene_vertex[vertex]]);
  }
  const std::vector<EdgeFaces> edges = edges_of(scene.cloth.faces);
  RestBending bending = rest_bending(scene, edges);
  model.faces = rest_faces(scene);
  model.curves = membrane_curves(scene);
  model.hinges = std::move(bending.hinges);
  model.plates = std::move(bending.plates);
  lump_on_vertices(scene, model.faces, number, model);
  renumber(model.faces, number);
  const std::vector<int> hinge_place = renumber(model.hinges, number);
  const auto follow = [&](int& hinge) { hinge = hinge < 0 ? -1 : hinge_place[hinge]; };
  for (RestHinge& hinge : model.hinges) {
    for (Coupling& other : hinge.coupled) follow(other.hinge);
  }
  for (RestPlate& plate : model.plates) std::ranges::for_each(plate.hinge, follow);
  model.cloth = surface_of(scene.cloth, edges, number);
}

/// A plate's couplings are covered by raising its diagonal, as in a hinge's own stiffness.
std::vector<HingeFriction> friction_of_hinges(const Model& model) {
  std::vector<HingeFriction> hinges(model.plates.empty() ? 0 : model.hinges.size());
  for (int side = 0; side < 3 * std::ssize(model.plates); ++side) {
    const RestPlate& plate = model.plates[side / 3];
    const int i = side % 3;
    if (plate.hinge[i] < 0) continue;
    HingeFriction& hinge = hinges[plate.hinge[i]];
    hinge.side[hinge.side[0] < 0 ? 0 : 1] = side;
    for (int j = 0; j < 3; ++j)
      hinge.solved_stiffness += std::abs(plate.sticking[i][j] * plate.share[i] * plate.share[j]);
  }
  return hinges;
}

void require_consistent(const Scene& scene) {
  const auto require = [](bool holds, const char* what) {
    if (!holds) throw std::invalid_argument(std::string("the solver's scene needs ") + what);
  };
  const auto all_under = [](const auto& indices, std::size_t count) {
    return std::ranges::all_of(indices, [&](int index) { return static_cast<std::size_t>(index) < count; });
  };
  const auto all_on = [&](const auto& items, const Mesh& mesh) {
    return std::ranges::all_of(items, [&](const auto& item) { return all_under(item, mesh.points.size()); });
  };
  const std::size_t faces = scene.cloth.faces.size();
  require(scene.cloth.flat.size() == faces, "`cloth.flat` for each face");
  require(scene.panel_of_face.size() == faces, "`panel_of_face` for each face");
  require(all_under(scene.panel_of_face, scene.fabric_of_panel.size()), "`fabric_of_panel` for each panel");
  require(scene.ironed.empty() || scene.ironed.size() == faces, "`ironed` for each face, or for none");
  require(scene.reinforcement_of_face.empty() || scene.reinforcement_of_face.size() == faces,
          "`reinforcement_of_face` for each face, or for none");
  require(scene.round_of_stitch.size() == scene.stitches.size(), "`round_of_stitch` for each stitch");
  require(all_on(scene.cloth.faces, scene.cloth) && all_on(scene.colliders.faces, scene.colliders) &&
              all_on(scene.stitches, scene.cloth) && all_on(scene.passing, scene.cloth),
          "a point for each vertex that its faces and stitches name");
  for (const Rod& rod : scene.rods) {
    require(rod.points.size() >= (rod.closed ? 3U : 2U) && rod.radius > 0 && rod.density > 0 && rod.twist > 0 &&
                std::ranges::adjacent_find(rod.points) == rod.points.end(),
            "a radius, a weight, a stiffness in twist and a line of distinct points for each rod");
  }
  for (const Solid& solid : scene.solids) {
    const Mesh all{solid.mesh.points};
    require(all_on(solid.mesh.cells, all) && all_on(solid.mesh.surface, all), "a point for each corner of a solid");
  }
}

}  // namespace

Model build_model(const Scene& scene) {
  require_consistent(scene);
  Model model;
  model.flesh_vertices = scene.flesh_vertices;
  parallel_chunks(2, [&](int task) {
    if (task == 0) {
      add_cloth(scene, model);
      model.hinge_friction = friction_of_hinges(model);
      return add_rods_and_solids(scene, model);
    }
    std::vector<int> number(scene.colliders.points.size());
    std::iota(number.begin(), number.end(), 0);
    model.colliders =
        in_spatial_order(surface_of(scene.colliders, edges_of(scene.colliders.faces), number), scene.colliders.points);
  });
  for (auto* primitives : {&model.colliders.points, &model.colliders.edges, &model.colliders.faces}) {
    for (Primitive& primitive : *primitives) {
      for (int& vertex : primitive.vertex) vertex += model.cloth_vertices;
    }
  }
  model.points.insert(model.points.end(), scene.colliders.points.begin(), scene.colliders.points.end());
  if (!scene.rods.empty()) model.cores.resize(model.points.size());
  std::vector<int> number(model.cloth_vertices);
  for (int vertex = 0; vertex < model.cloth_vertices; ++vertex) number[model.scene_vertex[vertex]] = vertex;
  parallel_chunks(2, [&](int task) {
    if (task == 0) return connect(scene, number, model);
    model.cloth = in_spatial_order(model.cloth, model.points);
  });
  return model;
}

}  // namespace toile::sim
