#pragma once

#include <span>

#include "sim/model/scene.hpp"

namespace toile::sim {

/// Steady travel and spin, from time 0 until `until`.
struct RigidMotion {
  Vec3d velocity;
  Vec3d spin;  ///< radians a second, about the centre of what moves
  double until = 1e9;

  bool moves() const { return norm2(velocity) + norm2(spin) > 0; }
  Vec3d carry(const Vec3d& point, const Vec3d& centre, double time) const;
};

/// Holds the vertices of one garment, strand or solid that lie in a box once the garments are on.
struct Pin {
  int garment = 0;
  Bounds<Vec3d> box;
  RigidMotion motion;
};

/// Sets the conditions at `time` for those of `vertices` that began in the pin's box. Throws Unwearable, naming their
/// `owner`, if none did.
void hold(const Pin& pin, std::span<const int> vertices, const std::vector<Vec3d>& began, double time,
          const std::string& owner, std::vector<BoundaryCondition>& conditions);

}  // namespace toile::sim
