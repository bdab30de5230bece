// Strands and solids as a job has them: to the solver's rods and solids, and back.
#pragma once

#include "core/error.hpp"
#include "core/geometry/curves.hpp"
#include "sim/garment/pins.hpp"

namespace toile::sim {

/// Any number of rods of one make.
struct Strand {
  Path file;
  Curves curves;
  Rod make;  ///< without points
  std::vector<Pin> pins;
  int tied_to = -1;  ///< the cloth's vertex from which its first point hangs
};

struct SoftBody {
  Path file;
  Solid solid;
  std::vector<Pin> pins;
};

/// Cord of this radius. A twisted or braided cord bends far more easily than it stretches, so `young` gives its bending
/// and twist, and it stretches by no more than a fortieth of a per cent under a metre of itself.
Rod cord_of(double radius, double density = 700, double young = 5e5);

struct LooseThings {
  std::vector<Strand> strands;
  std::vector<SoftBody> bodies;

  bool empty() const { return strands.empty() && bodies.empty(); }

  void add_to(Scene& scene) const;
  /// From the solver's `other_points`.
  void set_points(const std::vector<Vec3d>& points);
  /// Their vertices count from `first`.
  void hold_pins(int first, const std::vector<Vec3d>& began, double time,
                 std::vector<BoundaryCondition>& conditions) const;

  /// Of each other, and of the scene's cloth and colliders. As they are given, strands may press into things but not
  /// pass through them; otherwise it throws InputError.
  void require_clear(const Scene& scene) const;
  /// The same, by their whole radii, for what the solver gives back.
  void require_apart(const Scene& scene) const;
};

}  // namespace toile::sim
