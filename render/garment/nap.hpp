#pragma once

#include "render/scene/surface.hpp"

namespace toile {

/// The stray fibres of a garment whose `nap` is above 0, as a surface of their own. Each stands for several real ones,
/// and has the look of the cloth at its root. They are fixed on the pattern.
RenderSurface fibres_on(const RenderSurface& cloth);

}  // namespace toile
