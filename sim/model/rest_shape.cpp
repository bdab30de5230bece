#include "sim/model/rest_shape.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

#include "core/disjoint_sets.hpp"

namespace toile::sim {
namespace {

/// N/m. Gathered cloth folds far more finely than the mesh, so along a gather it must give way in the plane.
constexpr double kGatheredModulus = 4;
constexpr double kGatherRatio = 1.03;
/// Other cloth buckles finely too. Without that give, flat triangles lock and a fabric drapes stiffer than it is.
constexpr double kBucklingStress = 0.5, kBuckledModulus = 20;  // N/m
constexpr double kLatestBuckling = 0.005;

Edge sorted(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

/// The vertices of edges that are sewn to shorter ones or drawn in by elastic, and the faces' panels there.
std::vector<std::vector<int>> gathered_panels(const Scene& scene) {
  const Mesh& cloth = scene.cloth;
  DisjointSets mates(cloth.points.size());
  for (const auto& [a, b] : scene.stitches) mates.join(a, b);
  std::unordered_map<std::uint64_t, double> shortest(4 * cloth.points.size());
  const auto key = [&](int a, int b) { return std::bit_cast<std::uint64_t>(sorted(mates.find(a), mates.find(b))); };
  const auto offer = [&](int a, int b, double length) {
    double& known = shortest.try_emplace(key(a, b), length).first->second;
    known = std::min(known, length);
  };
  const auto for_sides = [&](const auto& visit) {
    for (int face = 0; face < std::ssize(cloth.faces); ++face) {
      const auto flat = scene.rest_shape(face);
      for (int k = 0; k < 3; ++k)
        visit(face, cloth.faces[face][k], cloth.faces[face][(k + 1) % 3], norm(flat[(k + 1) % 3] - flat[k]));
    }
  };
  for (const Cord& cord : scene.cords) {
    if (std::ranges::max(cord.ends) < std::ssize(cloth.points)) offer(cord.ends[0], cord.ends[1], cord.rest_length);
  }
  for_sides([&](int /*face*/, int a, int b, double length) { offer(a, b, length); });
  std::vector<std::vector<int>> panels(cloth.points.size());
  for_sides([&](int face, int a, int b, double length) {
    if (length < kGatherRatio * shortest.at(key(a, b))) return;
    for (const int vertex : {a, b}) panels[vertex].push_back(scene.panel_of_face[face]);
  });
  return panels;
}

}  // namespace

std::array<Vec2d, 3> laid_flat(const Mesh& cloth, int face) {
  const Vec3d normal = normalized(area_vector(cloth, face));
  const Vec3d weft = normalized(cross(std::abs(normal.y) < 0.99 ? Vec3d{0, 1, 0} : Vec3d{0, 0, -1}, normal));
  std::array<Vec2d, 3> flat;
  for (int k = 0; k < 3; ++k) {
    const Vec3d point = cloth.points[cloth.faces[face][k]];
    flat[k] = {dot(point, weft), dot(point, cross(normal, weft))};
  }
  return flat;
}

std::vector<RestFace> rest_faces(const Scene& scene) {
  const std::vector<std::vector<int>> gathered = gathered_panels(scene);
  std::vector<RestFace> faces(scene.cloth.faces.size());
  for (int index = 0; index < std::ssize(faces); ++index) {
    const auto flat = scene.rest_shape(index);
    const int panel = scene.panel_of_face[index];
    const Fabric fabric = scene.fabric_of_face(index);
    const double area = flat_area(flat);
    RestFace& face = faces[index];
    bool in_gather = false;
    for (int k = 0; k < 3; ++k) {
      face.vertex[k] = scene.cloth.faces[index][k];
      face.shape[k] = (left_of(flat[(k + 2) % 3] - flat[(k + 1) % 3]) / (2 * area)).as<float>();
      in_gather = in_gather || std::ranges::count(gathered[face.vertex[k]], panel) > 0;
    }
    face.area = std::abs(area);
    face.mass = std::abs(area) * fabric.density;
    face.stretch = Vec2d{fabric.weft_stretch, fabric.warp_stretch}.as<float>();
    face.shear = in_gather ? std::min(fabric.shear, kGatheredModulus) : fabric.shear;
    face.buckled_share = in_gather
                             ? std::min(1.0, kGatheredModulus / std::max(fabric.weft_stretch, fabric.warp_stretch))
                             : std::min(1.0, kBuckledModulus / std::max(fabric.weft_stretch, fabric.warp_stretch));
    if (scene.compression_modulus)
      face.buckled_share =
          std::min(1.0, *scene.compression_modulus / std::max(fabric.weft_stretch, fabric.warp_stretch));
    face.buckling_strain =
        std::min(kLatestBuckling, kBucklingStress / std::max(fabric.weft_stretch, fabric.warp_stretch));
    face.strain_limit = fabric.strain_limit;
    face.damping = fabric.damping;
    face.curves = fabric.weft_curve.count + fabric.warp_curve.count + fabric.shear_curve.count > 0 ? panel : -1;
    face.shear_friction = in_gather ? 0 : fabric.shear_hysteresis / 2;
  }
  return faces;
}

std::vector<MembraneCurves> membrane_curves(const Scene& scene) {
  std::vector<MembraneCurves> curves;
  for (const Fabric& fabric : scene.fabric_of_panel)
    curves.push_back({fabric.weft_curve, fabric.warp_curve, fabric.shear_curve});
  return curves;
}

}  // namespace toile::sim
