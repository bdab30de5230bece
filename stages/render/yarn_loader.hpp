// Decides which knitted panels are traced as yarn, and lays it on them.
#pragma once

#include "render/scene/surface.hpp"
#include "render/yarn/laying.hpp"
#include "render/yarn/sight.hpp"
#include "stages/render/settings.hpp"

namespace toile {

/// Lays yarn on one garment's knitted panels, and takes the cloth out of `surface` there.
std::vector<LaidYarn> lay_yarn(const KnitFaces& knits, int garment, const Garment& shell, const FineMesh& mesh,
                               const YarnSight& sight, YarnDrawing drawing, RenderSurface& surface);

/// As finely as the pictures need, within a limit on memory.
std::vector<RenderSurface> yarn_surfaces(std::vector<LaidYarn> yarns, const YarnSight& sight);

}  // namespace toile
