// The solver's state behind the Stepper interface, in the scene's own vertex order.
#include <cstring>
#include <stdexcept>

#include "sim/device/timer.hpp"
#include "sim/newton/backends.hpp"
#include "sim/newton/loads.hpp"
#include "sim/newton/step.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

class BarrierSolver final : public Stepper {
 public:
  explicit BarrierSolver(const Model& model) : scene_vertex_(model.scene_vertex), state_(model) {}
  BarrierSolver(const BarrierSolver&) = delete;
  ~BarrierSolver() override { read_timers(); }

  StepResult step(const StepSettings& settings) override { return advance_step(state_, settings); }

  void move_colliders(const std::vector<Vec3d>& goal) override {
    state_.collider_goal.upload(goal);
    state_.colliders_move = true;
  }

  void set_boundary_conditions(const std::vector<BoundaryCondition>& conditions) override {
    std::vector<BoundaryCondition> ordered(conditions.empty() ? 0 : scene_vertex_.size());
    for (std::size_t i = 0; i < ordered.size(); ++i) {
      if (scene_vertex_[i] < std::ssize(conditions)) ordered[i] = conditions[scene_vertex_[i]];
    }
    state_.tethers.upload(ordered);
  }

  std::vector<Vec3d> cloth_points() const override { return points_between(0, cloth_count()); }
  std::vector<Vec3d> other_points() const override { return points_between(cloth_count(), state_.cloth_vertices); }

  std::vector<Vec3d> collider_points() const override {
    const std::vector<Vec3d> x = state_.x.download();
    return {x.begin() + state_.cloth_vertices, x.end()};
  }

  SolverStatistics statistics() const override {
    read_timers();
    return state_.statistics;
  }

  Loads loads(StepSettings settings) override {
    settings.momentum = settings.friction = false;
    const Iteration iteration{settings, static_cast<float>(settings.seconds), 1};
    begin_step(state_, iteration);
    const Loads found = measure_loads(state_, iteration);
    Loads ordered = found;
    for (int i = 0; i < state_.cloth_vertices; ++i) ordered.tension[scene_vertex_[i]] = found.tension[i];
    ordered.tension.resize(cloth_count());
    for (ContactForce& contact : ordered.touches) {
      for (int& vertex : contact.vertex) {
        if (vertex < 0) continue;
        vertex = vertex < cloth_count()           ? scene_vertex_[vertex]
                 : vertex < state_.cloth_vertices ? -1
                                                  : vertex - state_.others.vertices;
      }
    }
    return ordered;
  }

  std::string save() const override {
    std::string saved(1, state_.colliders_move ? '\1' : '\0');
    const float numbers[2] = {state_.last_seconds, state_.others.swell};
    saved.append(reinterpret_cast<const char*>(numbers), sizeof numbers);
    for_lasting_buffers(state_, [&](const auto& buffer) {
      const auto values = buffer.download();
      saved.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0]));
    });
    return saved;
  }

  void restore(std::string_view saved) override {
    if (saved.size() != save().size()) throw std::runtime_error("the saved state is of another scene");
    state_.colliders_move = saved[0] != 0;
    saved.remove_prefix(1);
    for (float* number : {&state_.last_seconds, &state_.others.swell}) {
      std::memcpy(number, saved.data(), sizeof *number);
      saved.remove_prefix(sizeof *number);
    }
    for_lasting_buffers(state_, [&](auto& buffer) {
      const std::size_t bytes = buffer.size() * sizeof(*buffer.data());
      if (bytes > 0) copy_bytes(buffer.data(), saved.data(), bytes);
      saved.remove_prefix(bytes);
    });
    state_.broad.colliders_fitted = false;
    state_.paired_max_gap = 0;
  }

 private:
  template <class AnyState, class Visit>
  static void for_lasting_buffers(AnyState& state, const Visit& visit) {
    visit(state.x);
    visit(state.velocity);
    visit(state.strain_limit);
    visit(state.collider_goal);
    visit(state.mean_velocity);
    visit(state.mean_acceleration);
    visit(state.yarn_friction.slipped_tilts);
    visit(state.yarn_friction.slipped_shear);
    visit(state.others.twist);
  }

  int cloth_count() const { return state_.cloth_vertices - state_.others.vertices; }

  std::vector<Vec3d> points_between(int first, int end) const {
    const std::vector<Vec3d> x = first < end ? state_.x.download() : std::vector<Vec3d>();
    std::vector<Vec3d> points(end - first);
    for (int i = first; i < end; ++i) points[scene_vertex_[i] - first] = x[i];
    return points;
  }

  std::vector<int> scene_vertex_;
  State state_;
};

}  // namespace

std::unique_ptr<Stepper> barrier_solver(const Model& model) { return std::make_unique<BarrierSolver>(model); }

}  // namespace toile::sim::inline TOILE_BACKEND
