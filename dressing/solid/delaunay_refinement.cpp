#include "dressing/solid/delaunay_refinement.hpp"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Mesh_complex_3_in_triangulation_3.h>
#include <CGAL/Mesh_criteria_3.h>
#include <CGAL/Mesh_triangulation_3.h>
#include <CGAL/Polygon_mesh_processing/orient_polygon_soup.h>
#include <CGAL/Polygon_mesh_processing/polygon_soup_to_polygon_mesh.h>
#include <CGAL/Polyhedral_mesh_domain_with_features_3.h>
#include <CGAL/make_mesh_3.h>

#include <map>

namespace toile {

Tetrahedra refine_inside(const Mesh& surface, double edge, int most_vertices) {
  using Epick = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Domain = CGAL::Polyhedral_mesh_domain_with_features_3<Epick>;
  using Triangulation = CGAL::Mesh_triangulation_3<Domain>::type;
  using Complex = CGAL::Mesh_complex_3_in_triangulation_3<Triangulation, Domain::Corner_index, Domain::Curve_index>;
  using Criteria = CGAL::Mesh_criteria_3<Triangulation>;
  namespace key = CGAL::parameters;
  constexpr double kSharpDeg = 60, kLeastAngleDeg = 25, kSliverDeg = 15;

  std::vector<Epick::Point_3> points;
  for (const Vec3d& point : surface.points) points.emplace_back(point.x, point.y, point.z);
  std::vector<std::vector<std::size_t>> faces;
  for (const Triangle& face : surface.faces) faces.emplace_back(face.begin(), face.end());
  CGAL::Mesh_polyhedron_3<Epick>::type polyhedron;
  CGAL::Polygon_mesh_processing::orient_polygon_soup(points, faces);
  CGAL::Polygon_mesh_processing::polygon_soup_to_polygon_mesh(points, faces, polyhedron);

  CGAL::get_default_random() = CGAL::Random(0);
  Domain domain(polyhedron, &CGAL::get_default_random());
  domain.detect_features(kSharpDeg);
  const Criteria criteria(key::edge_size = edge, key::facet_angle = kLeastAngleDeg, key::facet_size = 0.75 * edge,
                          key::facet_distance = edge / 10, key::cell_radius_edge_ratio = 2.5,
                          key::cell_size = 0.85 * edge);
  CGAL::Mesh_error_code error = CGAL::CGAL_MESH_3_NO_ERROR;
  // The steps of make_mesh_3, which would also compile three optimizers that are not used.
  Complex complex;
  CGAL::Mesh_3::internal::C3t3_initializer<Complex, Domain, Criteria, true>()(complex, domain, criteria, true);
  CGAL::Mesh_3::Mesher_3<Complex, Criteria, Domain>(complex, domain, criteria, 0, most_vertices, &error).refine_mesh();
  complex.clear_manifold_info();
  CGAL::exude_mesh_3(complex, key::time_limit = 0, key::sliver_bound = kSliverDeg);

  Tetrahedra solid;
  if (error != CGAL::CGAL_MESH_3_NO_ERROR) return solid;
  std::map<Triangulation::Vertex_handle, int> number;
  for (auto cell = complex.cells_in_complex_begin(); cell != complex.cells_in_complex_end(); ++cell) {
    std::array<int, 4>& corners = solid.cells.emplace_back();
    for (int k = 0; k < 4; ++k) {
      const auto [entry, is_new] = number.try_emplace(cell->vertex(k), static_cast<int>(solid.points.size()));
      const auto& point = cell->vertex(k)->point();
      if (is_new) solid.points.push_back({point.x(), point.y(), point.z()});
      corners[k] = entry->second;
    }
  }
  return solid;
}

}  // namespace toile
