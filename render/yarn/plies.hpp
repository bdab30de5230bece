// Twists yarn's centre lines into plies, after Montazeri et al. 2020, "A Practical Ply-Based Appearance Model of Woven
// Fabrics", with stray hairs after Zhao, Luan and Bala 2016, "Fitting Procedural Yarn Models for Realistic Cloth
// Rendering". The fibres within a ply are drawn by render/path/fibres.
#pragma once

#include "render/scene/surface.hpp"
#include "render/yarn/laying.hpp"

namespace toile {

/// A ply has a point for each `spacing` diameters of yarn.
RenderSurface plied(const LaidYarn& yarn, double spacing);

}  // namespace toile
