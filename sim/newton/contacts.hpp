// From the broad phase's pairs to barrier and friction forces. Two edges count only where both closest points are
// interior; a point and a triangle count wherever, so a point that faces an edge or a vertex is pushed once for each
// of the faces there. A rod has no faces, so its edges count wherever.
#pragma once

#include "sim/energy/friction.hpp"
#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct FloorGaps {
  const Vec3d* x;
  const Core* cores;  ///< or null
  const float* reach;
  float widest, swell;

  TOILE_HD bool is_rod(int i) const { return cores != nullptr && cores[i].rod >= 0; }
  TOILE_HD double gap(int i) const { return is_rod(i) ? x[i].y - cores[i].radius * swell : x[i].y; }
  TOILE_HD float max_gap(int i) const { return is_rod(i) ? lesser(widest, reach[i]) : widest; }
};
FloorGaps floor_gaps(const State& state, const StepSettings& settings);

/// What a contact's friction and a moving collider's push depend on.
struct ContactMotions {
  const Vec3d *x, *before;
  const Float4* move;
  const float* vertex_friction;
  int cloth_vertices;

  /// For a `force` along the normal, of which friction counts on `pressing`.
  TOILE_HD PointTerm term(const Contact& contact, float force, float stiffness, float pressing) const {
    Float4 moved{};
    Float4 to_come{};
    Float4 prescribed{};
    float coefficient = 1e9F;
    for (int k = 0; k < 4; ++k) {
      const int vertex = contact.vertex[k];
      if (vertex < 0) continue;
      moved += difference(x[vertex], before[vertex]) * contact.weight[k];
      to_come += move[vertex] * contact.weight[k];
      if (vertex < cloth_vertices) {
        coefficient = lesser(coefficient, vertex_friction[vertex]);
      } else {
        prescribed += move[vertex] * contact.weight[k];
      }
    }
    const Float4 normal = packed(contact.normal);
    PointTerm sum{normal * -force, outer(normal * stiffness, normal)};
    if (pressing > 0) sum += friction(normal, moved, moved + to_come, coefficient * pressing, HessianKind::safe);
    // The eliminated rows' part: without it a moving collider could push the cloth by only half of ĝ.
    sum.gradient += sum.hessian * prescribed;
    return sum;
  }
};
ContactMotions contact_motions(const State& state);

/// Also groups them.
void find_contacts(State& state, const Iteration& iteration);
void group_contacts(State& state);

/// Sets the colliders' entries of `state.move`. A vertex that is about to crush the cloth waits, as flesh gives way.
/// Leaves the longest move in `state.longest_push`. `softened` marks the colliders' vertices that give as flesh does.
void plan_colliders(State& state, const Iteration& iteration, const char* softened = nullptr);

/// Reads the elastic matrix.
void evaluate_contacts(State& state, const Iteration& iteration);

void assemble_contacts(State& state);

}  // namespace toile::sim::inline TOILE_BACKEND
