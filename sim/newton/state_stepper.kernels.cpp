#include "sim/newton/state_stepper.hpp"

#include <cstring>
#include <stdexcept>

#include "sim/device/timer.hpp"
#include "sim/newton/loads.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

template <class AnyState, class Visit>
void for_lasting_buffers(AnyState& state, const Visit& visit) {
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

}  // namespace

StateStepper::~StateStepper() { read_timers(); }

void StateStepper::move_colliders(const std::vector<Vec3d>& goal) {
  state_.collider_goal.upload(goal);
  state_.colliders_move = true;
}

void StateStepper::set_boundary_conditions(const std::vector<BoundaryCondition>& conditions) {
  std::vector<BoundaryCondition> ordered(conditions.empty() ? 0 : scene_vertex_.size());
  for (std::size_t i = 0; i < ordered.size(); ++i) {
    if (scene_vertex_[i] < std::ssize(conditions)) ordered[i] = conditions[scene_vertex_[i]];
  }
  state_.tethers.upload(ordered);
}

std::vector<Vec3d> StateStepper::cloth_points() const { return points_between(0, cloth_count()); }
std::vector<Vec3d> StateStepper::other_points() const { return points_between(cloth_count(), state_.cloth_vertices); }

std::vector<Vec3d> StateStepper::collider_points() const {
  const std::vector<Vec3d> x = state_.x.download();
  return {x.begin() + state_.cloth_vertices, x.end()};
}

SolverStatistics StateStepper::statistics() const {
  read_timers();
  return state_.statistics;
}

Loads StateStepper::loads(StepSettings settings) {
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

std::string StateStepper::save() const {
  std::string saved(1, state_.colliders_move ? '\1' : '\0');
  const float numbers[2] = {state_.last_seconds, state_.others.swell};
  saved.append(reinterpret_cast<const char*>(numbers), sizeof numbers);
  for_lasting_buffers(state_, [&](const auto& buffer) {
    const auto values = buffer.download();
    saved.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0]));
  });
  return saved;
}

void StateStepper::restore(std::string_view saved) {
  if (saved.size() != StateStepper::save().size()) throw std::runtime_error("the saved state is of another scene");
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

std::vector<Vec3d> StateStepper::points_between(int first, int end) const {
  const std::vector<Vec3d> x = first < end ? state_.x.download() : std::vector<Vec3d>();
  std::vector<Vec3d> points(end - first);
  for (int i = first; i < end; ++i) points[scene_vertex_[i] - first] = x[i];
  return points;
}

}  // namespace toile::sim::inline TOILE_BACKEND
