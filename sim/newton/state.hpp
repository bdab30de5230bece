// The solver's memory on the device, and what one Newton iteration is told.
#pragma once

#include "sim/contact/broad_phase.hpp"
#include "sim/contact/contact.hpp"
#include "sim/energy/bending.hpp"
#include "sim/energy/membrane.hpp"
#include "sim/energy/solid.hpp"
#include "sim/energy/strain_limit.hpp"
#include "sim/linear/pcg.hpp"
#include "sim/newton/barrier_solver.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// The extended search direction of section 3.2.4, which leaves no pair at its minimum separation.
inline constexpr float kSearchExtension = 1.25F;

template <class T>
struct ListsView {
  struct List {
    const T *first, *last;
    TOILE_HD const T* begin() const { return first; }
    TOILE_HD const T* end() const { return last; }
  };

  const int* start;
  const T* items;
  TOILE_HD List operator[](int vertex) const { return {items + start[vertex], items + start[vertex + 1]}; }
};

template <class T>
struct Lists {
  explicit Lists(const ByVertex<T>& lists) : start(lists.start), items(lists.items) {}
  ListsView<T> view() const { return {start.data(), items.data()}; }

  Buffer<int> start;
  Buffer<T> items;
};

/// Empty unless a fabric has hysteresis.
struct YarnFriction {
  explicit YarnFriction(const Model& model);

  Buffer<RestPlate> plates;
  Buffer<HingeFriction> hinges;
  Buffer<Vec3f> slipped_tilts, moments;  ///< for each plate
  Buffer<float> slipped_shear;           ///< for each face
};

struct RodsAndSolids {
  explicit RodsAndSolids(const Model& model);

  int vertices;
  Buffer<RestSegment> segments;
  Buffer<RestJoint> joints;
  Buffer<RestRod> rods;
  Buffer<RestCell> cells;
  Lists<Incidence> vertex_segments, vertex_joints, vertex_cells;
  Buffer<float> twist, torque;  ///< for each joint; the twist is that at the start of the step
  Buffer<NeoHookean> stresses;
  /// The share of their radii that the rods have. They swell from nothing, so that they may be given touching.
  float swell;
};

struct State {
  explicit State(const Model& model);

  int cloth_vertices, flesh_vertices;
  double total_mass;
  Buffer<float> mass, friction;
  Buffer<RestFace> faces;
  Buffer<RestHinge> hinges;
  Lists<Incidence> vertex_faces, vertex_hinges;
  Lists<Link> links;
  Buffer<BoundaryCondition> tethers;

  // For the cloth and then the colliders.
  Buffer<Vec3d> x, x_before;
  Buffer<Float4> move;  ///< Newton's direction; between iterations, what is expected of the next one

  Buffer<Float4> velocity;
  Buffer<float> strain_limit;
  Buffer<Vec3d> collider_goal;
  bool colliders_move = false;

  Buffer<Membrane> membranes;
  Buffer<Bending> bendings;
  Buffer<StrainLimit> limits;
  Buffer<int> near_limit;
  Buffer<Contact> contacts;
  Buffer<PointTerm> contact_terms;
  Buffer<int> contact_keys;
  Groups contacts_by_vertex;  ///< each member is 4 · contact + corner

  BlockMatrix matrix;
  Buffer<Float4> force;
  PcgMemory pcg;
  BroadPhase broad;
  float paired_max_gap = 0;  ///< the colliders' ĝ for which `broad` holds the pairs
  float collider_push = 0;   ///< their longest move in this iteration; kept up only on the CPU
  // What one kernel leaves for the next, so that the host need not wait for it.
  Buffer<float> longest_push{1};
  Buffer<float> longest_search{2};  ///< and then `turn_squared`
  Buffer<double> most_whole{1};
  SolverStatistics statistics;

  Buffer<Float4> mean_velocity, mean_acceleration;  ///< over the last step
  float last_seconds = 0;                           ///< of that step, if it had momentum
  float turn_squared = 0;  ///< the sum over the faces, for the largest of this step's directions
  double mean_modulus;     ///< of the cloth in stretch, in N/m
  Buffer<MembraneCurves> curves;
  Buffer<Float4> face_areas;  ///< as vectors
  YarnFriction yarn_friction;
  RodsAndSolids others;
};

struct Iteration {
  StepSettings settings;
  float seconds;
  float share;  ///< of the colliders' way to their goal
};

/// BDF2 for uneven steps (Hairer, Nørsett and Wanner 1993, section III.5) is a backward Euler step that is shorter,
/// from where the last step's mean velocity and acceleration lead in the rest of the time.
struct Integration {
  float coasting, implicit;  ///< seconds
};
Integration integration_for(const State& state, const Iteration& iteration);

/// Notes where the step starts, and guesses Newton's direction from the velocities.
void begin_step(State& state, const Iteration& iteration);
void forget_guess(State& state);
/// Sets the velocities from how far each vertex got in the iteration's time, which is `beta` of the step's.
StepResult end_step(State& state, const Iteration& iteration, double beta);

}  // namespace toile::sim::inline TOILE_BACKEND
