#include "sim/lab/specimens.hpp"

#include <algorithm>

namespace toile::sim {
namespace {

const double kRowPerEdge = std::sqrt(3.0) / 2;

/// Each vertex with how far along its row it lies.
using Row = std::vector<std::pair<int, double>>;

/// Triangulates between two rows, always taking the shorter diagonal.
void zip(const Row& near, const Row& far, Mesh& mesh) {
  for (std::size_t a = 0, b = 0; a + 1 < near.size() || b + 1 < far.size();) {
    const bool along_near = b + 1 == far.size() || (a + 1 < near.size() && near[a + 1].second + near[a].second <=
                                                                               far[b + 1].second + far[b].second);
    mesh.faces.push_back({near[a].first, along_near ? near[a + 1].first : far[b + 1].first, far[b].first});
    ++(along_near ? a : b);
  }
}

int add_point(Mesh& mesh, double x, double z) {
  mesh.points.push_back({x, 0, z});
  return static_cast<int>(mesh.points.size()) - 1;
}

void set_flat(Mesh& mesh, double grain) {
  for (const Triangle& face : mesh.faces) {
    auto& flat = mesh.flat.emplace_back();
    for (int k = 0; k < 3; ++k) flat[k] = rotated(Vec2d{mesh.points[face[k]].z, mesh.points[face[k]].x}, grain);
  }
}

int count_of(double length, double step) { return std::max(1, static_cast<int>(std::lround(length / step))); }

}  // namespace

Mesh strip(double length, double width, double edge, double grain) {
  const int rows = count_of(length, kRowPerEdge * edge);
  const int across = count_of(width, edge);
  Mesh mesh;
  Row last;
  for (int i = 0; i <= rows; ++i) {
    Row row;
    for (int j = 0; j <= across + i % 2; ++j) {
      const double z = width * std::clamp((j - 0.5 * (i % 2)) / across, 0.0, 1.0);
      row.emplace_back(add_point(mesh, length * i / rows, z), z);
    }
    if (i > 0) zip(last, row, mesh);
    last = std::move(row);
  }
  set_flat(mesh, grain);
  return mesh;
}

Mesh annulus(double inner_radius, double outer_radius, double edge) {
  const int rows = count_of(outer_radius - inner_radius, kRowPerEdge * edge);
  Mesh mesh;
  Row last;
  for (int i = 0; i <= rows; ++i) {
    const double radius = mix(inner_radius, outer_radius, 1.0 * i / rows);
    const int count = count_of(2 * kPi * radius, edge);
    Row row;
    for (int j = 0; j < count; ++j) {
      const double angle = 2 * kPi * (j + 0.5 * (i % 2)) / count;
      row.emplace_back(add_point(mesh, radius * std::cos(angle), radius * std::sin(angle)), angle);
    }
    row.emplace_back(row[0].first, row[0].second + 2 * kPi);
    if (i > 0) zip(last, row, mesh);
    last = std::move(row);
  }
  set_flat(mesh, 0);
  return mesh;
}

Scene scene_of(Mesh cloth, const Fabric& fabric) {
  Scene scene;
  scene.panel_of_face.assign(cloth.faces.size(), 0);
  scene.cloth = std::move(cloth);
  scene.fabric_of_panel = {fabric};
  return scene;
}

}  // namespace toile::sim
