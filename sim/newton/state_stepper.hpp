// The solver's state behind the Stepper interface, in the scene's own vertex order. It leaves only the step itself.
#pragma once

#include "sim/newton/state.hpp"

namespace toile::sim::inline TOILE_BACKEND {

class StateStepper : public Stepper {
 public:
  explicit StateStepper(const Model& model) : state_(model), scene_vertex_(model.scene_vertex) {}
  StateStepper(const StateStepper&) = delete;
  ~StateStepper() override;

  void move_colliders(const std::vector<Vec3d>& goal) override;
  void set_boundary_conditions(const std::vector<BoundaryCondition>& conditions) override;
  std::vector<Vec3d> cloth_points() const override;
  std::vector<Vec3d> other_points() const override;
  std::vector<Vec3d> collider_points() const override;
  SolverStatistics statistics() const override;
  Loads loads(StepSettings settings) override;
  std::string save() const override;
  void restore(std::string_view saved) override;

 protected:
  State state_;

 private:
  int cloth_count() const { return state_.cloth_vertices - state_.others.vertices; }
  std::vector<Vec3d> points_between(int first, int end) const;

  std::vector<int> scene_vertex_;
};

}  // namespace toile::sim::inline TOILE_BACKEND
