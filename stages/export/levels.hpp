// Levels of detail for a dressed figure, in which the layers keep their order.
#pragma once

#include "stages/export/unwrap.hpp"

namespace toile {

struct DetailLevel {
  float error, longest_edge;  ///< metres
};

/// For each of `Unwrapped::parts`, its faces.
using PartFaces = std::vector<std::vector<Triangle>>;

enum class HiddenFaces { kKept, kDropped };

/// As [surface][level]. The levels must grow coarser.
std::vector<std::vector<PartFaces>> levels_of_detail(const std::vector<RenderSurface>& surfaces,
                                                     const std::vector<DetailLevel>& levels, HiddenFaces hidden);

}  // namespace toile
