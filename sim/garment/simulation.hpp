// A whole run: garments go on, then rest or move. Time 0 is the end of the body's lead-in.
#pragma once

#include <functional>

#include "sim/garment/checks.hpp"
#include "sim/garment/display.hpp"
#include "sim/garment/loose_things.hpp"
#include "sim/garment/reinforcement.hpp"
#include "sim/impulses/impulse_solver.hpp"
#include "sim/preview/preview.hpp"

namespace toile::sim {

struct Prop {
  Path file;
  Mesh mesh;
  RigidMotion motion;
};

/// The body's vertices on the way to a pose, by the share of that way.
using BodyPath = std::function<std::vector<Vec3d>(double)>;

struct Setup {
  std::vector<Garment> garments;
  std::vector<std::vector<Fabric>> fabrics;  ///< for each panel of each garment
  SewingPlan plan;
  Mesh body;
  Mesh thin_body;                                     ///< empty where the garments are already on the body
  std::function<std::vector<Vec3d>(double)> body_at;  ///< by the time since the lead-in began; empty for a still body
  double lead_in = 0;
  std::vector<Prop> props;
  std::vector<Pin> pins;
  bool floor = true;
  bool stretch_cuffs = true;
  Vec3d wind;
  double step = 1.0 / 60;
  Device device = Device::cpu;
  std::vector<MakeupFabrics> makeup_fabrics;  ///< for each garment, or empty
  LooseThings loose;
  double calm_step = 0;  ///< in place of `step`, if it is longer, while undriven cloth turns little
  int passes = 1;        ///< see StepSettings
  /// For each garment, or empty: into how many parts each edge is cut once the cloth has settled.
  std::vector<int> edge_parts;
  bool moves_on = false;  ///< past time 0, so that the cloth is refined before the lead-in and not after it
  BodyPath stance;        ///< for a still body to take once it is dressed; or empty
  BodyPath flexing;       ///< a movement that leaves only its creases; or empty
  Display display = Display::worn;
  Shoulders shoulders;  ///< for a hanger
};

struct UnturnedRoll {
  int garment;
  Vec3d at;
};

struct TimedPinch {
  Pinch pinch;
  double time;
};

class Simulation {
 public:
  explicit Simulation(Setup setup);

  /// Sews, dresses, styles, refines and takes the body through its lead-in. Throws Unwearable.
  void put_on();
  /// The first part of that, for a simulation that moves on: all but the lead-in, which `advance_to(0)` then takes.
  void drape();
  Settled come_to_rest();
  /// Lands on `time` exactly. Throws Unwearable if the steps shrink to nothing.
  void advance_to(double time);

  /// Either hands the drape over from the barrier solver. A preview is made from `worn`, and cannot be saved.
  void step_by_impulses(Impulses impulses, double step);
  void step_by_preview(std::unique_ptr<Preview> preview);
  Worn worn() const;
  /// What the barrier solver makes of the drape in another motion.
  Rehearsal rehearse(const std::function<std::vector<Vec3d>(double)>& body_at, double lead_in, double seconds) const;
  bool is_preview() const { return is_preview_; }

  /// As things stand; checked for crossings unless it is a preview, or a call above has thrown.
  const Wardrobe& wardrobe() const { return wardrobe_; }
  /// The wardrobe's, each with its plies as its last panels.
  std::vector<Garment> garments() const;
  Mesh body() const;
  Mesh prop(int index) const;
  /// The setup's, and then a strand for each end of a drawstring.
  const LooseThings& loose() const { return loose_; }
  /// The deepest at each place.
  const std::vector<TimedPinch>& pinches() const { return pinches_; }
  /// In the pose in which the garments were put on.
  const std::vector<Ease>& ease() const { return ease_; }
  /// The panels that were too tight to go on in their own fabric.
  const std::vector<int>& ribbed_panels() const { return ribbed_panels_; }
  /// Collars and lapels that stood up once they were on.
  const std::vector<UnturnedRoll>& unturned_rolls() const { return unturned_rolls_; }
  /// The plan's, with the folds of wear and each panel's handle.
  std::vector<Makeup> makeup() const;
  const Hangers& hangers() const { return hangers_; }
  SolverStatistics statistics() const;
  SolverStatistics effort() const { return statistics(); }  ///< its name in release 0.1
  Loads loads() const { return solver_ ? solver_->loads(step_settings()) : Loads(); }
  bool body_moves() const { return static_cast<bool>(setup_.body_at); }

  /// In place of `put_on`, `resume` carries on from what `save` gave under the same setup, to the same bytes.
  std::string save() const;
  void resume(std::string_view saved);
  /// In place of `drape`, from what `save` gave just after it. The body's motion may be another.
  void resume_drape(std::string_view saved);

 private:
  void restore(std::string_view saved);
  void step_to(double time);
  bool refines_last() const;
  void add_props();
  /// For the wardrobe as it stands, with any loose things.
  void start_solver();
  void dress();
  void wear_in();
  void take_stance();
  void take_off_the_body();
  bool refines() const;
  void refine_mesh();
  void refine();
  bool has_loose_things() const;
  void let_loose();
  void swell_strands();
  bool has_nothing_free() const;
  void make_ribbing(const std::vector<int>& panels);
  void stretch_tight_cuffs();
  void set_pins(double time);
  std::vector<Vec3d> skin_at(double time) const;
  /// From the skin to the top of the padding, for each vertex that has some.
  std::vector<Vec3d> pads_on(const std::vector<Vec3d>& skin) const;
  std::vector<Vec3d> colliders_round(std::vector<Vec3d> skin, double time) const;
  std::vector<Vec3d> colliders_at(double time) const { return colliders_round(skin_at(time), time); }
  Settled& rest_for(double longest);
  StepSettings step_settings() const;
  void read_back_and_check();

  Setup setup_;
  Wardrobe wardrobe_;
  LooseThings loose_;  ///< empty until the garments are on
  std::unique_ptr<Stepper> solver_;
  SolverStatistics earlier_statistics_;
  Scene first_scene_;  ///< the solver's vertex order follows from its positions
  std::vector<int> ribbed_panels_;
  std::vector<Vec3d> pinned_points_;
  double time_;
  bool is_calm_ = false;
  std::vector<TimedPinch> pinches_;
  std::vector<Ease> ease_;
  std::optional<Settled> resting_;
  std::vector<UnturnedRoll> unturned_rolls_;
  std::vector<WornFold> folds_;
  Hangers hangers_;
  std::optional<Impulses> impulses_;
  bool is_preview_ = false;
};

}  // namespace toile::sim
