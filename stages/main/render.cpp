#include "stages/shoot/shoot.hpp"
#include "stages/shoot/studio.hpp"

using namespace toile;

namespace {

void check(const Table& job) {
  const RenderSettings settings = read_render_settings(job);
  load_props(settings);
  for (const CameraSettings& camera : settings.cameras) {
    if (!camera.path.empty()) read_camera_path(camera.path, camera.vfov_deg.value_or(Viewpoint().vfov_deg));
  }
}

void run(const StageContext& stage) { shoot(read_render_settings(stage.job.table()), stage); }

}  // namespace

int main(int argc, char** argv) { return stage_main(Stage::render, argc, argv, check, run); }
