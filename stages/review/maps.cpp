#include "stages/review/maps.hpp"

#include <algorithm>
#include <numeric>

#include "core/geometry/triangle_tree.hpp"
#include "sim/garment/checks.hpp"

namespace toile::review {
namespace {

/// Cloth and body touch only where their facets' corners meet, so each force is spread about this far.
constexpr double kPressureSpread = 0.018;

/// Diffuses amounts along the edges, and keeps their sum.
std::vector<double> spread(std::vector<double> amounts, const std::vector<EdgeFaces>& edges, int rounds) {
  std::vector<int> degree(amounts.size(), 1);
  for (const EdgeFaces& edge : edges) {
    for (const int end : edge.ends) ++degree[end];
  }
  for (int round = 0; round < rounds; ++round) {
    const std::vector<double> before = amounts;
    for (const EdgeFaces& edge : edges) {
      const auto [a, b] = edge.ends;
      const double flow = (before[a] - before[b]) / greater(degree[a], degree[b]);
      amounts[a] -= flow;
      amounts[b] += flow;
    }
  }
  return amounts;
}

std::vector<double> pressures_of(const Mesh& cloth, const std::vector<double>& forces,
                                 const std::vector<double>& areas) {
  const std::vector<EdgeFaces> edges = edges_of(cloth.faces);
  const double mean_square_edge = 4 / std::sqrt(3) * area_of(cloth) / static_cast<double>(cloth.faces.size());
  const int rounds = static_cast<int>(clamped(std::ceil(square(kPressureSpread) / mean_square_edge), 1.0, 100.0));
  std::vector<double> pressures = spread(forces, edges, rounds);
  const std::vector<double> shared_areas = spread(areas, edges, rounds);
  for (std::size_t i = 0; i < pressures.size(); ++i) pressures[i] /= shared_areas[i];
  return pressures;
}

}  // namespace

double Scale::level_of(double value) const {
  for (int i = 0; i + 1 < kStops; ++i) {
    const double share = (value - stops[i]) / (stops[i + 1] - stops[i]);
    if (share < 1) return (i + greater(share, 0.0)) / (kStops - 1);
  }
  return 1;
}

Vec3f colour_of_level(double level) {
  const double at = clamped(level, 0.0, 1.0) * (kStops - 1);
  const int stop = lesser(static_cast<int>(at), kStops - 2);
  return mix(kStopColours[stop], kStopColours[stop + 1], static_cast<float>(at - stop));
}

double Maps::peak(const std::vector<double>& of) const {
  std::vector<int> order(of.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](int vertex) { return of[vertex]; });
  double left = 0.01 * std::accumulate(area.begin(), area.end(), 0.0);
  for (const int vertex : order) {
    left -= area[vertex];
    if (left <= 0) return of[vertex];
  }
  return 0;
}

double Maps::mean(const std::vector<double>& of) const {
  return std::inner_product(of.begin(), of.end(), area.begin(), 0.0) / std::accumulate(area.begin(), area.end(), 0.0);
}

Maps maps_of(const Garment& garment, const GarmentLoads& loads, const Mesh& body) {
  const Mesh& cloth = garment.mesh;
  Maps maps;
  maps.area.assign(cloth.points.size(), 1e-15);
  maps.stretch.resize(cloth.points.size());
  std::vector<double>& strain = maps.values[kStrain] = maps.stretch;
  const std::vector<double> face_strains = sim::strains_of(cloth);
  for (int face = 0; face < std::ssize(cloth.faces); ++face) {
    const double third = norm(area_vector(cloth, face)) / 3;
    const double stretch = std::isfinite(face_strains[face]) ? greater(face_strains[face], 0.0) : 0;
    for (const int vertex : cloth.faces[face]) {
      maps.area[vertex] += third;
      maps.stretch[vertex] += third * stretch;
      strain[vertex] += third * 100 * stretch / loads.strain_limit[garment.panel_of_face[face]];
    }
  }
  for (std::size_t vertex = 0; vertex < strain.size(); ++vertex) {
    maps.stretch[vertex] /= maps.area[vertex];
    strain[vertex] /= maps.area[vertex];
  }
  maps.values[kTension] = loads.tension;
  if (maps.has_loads()) maps.values[kPressure] = pressures_of(cloth, loads.bearing, maps.area);
  if (body.faces.empty()) return maps;
  const TriangleTree skin(body);
  for (const Vec3d& point : cloth.points)
    maps.values[kDistance].push_back(1000 * norm(skin.nearest(point, 1e3).point - point));
  return maps;
}

}  // namespace toile::review
