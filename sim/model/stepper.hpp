// What a way of stepping offers to the garment work, the lab and the stages, which do not know which one they have.
#pragma once

#include <memory>
#include <string>

#include "sim/model/scene.hpp"

namespace toile::sim {

struct StepSettings {
  double seconds = 1.0 / 60;
  /// How long there is after `seconds` until a time that a step must land on.
  double to_spare = 1;
  /// Without momentum, mass acts as drag and a step is one Newton iteration.
  bool momentum = true;
  Vec3d gravity{0, -9.81, 0};
  Vec3d wind;
  bool air = true;
  double drag_per_second = 0;
  bool friction = true;
  bool floor = false;             ///< at y = 0
  double collider_reach = 2e-3;   ///< ĝ against the colliders and the floor
  double collider_stride = 1;     ///< the most that a collider's vertex moves in one iteration
  bool colliders_travel = false;  ///< rather than grow in place
  double stitch_tension = 0, stitch_stride = 0.012;
  int round = 0;      ///< stitches of later rounds are slack
  double starch = 1;  ///< the bending scale: a factor on the bending stiffness
  /// Above the fabrics' own limits while sewing. A face's limit comes back down only as its strain does.
  double loose_limit = 0;
  double accuracy = 1;  ///< scales the linear solver's tolerance
  /// BDF2, which keeps a swing going where backward Euler damps it.
  bool second_order = false;
  /// Error reduction passes. Friction that must hold a structure up needs several.
  int passes = 1;
};

struct StepResult {
  double seconds = 0;  ///< as far as the step got
  double share = 0;    ///< β: of the step that was asked for
  double largest_move = 0;
  double mean_move = 0;  ///< of the cloth, or of the rods and solids if that is more
  double widest_stitch = 0, total_stitch = 0;
  double collider_lag = 0;  ///< how far a collider's vertex stayed behind its goal
  double swell = 1;         ///< the share of their radii that rods which were given touching have reached
  double turn = 0;          ///< radians: the root mean square over the cloth's faces
};

struct SolverStatistics {
  long steps = 0, newton_iterations = 0, linear_iterations = 0;
  double assembly_seconds = 0, linear_seconds = 0, collision_seconds = 0;
  double motion_seconds = 0;  ///< in a simulation's steps from time 0 on, with the posing of its body
  /// By impulses: the pairs that collided, the steps that were taken again in halves, and the rigid impact zones.
  long collisions = 0, retaken_steps = 0, impact_zones = 0;

  SolverStatistics& operator+=(const SolverStatistics& more);
};

/// A pair of primitives that push each other apart. The colliders' vertices are counted on from the cloth's.
/// Those of rods and solids are left out.
struct ContactForce {
  std::array<int, 4> vertex;    ///< -1 for none
  std::array<float, 4> weight;  ///< each vertex's share of the force, with a sign for its side
  float force;                  ///< N
};

struct Loads {
  std::vector<float> tension;  ///< N/m, for each of the cloth's vertices, in the direction in which it is greatest
  std::vector<ContactForce> touches;
};

class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual StepResult step(const StepSettings& settings) = 0;

  /// Where the colliders should be at the end of the next step. Where they would crush the cloth they stay behind.
  virtual void move_colliders(const std::vector<Vec3d>& goal) = 0;
  /// For the scene's vertices, from the first on; those past the last are free.
  virtual void set_boundary_conditions(const std::vector<BoundaryCondition>& conditions) = 0;

  virtual std::vector<Vec3d> cloth_points() const = 0;
  /// The rods' and then the solids'.
  virtual std::vector<Vec3d> other_points() const { return {}; }
  virtual std::vector<Vec3d> collider_points() const = 0;
  virtual SolverStatistics statistics() const = 0;
  /// As things stand. The following steps are the same with or without it.
  virtual Loads loads(StepSettings settings) = 0;

  /// All that the following steps depend on, for a solver of the same scene to carry on to the same bytes.
  virtual std::string save() const = 0;
  virtual void restore(std::string_view saved) = 0;
};

}  // namespace toile::sim
