// Whether rods and solids are clear of things, found without any of the solver's own searches.
#pragma once

#include "sim/model/scene.hpp"

namespace toile::sim {

/// Where it crosses itself, or crosses or touches the surfaces.
std::optional<Vec3d> where_solid_meets(const Mesh& skin, const Mesh& surfaces);

struct RodClash {
  int rod;
  bool with_rod;
  Vec3d at;
};

/// Where a rod of `share_of_radius` its thickness would meet the surfaces, another such rod, or a distant part of
/// itself.
std::optional<RodClash> where_rods_meet(const std::vector<Rod>& rods, const Mesh& surfaces, double share_of_radius);

}  // namespace toile::sim
