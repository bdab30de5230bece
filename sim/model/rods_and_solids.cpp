#include "sim/model/rods_and_solids.hpp"

#include <algorithm>

#include "core/geometry/spatial_order.hpp"

namespace toile::sim {
namespace {

int add_vertex(const Vec3d& point, int scene_vertex, double friction, double reach, Model& model) {
  model.points.push_back(point);
  model.scene_vertex.push_back(scene_vertex);
  model.mass.push_back(0);
  model.friction.push_back(static_cast<float>(friction));
  model.reach.push_back(static_cast<float>(reach));
  ++model.other_vertices;
  return model.cloth_vertices++;
}

void add_rod(const Rod& rod, double widest_reach, Model& model) {
  constexpr double kMaxGapPerRadius = 0.5;
  const int first = model.cloth_vertices, count = static_cast<int>(rod.points.size());
  const int edges = rod.closed ? count : count - 1;
  const auto vertex = [&](int i) { return first + i % count; };
  const auto length = [&](int edge) { return norm(rod.points[(edge + 1) % count] - rod.points[edge % count]); };
  model.cores.resize(first + count, {static_cast<float>(rod.radius), static_cast<int>(model.rods.size())});
  for (const Vec3d& point : rod.points) {
    const double reach = std::min(widest_reach, kMaxGapPerRadius * rod.radius);
    model.cloth.points.push_back({{add_vertex(point, model.cloth_vertices, rod.friction, reach, model)}});
  }
  double arc = 0;
  for (int i = 0; i < edges; ++i) {
    model.segments.push_back(
        {{vertex(i), vertex(i + 1)}, static_cast<float>(length(i)), static_cast<float>(rod.stretch / length(i))});
    model.cloth.edges.push_back({{vertex(i), vertex(i + 1)}});
    for (const int end : {vertex(i), vertex(i + 1)}) {
      model.mass[end] += static_cast<float>(rod.density * length(i) / 2);
      model.cores[end].frontal_area += static_cast<float>(rod.radius * length(i));
    }
    arc += length(i);
    if (i + 1 < count) model.cores[vertex(i + 1)].arc = static_cast<float>(arc);
  }
  for (int i = 0; rod.closed && i < count; ++i) model.cores[vertex(i)].loop = static_cast<float>(arc);
  model.rods.push_back({static_cast<int>(model.joints.size()), rod.closed ? count : count - 2, rod.closed ? 1 : 0});
  for (int i = 0; i < model.rods.back().joints; ++i) {
    const double span = (length(i) + length(i + 1)) / 2;
    model.joints.push_back({{vertex(i), vertex(i + 1), vertex(i + 2)},
                            {static_cast<float>(length(i)), static_cast<float>(length(i + 1))},
                            static_cast<float>(rod.bend / span),
                            static_cast<float>(rod.twist / span),
                            static_cast<float>(rod.first_twist * span)});
  }
}

RestCell rest_cell(const Solid& solid, const std::array<int, 4>& corners, const std::vector<int>& number) {
  const auto side = [&](int k) { return solid.mesh.points[corners[k % 3 + 1]] - solid.mesh.points[corners[0]]; };
  const double six_volumes = dot(side(0), cross(side(1), side(2)));
  RestCell cell{};
  for (int k = 0; k < 4; ++k) cell.vertex[k] = number[corners[k]];
  for (int k = 0; k < 3; ++k) {
    cell.shape[k + 1] = (cross(side(k + 1), side(k + 2)) / six_volumes).as<float>();
    cell.shape[0] -= cell.shape[k + 1];
  }
  cell.volume = static_cast<float>(std::abs(six_volumes) / 6);
  cell.mu = static_cast<float>(solid.young / (2 * (1 + solid.poisson)));
  cell.lambda = static_cast<float>(2 * cell.mu * solid.poisson / (1 - 2 * solid.poisson));
  cell.damping = static_cast<float>(solid.damping);
  return cell;
}

void add_solid(const Solid& solid, double widest_reach, Model& model) {
  const Tetrahedra& mesh = solid.mesh;
  const int first = model.cloth_vertices;
  std::vector<int> number(mesh.points.size());
  for (const int i : spatial_order(mesh.points))
    number[i] = add_vertex(mesh.points[i], first + i, solid.friction, widest_reach, model);
  for (const std::array<int, 4>& corners : mesh.cells) {
    const RestCell& cell = model.cells.emplace_back(rest_cell(solid, corners, number));
    for (const int vertex : cell.vertex) model.mass[vertex] += static_cast<float>(solid.density * cell.volume / 4);
  }
  for (int i = 0; i < mesh.surface_points; ++i) model.cloth.points.push_back({{number[i]}});
  for (const EdgeFaces& edge : edges_of(mesh.surface))
    model.cloth.edges.push_back({{number[edge.ends[0]], number[edge.ends[1]]}});
  for (const Triangle& face : mesh.surface) {
    const Vec3d a = mesh.points[face[0]], b = mesh.points[face[1]], c = mesh.points[face[2]];
    const double height = norm(cross(b - a, c - a)) / std::max({norm(b - a), norm(c - b), norm(a - c)});
    model.cloth.faces.push_back({{number[face[0]], number[face[1]], number[face[2]]}});
    for (const int i : face)
      model.reach[number[i]] = std::min(model.reach[number[i]], static_cast<float>(kMaxGapPerHeight * height));
  }
}

}  // namespace

void add_rods_and_solids(const Scene& scene, Model& model) {
  for (const Rod& rod : scene.rods) add_rod(rod, scene.reach, model);
  for (const Solid& solid : scene.solids) add_solid(solid, scene.reach, model);
}

}  // namespace toile::sim
