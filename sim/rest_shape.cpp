#include "sim/rest_shape.hpp"

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"
#include "sim/energy/bending.hpp"
#include "sim/knobs.hpp"

namespace toile::sim {
namespace {

/// N/m. Gathered cloth folds far more finely than the mesh, so along a gather it must give way in the plane.
constexpr double kGatheredModulus = 4;
constexpr double kGatherRatio = 1.03;

double flat_area(const std::array<Vec2d, 3>& flat) { return cross(flat[1] - flat[0], flat[2] - flat[0]) / 2; }

Edge sorted(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

/// The vertices of edges that are sewn to shorter ones or drawn in by elastic, and the faces' panels there.
std::vector<std::vector<int>> gathered_panels(const Scene& scene) {
  const Mesh& cloth = scene.cloth;
  DisjointSets mates(cloth.points.size());
  for (const auto& [a, b] : scene.stitches) mates.join(a, b);
  std::map<Edge, double> shortest;
  const auto offer = [&](int a, int b, double length) {
    double& known = shortest.try_emplace(sorted(mates.find(a), mates.find(b)), length).first->second;
    known = std::min(known, length);
  };
  const auto for_sides = [&](const auto& visit) {
    for (int face = 0; face < std::ssize(cloth.faces); ++face) {
      const auto flat = cloth.flat[face];
      for (int k = 0; k < 3; ++k)
        visit(face, cloth.faces[face][k], cloth.faces[face][(k + 1) % 3], norm(flat[(k + 1) % 3] - flat[k]));
    }
  };
  for (const Cord& cord : scene.cords) offer(cord.ends[0], cord.ends[1], cord.rest_length);
  for_sides([&](int /*face*/, int a, int b, double length) { offer(a, b, length); });
  std::vector<std::vector<int>> panels(cloth.points.size());
  for_sides([&](int face, int a, int b, double length) {
    if (length < kGatherRatio * shortest.at(sorted(mates.find(a), mates.find(b)))) return;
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
    const auto flat = scene.cloth.flat[index];
    const int panel = scene.panel_of_face[index];
    const Fabric& fabric = scene.fabric_of_panel[panel];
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
                             : std::min(1.0, KNOB(KC, 20) / std::max(fabric.weft_stretch, fabric.warp_stretch));
    face.buckling_strain = std::min(0.005, KNOB(KS, 0.5) / std::max(fabric.weft_stretch, fabric.warp_stretch));
    face.strain_limit = fabric.strain_limit;
    face.damping = fabric.damping;
  }
  return faces;
}

std::vector<RestHinge> rest_hinges(const Scene& scene, const std::vector<EdgeFaces>& edges) {
  constexpr double kCreaseStiffening = 10;  // a pressed fold must outweigh the cloth beside it
  std::map<Edge, double> creases;
  for (const Crease& crease : scene.creases) creases[sorted(crease.ends[0], crease.ends[1])] = crease.angle;
  std::vector<RestHinge> hinges;
  for (const EdgeFaces& edge : edges) {
    if (edge.faces[1] < 0) continue;
    const auto corner = [&](int side, int step) {
      return scene.cloth.faces[edge.faces[side]][(edge.corners[side] + step) % 3];
    };
    RestHinge hinge{{corner(0, 1), corner(0, 2), corner(0, 0), corner(1, 0)}, 0, 0, 0, 1};
    if (hinge.vertex[2] == hinge.vertex[3]) continue;
    double compliance = 0;
    for (int side = 0; side < 2; ++side) {
      const auto flat = scene.cloth.flat[edge.faces[side]];
      const Fabric& fabric = scene.fabric_of_panel[scene.panel_of_face[edge.faces[side]]];
      const Vec2d along = flat[(edge.corners[side] + 2) % 3] - flat[(edge.corners[side] + 1) % 3];
      // An edge that runs with the weft bends the warp.
      compliance +=
          std::abs(flat_area(flat)) / (fabric.warp_bend * square(along.x) + fabric.weft_bend * square(along.y));
      hinge.crushed = std::min<double>(hinge.crushed, square(0.3 * flat_area(flat)));
      hinge.damping += fabric.damping / 2;
    }
    hinge.stiffness = 1 / compliance;
    // Where the face side flips, as at a lapel, the seam is meant to stay folded.
    const bool turned_back = corner(0, 1) == corner(1, 1);
    const bool moulded = std::ranges::binary_search(scene.moulded_panels, scene.panel_of_face[edge.faces[0]]);
    if (turned_back || moulded) hinge.angle = shape_of(hinge, scene.cloth.points.data()).angle;
    if (const auto crease = creases.find(edge.ends); crease != creases.end()) {
      hinge.angle = crease->second;
      hinge.stiffness *= kCreaseStiffening;
    }
    hinges.push_back(hinge);
  }
  return hinges;
}

}  // namespace toile::sim
