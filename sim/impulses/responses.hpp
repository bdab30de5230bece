// The ways of taking collisions out of a step. Each changes `state.x`; an impulse is the move that it makes in the
// step.
#pragma once

#include <map>

#include "sim/impulses/collisions.hpp"

namespace toile::sim::impulses {

/// The collisions of one interval so far.
class Response {
 public:
  struct Cushion {
    Collision collision;
    double goal;  ///< the gap that it is to keep
    double pressure = 0;
  };

  Response(State& stepped, const StepSettings& settings);

  /// A pair that is already known is given its new normal. Gives the number of the others.
  long add(const std::vector<Collision>& collisions);
  /// A collider that moves is heavy but not fixed, so that two of them cannot crush the cloth: the paper's section 6.
  double inverse_mass(int vertex) const;
  void push(int vertex, Vec3d impulse) { state.x.data()[vertex] += impulse * inverse_mass(vertex); }

  State& state;
  std::vector<Cushion> cushions;

 private:
  std::map<std::array<int, 5>, std::size_t> known_;
  double heavy_;
  bool colliders_yield_;
};

/// The paper's section 5.
void preserve_volumes(Response& response);

/// Bridson, Fedkiw and Anderson 2002, section 7.4: inelastic impulses, in Gauss-Seidel sweeps.
void apply_one_at_a_time(Response& response);

/// Provot 1997, as corrected in their section 7.5. It leaves no collision, and gives the number of zones.
long move_zones_rigidly(Response& response, const StepSettings& settings);

}  // namespace toile::sim::impulses
