#pragma once

#include "stages/settings/render.hpp"
#include "stages/settings/tonemap.hpp"
#include "stages/work/stage.hpp"

namespace toile {

/// Writes CAMERA.exr for each camera, and CAMERA.0001.exr on where the camera or the scene moves.
void shoot(const RenderSettings& settings, const StageContext& stage);

/// Turns every frame in `rendered` into the pictures and movies that the settings ask for.
void print_frames(const TonemapSettings& settings, const Path& rendered, const Path& out);
void check_tonemap_inputs(const TonemapSettings& settings);

}  // namespace toile
