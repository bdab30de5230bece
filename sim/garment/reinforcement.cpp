#include "sim/garment/reinforcement.hpp"

#include "core/geometry/footprint.hpp"

namespace toile::sim {
namespace {

/// A fused pair bends about one axis, and the glue stops the yarns' trellising. Assumed, for a light fusible.
constexpr Reinforcement kFusing{.density = 0.04, .bend = 5e-5, .shear = 60};

/// Loose plies add their rigidities.
Reinforcement loose(const Fabric& fabric) { return {fabric.density, (fabric.warp_bend + fabric.weft_bend) / 2, 0}; }

void add(Reinforcement& to, const Reinforcement& more, double times) {
  to = {to.density + more.density * times, to.bend + more.bend * times, to.shear + more.shear * times};
}

/// Scales a face along the nearest part of the line, by less the further it lies from that.
void iron(std::array<Vec2d, 3>& corners, Vec2d centre, const Ironing& ironing) {
  constexpr double kFadesOver = 0.05;
  double nearest = kFadesOver;
  Vec2d along;
  for (std::size_t i = 1; i < ironing.line.size(); ++i) {
    const Vec2d from = ironing.line[i - 1], step = ironing.line[i] - from;
    if (norm2(step) == 0) continue;
    const double distance = norm(from + step * clamped(dot(centre - from, step) / norm2(step), 0.0, 1.0) - centre);
    if (distance >= nearest) continue;
    nearest = distance;
    along = normalized(step);
  }
  const double gain = (ironing.factor - 1) * (1 - nearest / kFadesOver);
  for (Vec2d& corner : corners) corner += along * (gain * dot(corner - centre, along));
}

}  // namespace

void reinforce(Wardrobe& wardrobe, const std::vector<Makeup>& makeup, const std::vector<MakeupFabrics>& fabrics) {
  Scene& scene = wardrobe.scene;
  scene.ironed.clear();
  scene.reinforcement_of_face.assign(scene.cloth.faces.size(), {});
  const std::vector<Garment> garments = wardrobe.garments();
  std::size_t first_face = 0;
  for (std::size_t index = 0; index < makeup.size(); first_face += garments[index++].mesh.faces.size()) {
    const Garment& shell = garments[index];
    const MakeupFabrics given = index < fabrics.size() ? fabrics[index] : MakeupFabrics{};
    const auto own_fabric = [&](std::size_t face) {
      return scene.fabric_of_panel[scene.panel_of_face[first_face + face]];
    };
    for (std::size_t face = 0; face < shell.mesh.faces.size(); ++face) {
      const Backing backing = makeup[index].backing_of(shell.panel_of_face[face]);
      Reinforcement& sum = scene.reinforcement_of_face[first_face + face];
      add(sum, loose(own_fabric(face)), backing.plies - 1);
      if (backing.fused) add(sum, kFusing, 1);
      if (backing.lined) add(sum, loose(given.lining), 1);
      for (const Ironing& ironing : makeup[index].ironings) {
        if (ironing.panel != shell.panel_of_face[face]) continue;
        if (scene.ironed.empty()) scene.ironed = scene.cloth.flat;
        const auto& [a, b, c] = shell.mesh.flat[face];
        iron(scene.ironed[first_face + face], (a + b + c) / 3, ironing);
      }
    }
    const std::vector<Footprint> footprints = footprints_of(shell.mesh, shell.panel_of_face, makeup[index].plies);
    for (std::size_t ply = 0; ply < footprints.size(); ++ply) {
      const auto& [points, faces, shell_face] = footprints[ply];
      for (std::size_t i = 0; i < faces.size(); ++i) {
        const auto& [a, b, c] = faces[i];
        const double covered = std::abs(flat_area({points[a].flat, points[b].flat, points[c].flat}) /
                                        flat_area(shell.mesh.flat[shell_face[i]]));
        Reinforcement& sum = scene.reinforcement_of_face[first_face + shell_face[i]];
        add(sum, loose(ply < given.plies.size() ? given.plies[ply] : own_fabric(shell_face[i])), covered);
        if (makeup[index].plies[ply].fused) add(sum, kFusing, covered);
      }
    }
  }
}

}  // namespace toile::sim
