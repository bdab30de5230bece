// The steps that take a simulation from placed panels to time 0.
#include <algorithm>

#include "sim/garment/drawstrings.hpp"
#include "sim/garment/layering.hpp"
#include "sim/garment/sewing.hpp"
#include "sim/garment/simulation.hpp"

namespace toile::sim {

bool Simulation::has_loose_things() const { return !setup_.loose.empty() || has_drawstrings(setup_.plan.makeup); }

/// Strands and solids join once the garments are on, or the growing body would sweep them aside.
void Simulation::let_loose() {
  loose_ = setup_.loose;
  loose_.require_clear(wardrobe_.scene);
  hang_drawstrings(wardrobe_, setup_.plan.makeup, loose_);
}

/// In steps so short that nothing else moves.
void Simulation::swell_strands() {
  constexpr int kMostSwellingSteps = 300;
  StepSettings settings = step_settings();
  settings.seconds = 5e-4;
  settings.momentum = settings.friction = false;
  settings.gravity = {};
  for (int step = 0; !loose_.strands.empty() && solver_->step(settings).swell < 1; ++step) {
    if (step == kMostSwellingSteps)
      throw Unwearable("the strands have no room for their radius",
                       "lower `radius_mm`, or draw the curves further apart");
  }
}

void Simulation::make_ribbing(const std::vector<int>& panels) {
  constexpr double kRibModulus = 40, kRibLimit = 1.2;
  ribbed_panels_ = panels;
  for (const int panel : panels) {
    Fabric& fabric = wardrobe_.scene.fabric_of_panel[panel];
    fabric.warp_stretch = fabric.weft_stretch = kRibModulus;
    fabric.strain_limit = kRibLimit;
  }
}

/// A cuff that is too short should not cost the picture of a whole gown, so it is stretched on, and reported.
void Simulation::stretch_tight_cuffs() {
  const std::vector<int> cuffs =
      tight_cuffs(wardrobe_.scene, pinches_of(colliders_at(time_), wardrobe_.scene.colliders.points));
  if (cuffs.empty() || !setup_.stretch_cuffs) return;
  make_ribbing(cuffs);
  first_scene_.fabric_of_panel = wardrobe_.scene.fabric_of_panel;
  const std::string state = solver_->save();
  earlier_statistics_ += solver_->statistics();
  solver_ = make_barrier_solver(first_scene_, setup_.device);
  solver_->restore(state);
  pinches_.clear();
  resting_.reset();
  come_to_rest();
}

void Simulation::dress() {
  constexpr double kHeldSeconds = 0.3;
  grow_body(*solver_, wardrobe_, setup_.plan, colliders_at(time_), setup_.floor);
  solver_->set_boundary_conditions(boundary_conditions_for(wardrobe_, setup_.plan, {Hold::support, Hold::pull_on}));
  settle(*solver_, step_settings(), kHeldSeconds);
  solver_->set_boundary_conditions({});
  pinned_points_ = wardrobe_.scene.cloth.points = solver_->cloth_points();
  set_pins(0);
  come_to_rest();
  stretch_tight_cuffs();
  ease_ = ease_of(wardrobe_, setup_.plan.girths);
  require_worn(wardrobe_, setup_.plan, pinches_of(colliders_at(time_), wardrobe_.scene.colliders.points));
}

/// A still is brought to its pose on the coarse mesh, unless strands are tied to it by then.
bool Simulation::refines_last() const { return !setup_.moves_on && !has_loose_things(); }

void Simulation::put_on() {
  drape();
  if (time_ < 0 || has_nothing_free()) advance_to(0);
  if (!has_nothing_free() && refines() && refines_last()) {
    come_to_rest();
    refine();
  }
}

void Simulation::drape() {
  if (has_nothing_free()) return;
  Scene& scene = wardrobe_.scene;
  if (!scene.stitches.empty() || !setup_.plan.rolls.empty())
    earlier_statistics_ = sew(wardrobe_, setup_.plan, setup_.device, setup_.body.points);
  add_props();
  reinforce(wardrobe_, setup_.plan.makeup, setup_.makeup_fabrics);
  pinned_points_ = scene.cloth.points;
  if (!scene.moulded_panels.empty()) scene.moulded_points = scene.cloth.points;
  const bool is_dressed = !setup_.thin_body.points.empty() && !setup_.garments.empty();
  if (is_dressed || !has_loose_things()) {
    start_solver();
    is_dressed ? dress() : set_pins(0);
  }
  for (int garment = 0; garment < wardrobe_.garment_count(); ++garment) {
    if (const auto at = unturned_roll(wardrobe_, setup_.plan, garment)) unturned_rolls_.push_back({garment, *at});
  }
  if (is_dressed && setup_.flexing) wear_in();
  if (is_dressed && setup_.stance) take_stance();
  if (is_dressed && setup_.display != Display::worn) take_off_the_body();
  if (refines() && !refines_last()) is_dressed ? refine() : refine_mesh();
  if (has_loose_things()) {
    let_loose();
    start_solver();
    std::ranges::copy(solver_->other_points(), std::back_inserter(pinned_points_));
    set_pins(0);
    swell_strands();
    if (is_dressed && setup_.loose.empty()) come_to_rest();
  } else if (refines() && !refines_last() && !is_dressed) {
    start_solver();
    set_pins(0);
  }
}

}  // namespace toile::sim
