#include "sim/garment/seams_and_hems.hpp"

#include <algorithm>

namespace toile::sim {

void stitch_seams_and_hems(Wardrobe& wardrobe, const std::vector<int>& parts) {
  constexpr double kSeamLength = 0.985, kHemLength = 0.992;  // of the cloth's; assumed
  constexpr double kAllowance = 0.008, kTurnUp = 0.015;
  Scene& scene = wardrobe.scene;
  const Mesh& cloth = scene.cloth;
  std::vector<double> turned_in(cloth.points.size());  // the area of the further plies at each vertex
  for (const EdgeFaces& edge : edges_of(cloth.faces)) {
    const int panel = scene.panel_of_face[edge.faces[0]];
    const bool is_hem = edge.faces[1] < 0;
    if (parts[wardrobe.garment_of(edge.faces[0])] == 1 || std::ranges::binary_search(scene.moulded_panels, panel) ||
        !(is_hem || is_seam(scene, edge)))
      continue;
    const auto length_on = [&](int side) {
      const std::array<Vec2d, 3>& flat = scene.rest_shape(edge.faces[side]);
      return norm(flat[(edge.corners[side] + 1) % 3] - flat[(edge.corners[side] + 2) % 3]);
    };
    const double length = is_hem ? length_on(0) : std::min(length_on(0), length_on(1));
    const double width = is_hem ? kTurnUp : 2 * kAllowance;
    const Fabric& fabric = scene.fabric_of_panel[panel];
    scene.cords.push_back({edge.ends, length * (is_hem ? kHemLength : kSeamLength),
                           width * std::min(fabric.warp_stretch, fabric.weft_stretch) / length});
    for (const int vertex : edge.ends) turned_in[vertex] += width * length / 2;
  }
  std::vector<double> areas(cloth.points.size());
  for (std::size_t face = 0; face < cloth.faces.size(); ++face) {
    for (const int vertex : cloth.faces[face]) areas[vertex] += std::abs(flat_area(cloth.flat[face]));
  }
  for (std::size_t face = 0; face < cloth.faces.size(); ++face) {
    double plies = 0;
    for (const int vertex : cloth.faces[face]) plies += turned_in[vertex] / areas[vertex];
    // Plies that are stitched together bend partly as one, and so are stiffer than their sum.
    constexpr double kStitchedStiffening = 2;
    const Fabric& fabric = scene.fabric_of_panel[scene.panel_of_face[face]];
    scene.reinforcement_of_face[face].density += plies * fabric.density;
    scene.reinforcement_of_face[face].bend += kStitchedStiffening * plies * (fabric.warp_bend + fabric.weft_bend) / 2;
  }
}

}  // namespace toile::sim
