#pragma once

#include "sim/model/model.hpp"

namespace toile::sim {

/// The face's corners laid flat as they stand, with the warp running as near upright as it can.
std::array<Vec2d, 3> laid_flat(const Mesh& cloth, int face);

/// Both in the scene's own order and vertex numbers.
std::vector<RestFace> rest_faces(const Scene& scene);
std::vector<RestHinge> rest_hinges(const Scene& scene, const std::vector<EdgeFaces>& edges);

/// For each panel.
std::vector<MembraneCurves> membrane_curves(const Scene& scene);

struct RestBending {
  std::vector<RestHinge> hinges;
  std::vector<RestPlate> plates;
};
RestBending rest_bending(const Scene& scene, const std::vector<EdgeFaces>& edges);

}  // namespace toile::sim
