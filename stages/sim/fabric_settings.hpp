#pragma once

#include "sim/model/fabric.hpp"
#include "stages/knit/settings.hpp"

namespace toile {

inline constexpr double kNewtonsPerGram = 9.80665e-3;

/// What a fabric file says, in SI units. What it leaves out comes from its U3M file's curves or its knit.
struct FabricSource {
  std::optional<double> density, thickness, shear, friction, strain_limit, damping;
  std::optional<Vec2d> stretch, bend;  ///< warp, weft
  Path u3m;
  std::optional<KnitSource> knit;
  /// Warp, weft and shear: (strain, N/m). Each overrules its modulus.
  std::array<std::vector<Vec2d>, 3> curves;
  std::optional<Vec2d> bend_hysteresis;
  std::optional<double> shear_hysteresis, creasing;
};

/// In toile's own units, or as a KES-F or FAST lab reports them.
FabricSource read_fabric(const Table& table);

}  // namespace toile
