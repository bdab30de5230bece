// Judges a drape from its meshes: crossings, strain, fit, and whether it is still on the body.
#pragma once

#include <optional>

#include "sim/garment/putting_on.hpp"

namespace toile::sim {

/// Pairs of triangles, of the cloth with itself and with the colliders.
std::size_t count_crossings(const Scene& scene);

/// Throws if the cloth crosses itself or a collider. The solver should make that impossible; nothing is written
/// unchecked.
void require_no_crossings(const Scene& scene);

/// For each face, its largest stretch over the flat pattern.
std::vector<double> strains_of(const Mesh& cloth);

/// The strain that `share` of the cloth's area stays under.
double strain_quantile(const Mesh& cloth, double share);

struct Ease {
  int garment;
  std::string place, panels;
  double cloth, body;  ///< girths; the cloth's as it was cut
  double give, strain_limit;
  std::vector<Vec3d> loop;
};

/// Wherever a garment makes a closed loop round one of the body's girths.
std::vector<Ease> ease_of(const Wardrobe& wardrobe, const std::vector<Girth>& girths);

/// Where the body gave way to the cloth by more than a millimetre, deepest first.
struct Pinch {
  Vec3d at;
  double depth;
  std::size_t vertex;
};
std::vector<Pinch> pinches_of(const std::vector<Vec3d>& wanted, const std::vector<Vec3d>& reached);

/// The panels that are taut all over and cut into the body, if together they are under 1% of the cloth.
std::vector<int> tight_cuffs(const Scene& scene, const std::vector<Pinch>& pinches);

/// Throws Unwearable if the top of a garment has come down from where it was held.
void require_still_up(const Wardrobe& wardrobe, const SewingPlan& plan);

/// Throws Unwearable if any piece of cloth that began by the body, as `first`, now lies at its feet.
void require_off_the_floor(const Wardrobe& wardrobe, const std::vector<Garment>& first, const Mesh& body);

/// Throws Unwearable if a garment is too small, or has slid off.
void require_worn(const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Pinch>& pinches);

}  // namespace toile::sim
