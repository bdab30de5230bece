#pragma once

#include <map>

#include "sim/garment/simulation.hpp"
#include "stages/dress/body_settings.hpp"
#include "stages/dress/fineness.hpp"
#include "stages/sim/fabric_settings.hpp"

namespace toile {

enum class SimMethod { barrier, impulses, layered, learned };
std::string name_of(SimMethod method);

struct SimSettings {
  struct Fabrics {
    FabricSource usual;
    std::map<std::string, FabricSource> by_panel;
  };

  /// Each with its file not yet read.
  struct Strand {
    sim::Strand strand;
    double edge;
  };
  struct Solid {
    sim::SoftBody body;
    std::optional<double> edge;
  };

  std::vector<Fabrics> garments;
  std::vector<Strand> strands;
  std::vector<Solid> solids;
  std::vector<KnitPiece> knits;
  std::vector<sim::Prop> props;  ///< with their meshes not yet read
  std::vector<sim::Pin> pins;
  BodySource body;  ///< read only where it moves
  MotionSource motion;
  bool has_body = false, floor = true;
  bool stretch_cuffs = true;
  Vec3d wind;
  int frames = 0;  ///< none for a still
  double fps = 30, step = 1.0 / 60;
  double checkpoint_seconds = 60;
  double calm_step = 0;
  int passes = 1;
  /// For each garment. A pattern whose mesh the job leaves open has the default's final edge.
  std::vector<Fineness> fineness;
  bool is_draft = false;
  bool stands_naturally = false;
  sim::Display display = sim::Display::worn;
  SimMethod method = SimMethod::barrier;
  sim::Impulses impulses = sim::Impulses::coupled;
  double impulse_step = 1.0 / 120;
  Path training_motion;  ///< empty for the built-in walk
  double training_seconds = 10;

  bool is_preview() const { return method == SimMethod::layered || method == SimMethod::learned; }
  bool has_work() const { return has_barrier_work() || !knits.empty(); }
  bool has_barrier_work() const { return !garments.empty() || has_body || !strands.empty() || !solids.empty(); }
};

sim::Display read_display(const Table& job);
double read_strand_radius(const Table& strand);
SimSettings::Fabrics read_fabrics(const Table& garment);
SimSettings read_sim_settings(const Table& job);

}  // namespace toile
