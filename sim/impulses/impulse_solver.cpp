// The numbers are those of the loop in the paper's section 3.
#include "sim/impulses/impulse_solver.hpp"

#include <stdexcept>

#include "sim/device/timer.hpp"
#include "sim/impulses/repulsions.hpp"
#include "sim/impulses/responses.hpp"
#include "sim/newton/state_stepper.hpp"

namespace toile::sim {
namespace impulses {
namespace {

constexpr int kMostLoops = 16;           // a step has so many of the shortest interval
constexpr float kMostOverstrain = 0.2F;  // an impulse moves single vertices, and in a long interval too far

/// The most that any face has been stretched in this interval, past its limit.
float overstrain(const State& state) {
  return reduce(state.faces.size(), 0.F, Greatest{}, [&](int i) {
    const RestFace& face = state.faces.data()[i];
    const float strain = largest_strain(deformation_of(face, state.x.data())), limit = state.strain_limit.data()[i];
    return strain < limit ? 0 : strain - greater(limit, largest_strain(deformation_of(face, state.x_before.data())));
  });
}

class ImpulseSolver final : public StateStepper {
 public:
  ImpulseSolver(const Model& model, Impulses impulses)
      : StateStepper(model), impulses_(impulses), softened_(state_.collider_goal.size(), 0) {}

  StepResult step(const StepSettings& settings) override {
    StepResult result;
    for (int left = kMostLoops; left > 0;) {
      const int loops = lesser(loops_, left);
      const Iteration interval{settings, static_cast<float>(settings.seconds * loops / kMostLoops),
                               static_cast<float>(loops) / left};
      begin_step(state_, interval);
      integrate_with_repulsions(state_, interval, softened_);  // 1, 2 and 3a
      if (resolve_collisions(interval, loops == 1)) {          // 3b and 4
        const StepResult part = end_step(state_, interval, 1);
        result.largest_move += part.largest_move;
        result.mean_move += part.mean_move;
        result.turn += part.turn;
        result.collider_lag = part.collider_lag;
        left -= loops;
        if (left % (2 * loops_) == 0) loops_ *= 2;
        loops_ = lesser(loops_, kMostLoops);
      } else {  // 5
        state_.x.copy_from(state_.x_before);
        state_.broad.colliders_fitted = false;
        state_.paired_max_gap = 0;
        loops_ = loops / 2;
        ++state_.statistics.retaken_steps;
      }
    }
    result.seconds = settings.seconds;
    result.share = 1;
    return result;
  }

  std::string save() const override { return StateStepper::save() + softened_ + static_cast<char>(loops_); }

  void restore(std::string_view saved) override {
    if (saved.size() == save().size()) {
      loops_ = clamped<int>(static_cast<unsigned char>(saved.back()), 1, kMostLoops);
      softened_ = saved.substr(saved.size() - softened_.size() - 1, softened_.size());
      saved.remove_suffix(softened_.size() + 1);
    }
    StateStepper::restore(saved);
  }

 private:
  /// Table 1.
  bool resolve_collisions(const Iteration& interval, bool is_last_chance) {
    constexpr int kMostRounds = 6;  // N
    const DeviceTimer timer(state_.statistics.collision_seconds);
    Response response(state_, interval.settings);
    for (int round = 0;; ++round) {
      const std::vector<Collision> found = find_collisions(state_, interval.settings);
      if (found.empty()) return is_last_chance || overstrain(state_) < kMostOverstrain;
      if (round == kMostRounds) break;
      state_.statistics.collisions += response.add(found);
      impulses_ == Impulses::coupled ? preserve_volumes(response) : apply_one_at_a_time(response);
    }
    if (is_last_chance) state_.statistics.impact_zones += move_zones_rigidly(response, interval.settings);
    return is_last_chance;
  }

  Impulses impulses_;
  std::string softened_;
  int loops_ = kMostLoops;
};

}  // namespace
}  // namespace impulses

std::unique_ptr<Stepper> make_impulse_solver(const Scene& scene, Impulses impulses, std::string_view saved) {
  if (!scene.solids.empty()) throw std::invalid_argument("impulses cannot step a solid");
  auto solver = std::make_unique<impulses::ImpulseSolver>(build_model(scene), impulses);
  if (!saved.empty()) solver->restore(saved);
  return solver;
}

}  // namespace toile::sim
