#include "stages/sim/loose_files.hpp"

#include <fmt/core.h>

#include "core/geometry/triangle_tree.hpp"
#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "dressing/solid/tetrahedralize.hpp"

namespace toile {
namespace {

constexpr int kMostStrandVertices = 2'000'000;

/// The solver needs a gap to begin with.
void lift_off_the_floor(std::vector<Vec3d>& points, double radius, const Path& file) {
  constexpr double kFirstGap = 0.001;
  const double lowest = bounds_of(points).low.y;
  if (lowest < -kFirstGap) {
    throw InputError(file, "", fmt::format("it reaches {:.0f} mm below the floor", -1000 * lowest),
                     "raise it, or set floor = false under [set]");
  }
  for (Vec3d& point : points) point.y += lowest < greater(radius / 2, kFirstGap / 10) ? radius + kFirstGap - lowest : 0;
}

Curves load_curves(const Path& file, double edge) {
  Curves curves = read_curves(file, true).at(0);
  if (const int branch = branch_of(curves); branch >= 0) {
    throw InputError(file, place_of_point(curves.points[branch]), "three or more segments meet here",
                     "a strand cannot branch: give each curve points of its own");
  }
  double segments = 0;
  for (const std::vector<int>& line : curves.lines) {
    for (std::size_t k = 1; k < line.size(); ++k) {
      const double length = norm(curves.points[line[k]] - curves.points[line[k - 1]]);
      if (length < 1e-6)
        throw InputError(file, place_of_point(curves.points[line[k]]), "a segment has no length",
                         "merge the repeated points");
      segments += std::ceil(length / edge);
    }
  }
  if (segments > kMostStrandVertices) {
    throw InputError(file, "", fmt::format("it would take more than {} segments", kMostStrandVertices),
                     "check that it is in metres, or raise `edge_mm`");
  }
  subdivide(curves, edge);
  return curves;
}

Garment as_one_panel(const std::string& name, const Mesh& mesh) {
  return {name, mesh, {name}, std::vector<int>(mesh.faces.size())};
}

}  // namespace

sim::LooseThings load_loose_things(const SimSettings& settings) {
  sim::LooseThings things;
  for (const auto& [given, edge] : settings.strands) {
    sim::Strand& strand = things.strands.emplace_back(given);
    strand.curves = load_curves(strand.file, edge);
    if (settings.floor) lift_off_the_floor(strand.curves.points, strand.make.radius, strand.file);
  }
  for (const auto& [given, edge] : settings.solids) {
    sim::SoftBody& body = things.bodies.emplace_back(given);
    body.solid.mesh = tetrahedralize(read_mesh(body.file), edge, body.file);
    if (settings.floor) lift_off_the_floor(body.solid.mesh.points, 0, body.file);
  }
  return things;
}

void write_loose_things(const sim::LooseThings& things, const std::function<Path(const std::string&)>& file_for) {
  std::vector<Curves> strands;
  for (const sim::Strand& strand : things.strands) strands.push_back(strand.curves);
  if (!strands.empty()) write_curves(file_for("strands"), strands);
  if (!things.bodies.empty()) write_garments(file_for("solids"), meshes_of({{}, things.bodies}));
}

std::vector<Garment> meshes_of(const sim::LooseThings& things) {
  std::vector<Garment> meshes;
  for (const sim::Strand& strand : things.strands)
    meshes.push_back(as_one_panel(strand.curves.name, tubes_round(strand.curves, strand.make.radius)));
  for (const sim::SoftBody& body : things.bodies)
    meshes.push_back(as_one_panel(body.file.stem().string(), body.solid.mesh.skin()));
  return meshes;
}

}  // namespace toile
