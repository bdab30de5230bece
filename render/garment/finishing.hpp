// What makes a simulated sheet a sewn garment. The cloth stays one sheet: it is thick only along its free edges.
#pragma once

#include "core/makeup.hpp"
#include "render/garment/subdivision.hpp"
#include "render/scene/surface.hpp"
#include "render/scene/tracer.hpp"

namespace toile {

struct SewnButton {
  int vertex;
  double diameter;
};

struct Finish {
  double thickness = 3e-4;
  bool has_seams = true;  ///< false where the cuts in the flat pattern are only those of a texture's charts
  Needlework needlework;
  std::optional<Vec3f> button_colour;
  std::vector<SewnButton> buttons;
  float creases = 0;  ///< their depth; 1 is what the fabric and its wear give
  std::vector<Trim> trims;
  int first_ply = 1 << 30;  ///< the panels from this one on are plies, which are stitched down at their edges
  float wear = 0.5F;        ///< from 0, just pressed, to 1, after a day
  float fade = 0;           ///< how readily the dye rubs off where the cloth stands proud, as indigo does
  float nap = 0;            ///< the length of the fibres that stand out
  Openwork openwork;
  std::vector<WornFold> folds;
  std::vector<Handle> handles;
};

/// The sheet with its margins, a rolled rim along each free edge, and buttons. `cloths` has a material for each panel,
/// and `surroundings` holds every garment, so that rims stop short of the next layer and buttons sit on the top one.
RenderSurface finished(const FineMesh& mesh, const std::vector<int>& panel_of_face, const std::vector<Material>& cloths,
                       const Finish& finish, const Tracer& surroundings);

}  // namespace toile
