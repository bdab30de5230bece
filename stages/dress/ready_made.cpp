#include "stages/dress/ready_made.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/geometry/triangle_tree.hpp"
#include "core/progress.hpp"
#include "dressing/body/scan.hpp"

namespace toile {
namespace {

/// How far the body will push the cloth out.
double depth_in(const Mesh& body, const Mesh& cloth) {
  constexpr double kDeepest = 0.06;
  const TriangleTree skin(body);
  if (skin.crossings(cloth, 1).empty()) return 0;
  const std::vector<Vec3d> normals = vertex_normals(body);
  double depth = 0;
  for (const Vec3d& point : cloth.points) {
    const auto [face, foot] = skin.nearest(point, kDeepest);
    if (face < 0) continue;
    const auto [a, b, c] = body.faces[face];
    if (dot(normalized(point - foot), normalized(normals[a] + normals[b] + normals[c])) < -0.7)
      depth = greater(depth, norm(point - foot));
  }
  return depth;
}

}  // namespace

GarmentFile read_with_body(const Path& file, const std::optional<BodySource>& source, const Body& body) {
  if (!source) note(fmt::format("{}: a `mesh` gets no body unless [body] names one", file.string()));
  const bool is_scan = source && !source->mesh.empty();
  return read_garment_file(file, body.mesh,
                           is_scan ? read_scan(source->mesh, source->frame, source->pieces).to_world : ToWorld());
}

void report_mending(const GarmentFile& file, const Garment& dressed, const Body& body, nlohmann::json& report) {
  double untangled = 0;
  for (std::size_t i = 0; i < dressed.mesh.points.size(); ++i)
    untangled = greater(untangled, norm(dressed.mesh.points[i] - file.garment.mesh.points[i]));
  const double depth = depth_in(body.mesh, dressed.mesh);
  report["unit_m"] = file.unit;
  report["vertices_welded"] = file.welded.vertices;
  report["faces_dropped"] = file.welded.faces;
  report["moved_mm"] = {{"with_body", 1000 * file.carried},
                        {"welding", 1000 * file.welded.furthest},
                        {"untangling", 1000 * untangled},
                        {"out_of_body", 1000 * depth}};
  if (file.welded.vertices > 0)
    note(fmt::format("{}: {} doubled vertices were welded", dressed.name, file.welded.vertices));
  for (const Ply& ply : file.plies) report["laid_again"].push_back(ply.name);
  if (!file.plies.empty())
    note(fmt::format("{}: {} loose pieces are laid flat on the cloth that carries them", dressed.name,
                     file.plies.size()));
  if (untangled > 0)
    note(fmt::format("{}: it crossed, and was untangled by moving it up to {:.0f} mm", dressed.name, 1000 * untangled));
  if (depth > 0)
    note(fmt::format("{}: it cuts up to {:.0f} mm into the body, which will push it out", dressed.name, 1000 * depth));
}

}  // namespace toile
