#include "stages/render/stage.hpp"

#include "stages/render/cameras.hpp"
#include "stages/render/scene_loader.hpp"

namespace toile {

void check_render_stage(const Table& job) {
  const RenderSettings settings = read_render_settings(job);
  load_props(settings);
  require_denoiser(settings, job.file());
  for (const CameraSettings& camera : settings.cameras) {
    if (!camera.path.empty()) read_camera_path(camera.path, camera.vfov_deg.value_or(Viewpoint().vfov_deg));
  }
}

void run_render_stage(const StageContext& stage) { render_cameras(read_render_settings(stage.job.table()), stage); }

}  // namespace toile
