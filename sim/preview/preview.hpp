// The two real-time methods of Cordier and Magnenat-Thalmann, as Eurographics 2004's tutorial "Simulation of Clothes
// for Real-time Applications" gives them. They keep cloth outside the body and garments in their order, but cloth may
// cross itself, and it meets nothing but the body and the floor.
#pragma once

#include "sim/model/stepper.hpp"

namespace toile::sim {

/// The barrier solver's drape, on a body: the colliders' flesh.
struct Worn {
  const Scene& scene;
  std::vector<int> garment_of_vertex;  ///< never falling; the innermost is 0
  Loads loads;
  std::vector<Vec3d> trimmings;  ///< the stepper's other points, which go with the nearest cloth
  StepSettings settings;
};

/// A motion as the barrier solver stepped it, from the drape on.
struct Rehearsal {
  double frame_seconds = 0;
  int lead_in_frames = 0;
  std::vector<std::vector<Vec3f>> cloth, body;
};

/// Shares of the cloth's vertices.
struct Regions {
  double clinging = 0, loose = 0, floating = 0;
};

class Preview : public Stepper {
 public:
  virtual Regions regions() const = 0;
};

std::unique_ptr<Preview> make_layered_preview(const Worn& worn);

/// The model, for this drape and this build of toile alone.
std::string learn_preview(const Worn& worn, const Rehearsal& rehearsal);
std::unique_ptr<Preview> make_learned_preview(const Worn& worn, std::string_view model);

}  // namespace toile::sim
