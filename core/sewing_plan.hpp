// What dressing tells the solver beside the panels themselves. Vertices are counted through all the garments in order.
#pragma once

#include "core/error.hpp"
#include "core/geometry/mesh.hpp"
#include "core/makeup.hpp"

namespace toile {

/// Elastic along an edge, or a button's shank. It pulls when longer than `rest_length`.
struct Cord {
  Edge ends;
  double rest_length, stiffness;
};

/// A mesh edge that rests folded; a positive angle folds towards the face side.
struct Crease {
  Edge ends;
  double angle;
};

struct StitchedSeam {
  std::string name;
  std::vector<Edge> stitches;
  int round = 0;  ///< tubes are closed before they are drawn together, or a limb would slip out through the gap
};

/// A dresser's hand: keeps a vertex on the side of a plane that its normal points to, until the garment is on.
struct Hold {
  enum Purpose : int {
    support,  ///< of a waistband or shoulder; the last to let go
    clear,    ///< keeps a hem off a hand or foot while the body grows
    pull_on,  ///< draws a garment up once it is sewn
    tuck,     ///< lifts a shirt tail, while trousers go on over it
    thread,   ///< keeps a seam on its own side of a limb while it closes, so that the limb stays inside
  };

  int vertex;
  Vec3d point, normal;
  Purpose purpose;
};

/// A tape measure round the body, to hold the garment's girth against.
struct Girth {
  std::string place;
  Vec3d centre, normal;
  double length;
  double give;  ///< the share of it that the flesh yields to a tight garment
};

/// A vertex of the body that the cloth must clear by more, as over a shoulder pad.
struct Padding {
  int vertex;
  double height;
};

struct SewingPlan {
  std::vector<StitchedSeam> seams;
  std::vector<Cord> elastics, buttons;
  std::vector<Crease> creases;
  std::vector<Hold> holds;
  std::vector<Girth> girths;
  /// Creases that are turned only once their garment is sewn, as a lapel's and a collar's are.
  std::vector<Crease> rolls;
  /// For each garment, or empty. It has a file of its own, since later stages read it too.
  std::vector<Makeup> makeup;
  std::vector<Padding> padding;
  /// The body's vertices that are on its arms, and the cloth's that go round those. Both rise.
  std::vector<int> arms, sleeves;
};

void write_sewing_plan(const Path& file, const SewingPlan& plan);
SewingPlan read_sewing_plan(const Path& file);

}  // namespace toile
