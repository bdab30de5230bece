#include <numeric>
#include <stdexcept>

#include "sim/newton/rods_and_solids.hpp"
#include "sim/newton/state.hpp"
#include "sim/newton/yarn_friction.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

constexpr float kLimitSlack = 0.012F;

/// A face that starts over its limit gets one just above its strain, which then follows the strain down.
void update_strain_limits(State& state, float loose) {
  const Vec3d* x = state.x.data();
  for_each(state.faces.size(), [=, faces = state.faces.data(), limit = state.strain_limit.data()] TOILE_KERNEL(int i) {
    const float wanted = greater(faces[i].strain_limit, loose);
    if (limit[i] <= wanted) {
      limit[i] = wanted;
      return;
    }
    const float strain = largest_strain(deformation_of(faces[i], x));
    limit[i] = strain < wanted && limit[i] > 1e8F ? wanted : greater(wanted, lesser(limit[i], strain + kLimitSlack));
  });
}

/// The first guess at Newton's direction: each vertex goes on as it went.
void expect_same_velocity(State& state, float seconds) {
  const int cloth_vertices = state.cloth_vertices;
  for_each(state.x.size(), [=, move = state.move.data(), velocity = state.velocity.data()] TOILE_KERNEL(int i) {
    move[i] = i < cloth_vertices ? velocity[i] * seconds : Float4{};
  });
}

struct StepSummary {
  float largest, total, widest_stitch, total_stitch, lag, total_of_others = 0;
};

struct JoinSummaries {
  TOILE_HD StepSummary operator()(const StepSummary& a, const StepSummary& b) const {
    return {greater(a.largest, b.largest),   a.total + b.total,     greater(a.widest_stitch, b.widest_stitch),
            a.total_stitch + b.total_stitch, greater(a.lag, b.lag), a.total_of_others + b.total_of_others};
  }
};

StepSummary update_velocities(State& state, const Iteration& iteration) {
  const Integration time = integration_for(state, iteration);
  const float seconds = iteration.seconds;
  const int round = iteration.settings.round;
  const int first_other = state.cloth_vertices - state.others.vertices;
  Float4* acceleration = state.mean_acceleration.data();
  Float4* mean = state.mean_velocity.data();
  const int cloth_vertices = state.cloth_vertices;
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const Vec3d* goal = state.collider_goal.data();
  const ListsView<Link> links = state.links.view();
  const int moving = state.colliders_move ? state.x.size() : cloth_vertices;
  return reduce(moving, StepSummary{}, JoinSummaries{},
                [=, velocity = state.velocity.data()] TOILE_KERNEL(int i) -> StepSummary {
                  if (i >= cloth_vertices)
                    return {0, 0, 0, 0, static_cast<float>(norm(goal[i - cloth_vertices] - x[i]))};
                  const Float4 moved = difference(x[i], before[i]);
                  const Float4 now = (moved - mean[i] * time.coasting) * (1 / time.implicit);
                  acceleration[i] = (now - velocity[i]) * (1 / seconds);
                  velocity[i] = now;
                  mean[i] = moved * (1 / seconds);
                  const auto distance = static_cast<float>(norm(x[i] - before[i]));
                  float widest = 0;
                  for (const Link& link : links[i]) {
                    if (link.stiffness == 0 && link.round <= round)
                      widest = greater(widest, static_cast<float>(norm(x[i] - x[link.other])));
                  }
                  return {distance, i < first_other ? distance : 0, widest, widest, 0, i < first_other ? 0 : distance};
                });
}

double mean_modulus_of(const Model& model) {
  double sum = 0;
  for (const RestFace& face : model.faces) sum += std::sqrt(face.stretch.x * face.stretch.y);
  return sum / greater(1.0, static_cast<double>(model.faces.size()));
}

}  // namespace

State::State(const Model& model)
    : cloth_vertices(model.cloth_vertices),
      flesh_vertices(model.flesh_vertices),
      total_mass(std::accumulate(model.mass.begin(), model.mass.end(), 0.0)),
      mass(model.mass),
      friction(model.friction),
      faces(model.faces),
      hinges(model.hinges),
      vertex_faces(model.vertex_faces),
      vertex_hinges(model.vertex_hinges),
      links(model.links),
      x(model.points),
      x_before(model.points),
      move(x.size()),
      velocity(cloth_vertices),
      strain_limit(std::vector<float>(model.faces.size(), 1e9F)),
      collider_goal(std::vector<Vec3d>(model.points.begin() + cloth_vertices, model.points.end())),
      membranes(faces.size()),
      bendings(hinges.size()),
      limits(faces.size()),
      near_limit(faces.size()),
      matrix(model.columns.start, model.columns.items),
      force(cloth_vertices),
      pcg(cloth_vertices),
      broad(model),
      mean_velocity(cloth_vertices),
      mean_acceleration(cloth_vertices),
      mean_modulus(mean_modulus_of(model)),
      curves(model.curves),
      face_areas(faces.size()),
      yarn_friction(model),
      others(model) {
  let_yarns_slip(*this, false);
}

Integration integration_for(const State& state, const Iteration& iteration) {
  constexpr float kMostGrowth = 2;  // it is unstable from 1 + √2
  const bool has_history = iteration.settings.second_order && iteration.settings.momentum && state.last_seconds > 0;
  const float growth = has_history ? lesser(iteration.seconds / state.last_seconds, kMostGrowth) : 0;
  const float coasting = iteration.seconds * growth / (1 + 2 * growth);
  return {coasting, iteration.seconds - coasting};
}

void begin_step(State& state, const Iteration& iteration) {
  const auto max_gap = static_cast<float>(iteration.settings.collider_reach);
  state.x_before.copy_from(state.x);
  state.turn_squared = 0;
  update_strain_limits(state, static_cast<float>(iteration.settings.loose_limit));
  expect_same_velocity(state, iteration.seconds);
  if (max_gap != state.paired_max_gap) find_pairs(state.broad, state.x, state.move, 0, false, max_gap);
  state.paired_max_gap = max_gap;
}

void forget_guess(State& state) {
  for_each(state.cloth_vertices, [move = state.move.data()] TOILE_KERNEL(int i) { move[i] = Float4{}; });
}

StepResult end_step(State& state, const Iteration& iteration, double beta) {
  const StepSummary summary = update_velocities(state, iteration);
  state.last_seconds = iteration.settings.momentum ? iteration.seconds : 0;
  let_yarns_slip(state, iteration.settings.friction);
  keep_twist(state, iteration);
  if (!std::isfinite(summary.total + summary.total_of_others))
    throw std::runtime_error("the solver's numbers are no longer finite");
  if (summary.lag < 1e-7F) state.colliders_move = false;
  ++state.statistics.steps;
  return {beta * iteration.settings.seconds,
          beta,
          summary.largest,
          greater(summary.total / greater(1, state.cloth_vertices - state.others.vertices),
                  summary.total_of_others / greater(1, state.others.vertices)),
          summary.widest_stitch,
          summary.total_stitch,
          summary.lag,
          state.others.swell,
          std::sqrt(state.turn_squared / greater(1, state.faces.size()))};
}

}  // namespace toile::sim::inline TOILE_BACKEND
