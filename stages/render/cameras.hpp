#pragma once

#include "stages/render/settings.hpp"
#include "stages/work/stage.hpp"

namespace toile {

/// Writes CAMERA.exr for each camera, and CAMERA.0001.exr on where the camera or the scene moves.
void render_cameras(const RenderSettings& settings, const StageContext& stage);

/// Throws if the job asks for one that is not installed.
void require_denoiser(const RenderSettings& settings, const Path& job);

}  // namespace toile
