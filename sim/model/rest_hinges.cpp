// A face's curvature is read from the angles at its three edges (the triangle-averaged shape operator of Grinspun et
// al. 2006) and meets an orthotropic plate's stiffness. That is exact on any lattice, however it lies to the grain,
// where independent hinges are not; it is only near the truth where the lattice breaks, along a panel's edge.
#include <algorithm>
#include <map>

#include "sim/energy/bending.hpp"
#include "sim/energy/hysteresis.hpp"
#include "sim/model/rest_shape.hpp"

namespace toile::sim {
namespace {

constexpr double kCreaseStiffening = 10;  // a pressed fold must outweigh the cloth beside it

double area_of(const std::array<Vec2d, 3>& flat) { return std::abs(flat_area(flat)); }

/// A face's edge, numbered by the corner opposite.
struct FaceEdge {
  int hinge = -1;
  double share = 0;  ///< of the hinge's angle; negative where the face is wound against the hinge's first
};

using Plate = std::array<std::array<double, 3>, 3>;

/// Of weft, warp and twist, for a unit tilt at each edge.
std::array<Vec3d, 3> curvatures_of(const std::array<Vec2d, 3>& flat) {
  std::array<Vec3d, 3> curvature;
  for (int i = 0; i < 3; ++i) {
    const Vec2d along = flat[(i + 2) % 3] - flat[(i + 1) % 3];
    curvature[i] = Vec3d{square(along.y), square(along.x), along.x * along.y} / (norm(along) * area_of(flat));
  }
  return curvature;
}

/// Adds the face's share of each hinge's rest angle. Stockinette rolls tighter than a mesh can, so it is given what the
/// mesh can show.
void add_curl(const std::array<Vec2d, 3>& flat, const Fabric& fabric, const std::array<FaceEdge, 3>& edges,
              std::vector<RestHinge>& hinges) {
  constexpr double kMostTilt = 0.2, kMostCurl = 60;
  const double tightest = std::max(std::abs(fabric.weft_curl), std::abs(fabric.warp_curl));
  if (tightest == 0) return;
  const double most = std::min(kMostCurl, kMostTilt / std::sqrt(area_of(flat) / 2));
  const Vec3d curl = Vec3d{fabric.weft_curl, fabric.warp_curl, 0} * std::min(1.0, most / tightest);
  const std::array<Vec3d, 3> curvature = curvatures_of(flat);
  for (int i = 0; i < 3; ++i) {
    const Vec3d dual = cross(curvature[(i + 1) % 3], curvature[(i + 2) % 3]);
    if (edges[i].hinge >= 0)
      hinges[edges[i].hinge].angle -= std::copysign(1.0, edges[i].share) * dot(curl, dual) / dot(curvature[i], dual);
  }
}

/// The energy's second derivatives in the tilts at the three edges. A free edge tilts so as to carry no moment.
Plate plate_of(const std::array<Vec2d, 3>& flat, const Fabric& fabric, const std::array<FaceEdge, 3>& edges) {
  const std::array<Vec3d, 3> curvature = curvatures_of(flat);
  Plate plate;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      const Vec3d &a = curvature[i], &b = curvature[j];
      plate[i][j] =
          area_of(flat) * (fabric.weft_bend * (a.x * b.x + a.z * b.z) + fabric.warp_bend * (a.y * b.y + a.z * b.z));
    }
  }
  for (int free = 0; free < 3; ++free) {
    const std::array<double, 3> row = plate[free];
    for (int i = 0; edges[free].hinge < 0 && row[free] > 0 && i < 3; ++i) {
      for (int j = 0; j < 3; ++j) plate[i][j] -= row[i] * row[j] / row[free];
    }
  }
  return plate;
}

void couple(const Plate& plate, const std::array<FaceEdge, 3>& edges, std::vector<RestHinge>& hinges) {
  for (int i = 0; i < 3; ++i) {
    if (edges[i].hinge < 0 || !(plate[i][i] > 0)) continue;
    RestHinge& hinge = hinges[edges[i].hinge];
    const double own = plate[i][i] * square(edges[i].share);
    double row_sum = 1;
    for (const int j : {(i + 1) % 3, (i + 2) % 3}) {
      if (edges[j].hinge < 0 || !(plate[j][j] > 0)) continue;
      *std::ranges::find(hinge.coupled, -1, &Coupling::hinge) = {
          edges[j].hinge, static_cast<float>(plate[i][j] * edges[i].share * edges[j].share)};
      row_sum += std::abs(plate[i][j]) / std::sqrt(plate[i][i] * plate[j][j]);
    }
    hinge.stiffness += own;
    hinge.solved_stiffness += own * std::max(1.0, kLeastSolvedBending * row_sum);
  }
}

/// Friction is a second plate, which slips at one energy. Its rigidities are those that make it slip at half of 2HB,
/// whether it is bent along the warp or the weft.
RestPlate friction_plate(const std::array<Vec2d, 3>& flat, const Fabric& fabric, const std::array<FaceEdge, 3>& edges) {
  const double mean = (fabric.warp_bend_hysteresis + fabric.weft_bend_hysteresis) / 4;
  const auto rigidity = [&](double hysteresis) { return square(hysteresis / 2) / (mean * kSlipCurvature); };
  const Plate plate = plate_of(
      flat, {.warp_bend = rigidity(fabric.warp_bend_hysteresis), .weft_bend = rigidity(fabric.weft_bend_hysteresis)},
      edges);
  RestPlate rest{};
  for (int i = 0; i < 3; ++i) {
    rest.hinge[i] = edges[i].hinge;
    rest.share[i] = static_cast<float>(edges[i].share);
    rest.sticking[i] = Vec3d{plate[i][0], plate[i][1], plate[i][2]}.as<float>();
  }
  rest.yield = static_cast<float>(area_of(flat) * mean * kSlipCurvature);
  return rest;
}

}  // namespace

std::vector<RestHinge> rest_hinges(const Scene& scene, const std::vector<EdgeFaces>& edges) {
  return rest_bending(scene, edges).hinges;
}

RestBending rest_bending(const Scene& scene, const std::vector<EdgeFaces>& edges) {
  const Mesh& cloth = scene.cloth;
  std::map<Edge, double> creases;
  for (const auto& [ends, angle] : scene.creases) creases[{std::ranges::min(ends), std::ranges::max(ends)}] = angle;
  std::vector<RestHinge> hinges;
  hinges.reserve(edges.size());
  std::vector<int> creased;
  std::vector<std::array<FaceEdge, 3>> face_edges(cloth.faces.size());
  for (const EdgeFaces& edge : edges) {
    if (edge.faces[1] < 0) continue;
    const auto corner = [&](int side, int step) {
      return cloth.faces[edge.faces[side]][(edge.corners[side] + step) % 3];
    };
    if (corner(0, 0) == corner(1, 0)) continue;
    const int index = static_cast<int>(hinges.size());
    RestHinge& hinge = hinges.emplace_back(RestHinge{{corner(0, 1), corner(0, 2), corner(0, 0), corner(1, 0)}});
    // Where the face side flips, as at a lapel, the seam is meant to stay folded.
    const bool turned_back = corner(0, 1) == corner(1, 1);
    const std::array<double, 2> areas{area_of(cloth.flat[edge.faces[0]]), area_of(cloth.flat[edge.faces[1]])};
    for (int side = 0; side < 2; ++side) {
      const double sign = side == 1 && turned_back ? -1 : 1;
      face_edges[edge.faces[side]][edge.corners[side]] = {index, sign * areas[side] / (areas[0] + areas[1])};
      hinge.damping += scene.fabric_of_panel[scene.panel_of_face[edge.faces[side]]].damping / 2;
    }
    hinge.crushed = square(0.3 * std::ranges::min(areas));
    if (std::ranges::binary_search(scene.moulded_panels, scene.panel_of_face[edge.faces[0]])) {
      hinge.angle = shape_of(hinge, (scene.moulded_points.empty() ? cloth.points : scene.moulded_points).data()).angle;
    } else if (turned_back) {
      hinge.angle = shape_of(hinge, cloth.points.data()).angle;
    }
    if (const auto crease = creases.find(edge.ends); crease != creases.end()) {
      hinge.angle = crease->second;
      creased.push_back(index);
    }
  }
  std::vector<RestPlate> plates;
  for (int face = 0; face < std::ssize(cloth.faces); ++face) {
    const Fabric fabric = scene.fabric_of_face(face);
    couple(plate_of(cloth.flat[face], fabric, face_edges[face]), face_edges[face], hinges);
    add_curl(cloth.flat[face], fabric, face_edges[face], hinges);
    if (fabric.warp_bend_hysteresis + fabric.weft_bend_hysteresis > 0)
      plates.push_back(friction_plate(cloth.flat[face], fabric, face_edges[face]));
  }
  for (const int index : creased) {
    hinges[index].solved_stiffness += (kCreaseStiffening - 1) * hinges[index].stiffness;
    hinges[index].stiffness *= kCreaseStiffening;
  }
  return {std::move(hinges), std::move(plates)};
}

}  // namespace toile::sim
