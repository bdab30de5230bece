// The handing over of a drape to another way of stepping.
#include <algorithm>

#include "core/progress.hpp"
#include "sim/garment/simulation.hpp"

namespace toile::sim {

void Simulation::step_by_impulses(Impulses impulses, double step) {
  impulses_ = impulses;
  setup_.step = setup_.calm_step = step;
  if (!solver_) return;
  earlier_statistics_ = statistics();
  solver_ = make_impulse_solver(first_scene_, impulses, solver_->save());
}

Worn Simulation::worn() const {
  Worn worn{wardrobe_.scene, {}, loads(), solver_->other_points(), step_settings()};
  for (int vertex = 0; vertex < std::ssize(wardrobe_.scene.cloth.points); ++vertex)
    worn.garment_of_vertex.push_back(wardrobe_.garment_at(vertex));
  return worn;
}

void Simulation::step_by_preview(std::unique_ptr<Preview> preview) {
  constexpr double kLongestStep = 1.0 / 30;
  earlier_statistics_ = statistics();
  solver_ = std::move(preview);
  is_preview_ = true;
  setup_.step = kLongestStep;
  setup_.calm_step = 0;
}

Rehearsal Simulation::rehearse(const std::function<std::vector<Vec3d>(double)>& body_at, double lead_in,
                               double seconds) const {
  constexpr double kFps = 30;
  Simulation understudy(setup_);
  understudy.resume_drape(save());
  // The props stand where the real motion wants them.
  Mesh& colliders = understudy.wardrobe_.scene.colliders;
  colliders.points.resize(setup_.body.points.size());
  colliders.faces.resize(setup_.body.faces.size());
  understudy.setup_.props.clear();
  understudy.setup_.body_at = body_at;
  understudy.setup_.lead_in = understudy.time_ = 0;
  understudy.loose_ = {};
  understudy.start_solver();

  Rehearsal rehearsal{1 / kFps, static_cast<int>(lead_in * kFps)};
  const auto keep = [](const std::vector<Vec3d>& points, std::vector<std::vector<Vec3f>>& frames) {
    std::ranges::transform(points, std::back_inserter(frames.emplace_back()), &Vec3d::as<float>);
  };
  const int frames = static_cast<int>(seconds * kFps);
  Progress progress("rehearsing", frames);
  for (int frame = 1; frame <= frames; ++frame) {
    try {
      understudy.step_to(frame / kFps);
    } catch (const Unwearable&) {
      // A hem that catches on a heel stops the barrier solver, and should not cost the user every other motion.
      understudy.step_by_impulses(Impulses::coupled, setup_.step / 2);
      understudy.step_to(frame / kFps);
    }
    keep(understudy.solver_->cloth_points(), rehearsal.cloth);
    keep(understudy.colliders_at(frame / kFps), rehearsal.body);
    progress.advance();
  }
  return rehearsal;
}

}  // namespace toile::sim
