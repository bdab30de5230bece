#include "sim/impulses/responses.hpp"

namespace toile::sim::impulses {
namespace {

/// The gap that the pair began with. A wide one is let close to where repulsion holds it, or cloth would stop in mid
/// air; a narrow one is opened a little, or it could shrink with each step.
double goal_for(const Collision& collision, const Vec3d* before) {
  constexpr double kNarrow = 0.2, kWide = 0.5;  // of the repulsions' reach
  const Pair& pair = collision.pair;
  double gap = collision.gap(before);
  if (pair.vertex[1] >= 0) {
    Vec3d at[4];
    for (int k = 0; k < 4; ++k) at[k] = before[pair.vertex[k]];
    gap = norm(closest_points(pair.kind, at).offset) - pair.offset;
  }
  return clamped(gap, lesser(1.5 * gap + 0.01 * pair.reach, kNarrow * pair.reach), kWide * pair.reach);
}

}  // namespace

Response::Response(State& stepped, const StepSettings& settings)
    : state(stepped), colliders_yield_(state.colliders_move && settings.colliders_travel) {
  constexpr double kHeavy = 100;  // times the cloth's vertices
  heavy_ = state.cloth_vertices / (kHeavy * state.total_mass);
}

long Response::add(const std::vector<Collision>& collisions) {
  const std::size_t count = cushions.size();
  for (const Collision& collision : collisions) {
    const int* vertex = collision.pair.vertex;
    const auto [known, is_new] = known_.try_emplace(
        {vertex[0], vertex[1], vertex[2], vertex[3], static_cast<int>(collision.pair.kind)}, cushions.size());
    const Cushion cushion{collision, goal_for(collision, state.x_before.data())};
    (is_new ? cushions.emplace_back() : cushions[known->second]) = cushion;
  }
  return static_cast<long>(cushions.size() - count);
}

double Response::inverse_mass(int vertex) const {
  const int collider = vertex - state.cloth_vertices;
  if (collider < 0) {
    const bool is_held = state.tethers.size() > 0 && state.tethers.data()[vertex].kind == BoundaryCondition::at_point;
    return is_held ? heavy_ : 1.0 / state.mass.data()[vertex];
  }
  const bool moves =
      collider < state.flesh_vertices || !(state.collider_goal.data()[collider] == state.x_before.data()[vertex]);
  return colliders_yield_ && moves ? heavy_ : 0;
}

void apply_one_at_a_time(Response& response) {
  constexpr int kSweeps = 5;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (const auto& [collision, goal, pressure] : response.cushions) {
      const double lack = goal - collision.gap(response.state.x.data());
      const int* vertex = collision.pair.vertex;
      double lightness = 1e-30;
      for (int k = 0; k < 4 && vertex[k] >= 0; ++k)
        lightness += square(collision.weight[k]) * response.inverse_mass(vertex[k]);
      for (int k = 0; k < 4 && vertex[k] >= 0 && lack > 0; ++k)
        response.push(vertex[k], collision.normal * (collision.weight[k] * lack / lightness));
    }
  }
}

}  // namespace toile::sim::impulses
