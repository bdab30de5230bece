// What the solver is given: all the cloth as one mesh, any rods and solids, and all that they may touch as another
// mesh. Vertices are numbered through the cloth, the rods and then the solids.
#pragma once

#include <optional>

#include "core/geometry/mesh.hpp"
#include "core/geometry/tetrahedra.hpp"
#include "core/sewing_plan.hpp"
#include "sim/model/fabric.hpp"

namespace toile::sim {

/// What is fused or stitched to a face, in addition to its own fabric.
struct Reinforcement {
  double density = 0, bend = 0, shear = 0;
};

/// Round, and straight at rest. SI units.
struct Rod {
  std::vector<Vec3d> points;
  bool closed = false;
  double radius = 2e-3;
  double density = 0.009;                           ///< kg/m
  double stretch = 350, bend = 6e-6, twist = 5e-6;  ///< EA, EI and GJ
  double friction = 0.4;
  double first_twist = 0;  ///< radians a metre; it lasts only in a loop, or between two held edges
};

/// At rest as it is given. SI units.
struct Solid {
  Tetrahedra mesh;
  double density = 100, young = 2e4, poisson = 0.3;
  double friction = 0.4;
  double damping = 0.01;  ///< s, as a fabric's
};

struct Scene {
  Mesh cloth;  ///< `flat` is the rest shape, with the warp along +y
  std::vector<int> panel_of_face;
  std::vector<Fabric> fabric_of_panel;
  std::vector<int> moulded_panels;  ///< those that rest curved as they are given, having no flat pattern
  std::vector<Edge> stitches;       ///< seams that are still to be closed
  std::vector<int> round_of_stitch;
  std::vector<Edge> passing;  ///< joined into sets of vertices whose faces may pass through each other
  std::vector<Cord> cords;
  std::vector<Crease> creases;
  Mesh colliders;
  /// The colliders' first vertices, which yield to tight cloth; the rest yield only before it is crushed.
  int flesh_vertices = 0;
  double reach = 2e-3;  ///< ĝ, the maximal gap, between cloth and cloth; less where the triangles are small
  std::vector<Reinforcement> reinforcement_of_face;  ///< or empty
  /// N/m. Where it is set, all the cloth gives this easily in compression, and shrinks in place of crumpling.
  std::optional<double> compression_modulus;
  /// Each face's rest shape, where an iron has changed some from `cloth.flat`; or empty.
  std::vector<std::array<Vec2d, 3>> ironed;
  std::vector<Rod> rods;
  std::vector<Solid> solids;
  /// Where the moulded panels rest, if the cloth has moved since; or empty.
  std::vector<Vec3d> moulded_points;

  const std::array<Vec2d, 3>& rest_shape(std::size_t face) const {
    return (ironed.empty() ? cloth.flat : ironed)[face];
  }
  Mesh as_ironed() const { return {cloth.points, cloth.faces, ironed.empty() ? cloth.flat : ironed}; }
  Fabric fabric_of_face(std::size_t face) const {
    Fabric fabric = fabric_of_panel[panel_of_face[face]];
    if (reinforcement_of_face.empty()) return fabric;
    const Reinforcement& more = reinforcement_of_face[face];
    fabric.density += more.density;
    fabric.warp_bend += more.bend;
    fabric.weft_bend += more.bend;
    fabric.shear += more.shear;
    return fabric;
  }
};

/// A pin or a wall for one vertex (Ando 2024, section 3.5), as a spring of fixed stiffness.
struct BoundaryCondition {
  enum Kind : int { none, at_point, on_plane, above_plane };

  Vec3d point;
  Vec3f normal;
  float stiffness = 0;  ///< N/m
  float stride = 1;     ///< m
  Kind kind = none;
  Vec3f spin;  ///< radians a second, of what holds the vertex; it twists a rod
};

}  // namespace toile::sim
