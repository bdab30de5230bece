#include "dressing/ready_made/garment_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/triangle_tree.hpp"
#include "core/io/files.hpp"
#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "core/progress.hpp"
#include "dressing/ready_made/loose_plies.hpp"

namespace toile {
namespace {

constexpr double kSmallestArea = 1e-12, kLargestCloth = 30;

Garment garment_in(const Path& file) {
  if (extension_of(file) == ".obj") return read_obj_as_garment(file);
  Garment garment{file.stem().string(), read_mesh(file), {"cloth"}};
  garment.panel_of_face.resize(garment.mesh.faces.size());
  return garment;
}

/// The median, up to a metre.
double distance_from(const TriangleTree& body, const Mesh& cloth, const ToWorld& to_world) {
  constexpr std::size_t kSamples = 60;
  std::vector<double> distances;
  for (std::size_t i = 0; i < kSamples; ++i) {
    const Vec3d point = to_world(cloth.points[cloth.faces[i * cloth.faces.size() / kSamples][0]]);
    const TriangleTree::Nearest skin = body.nearest(point, 1);
    distances.push_back(skin.face < 0 ? 1 : norm(skin.point - point));
  }
  std::ranges::sort(distances);
  return distances[kSamples / 2];
}

/// The body's own, unless the cloth lies far nearer the body in another: as it is, or in another unit.
ToWorld frame_of(const Mesh& cloth, const Mesh& body, const ToWorld& of_body) {
  if (body.faces.empty()) return {};
  const TriangleTree skin(body);
  ToWorld best = of_body;
  double nearest = distance_from(skin, cloth, best);
  for (const double unit : {1.0, 0.01, 0.001, 0.0254}) {
    ToWorld scaled = of_body;
    scaled.scale = unit;
    for (const ToWorld& other : {ToWorld{.scale = unit}, scaled}) {
      const double distance = distance_from(skin, cloth, other), size = norm(bounds_of(cloth.points).size()) * unit;
      if (size < 0.1 || distance > 0.5 * nearest) continue;
      best = other;
      nearest = distance;
    }
  }
  return best;
}

/// The flat pattern may be in the file's own unit. One that has been pulled about has more area than it was cut with,
/// so the median of the faces is taken.
bool keep_flat_pattern(Mesh& mesh, double unit) {
  std::vector<double> ratios;
  for (int face = 0; face < std::ssize(mesh.flat); ++face) {
    const double own = std::abs(flat_area(mesh.flat[face]));
    if (own < kSmallestArea) return false;
    ratios.push_back(norm(area_vector(mesh, face)) / own);
  }
  std::ranges::sort(ratios);
  for (const double scale : {1.0, unit}) {
    const double ratio = ratios[ratios.size() / 2] / square(scale);
    if (ratio < 0.7 || ratios[ratios.size() / 10] > 1.5 * square(scale)) continue;
    for (auto& corners : mesh.flat) {
      for (Vec2d& corner : corners) corner = corner * scale;
    }
    return true;
  }
  return false;
}

}  // namespace

GarmentFile read_garment_file(const Path& file, const Mesh& body, const ToWorld& to_world) {
  GarmentFile read{garment_in(file)};
  Mesh& mesh = read.garment.mesh;
  mesh.normals.clear();
  const ToWorld frame = frame_of(mesh, body, to_world);
  const Vec3d middle = bounds_of(mesh.points).centre();
  for (Vec3d& point : mesh.points) point = frame(point);
  read.unit = frame.scale;
  read.carried = norm(frame(middle) - middle * frame.scale);
  if (const double size = norm(bounds_of(mesh.points).size()); size > kLargestCloth)
    throw InputError(file, "", fmt::format("the cloth is {:.0f} m across", size),
                     "export it in metres, or with its body");
  read.welded = weld(read.garment);
  if (mesh.faces.empty()) throw InputError(file, "triangle 1", "it has no area", "export the garment as a surface");
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    if (norm(area_vector(mesh, face)) > kSmallestArea) continue;
    throw InputError(file, fmt::format("triangle {}", face + 1), "it has no area", "dissolve degenerate faces");
  }
  if (!mesh.flat.empty() && !keep_flat_pattern(mesh, frame.scale)) {
    warn(fmt::format("{}: its vt are not a flat pattern in metres, so it will rest in the shape given", file.string()));
    mesh.flat.clear();
  }
  if (!TriangleTree(mesh).crossings(mesh, 1).empty()) read.plies = take_plies(read.garment);
  return read;
}

}  // namespace toile
