// Lays a knit's yarn on draped cloth, after Sperl, Narain and Wojtan 2021, "Mechanics-Aware Deformation of Yarn Pattern
// Geometry". The moves for stretch along the courses and along the wales are added; shear and bending move nothing.
#pragma once

#include <functional>

#include "render/garment/subdivision.hpp"
#include "texturing/knit/knit_faces.hpp"

namespace toile {

struct LaidYarn {
  std::string name;
  Yarnwork work;  ///< with no rest lengths
  YarnLook look;
  std::vector<Vec3f> colours;
  int garment = -1;
};

/// On these `faces` of one panel, with its edges bound; only where `is_wanted` says so.
Yarnwork yarn_on(const FineMesh& mesh, const std::vector<int>& faces, const KnitFace& knit,
                 const std::function<bool(Vec3d)>& is_wanted);

}  // namespace toile
