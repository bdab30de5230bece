// A sewing pattern, whatever file it came from. Lengths are metres.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/geometry/vec.hpp"
#include "core/makeup.hpp"

namespace toile {

/// One edge of a panel's sewing line, flattened finely enough to stand for its curve.
struct PanelEdge {
  std::vector<Vec2d> points;
  std::string label;
  int number = 0;      ///< as the user's file counts it, for messages
  double elastic = 1;  ///< rest length as a share of the drawn length; 1 where no elastic is sewn in
  bool taped = false;  ///< what holds it to that length is stay tape, which does not stretch
};

/// A straight pressed crease inside a panel. Its ends may lie on the outline.
struct Fold {
  Vec2d from, to;
  double angle = 0;  ///< radians away from flat; positive brings the face sides together
  double width = 0;  ///< over which the turn is spread, so that it is round and not pressed
};

/// Where the file put the flat panel in 3D: a flat point p lay at origin + p.x * x_axis + p.y * y_axis.
struct FilePlacement {
  Vec3d origin, x_axis, y_axis;
};

/// Seen from the fabric's face side, with `edges` running counter-clockwise, each from the end of the one before.
/// A reader mirrors in x a panel that its file draws from the back, so +y stays as drawn.
struct Panel {
  std::string name;
  std::vector<PanelEdge> edges;
  std::optional<Vec2d> grain;  ///< unit; absent where the file has no grain line
  std::string label;
  std::optional<FilePlacement> placement;
  std::vector<Fold> folds;
  std::vector<std::vector<Vec2d>> holes;  ///< clockwise loops, without the first point repeated
  std::size_t rolls = 0;                  ///< so many of the last folds are turned only after sewing, as a lapel is
  /// Closed darts: the two legs of each, from tip to tip with the cloth on their left. What lies between is taken out.
  std::vector<std::array<std::vector<Vec2d>, 2>> darts;
};

struct EdgeRef {
  int panel = 0, edge = 0;
};

/// Joins two whole edges, evenly by arc length: the start of one to the end of the other, unless `right_wrong`.
struct Seam {
  EdgeRef a, b;
  bool right_wrong = false;  ///< start meets start, so the face side flips across the seam
};

struct PanelPoint {
  int panel = 0;
  Vec2d at;
};

/// A point stitch: `a` lies on top of `b`, both face side out.
struct Button {
  PanelPoint a, b;
};

struct Pattern {
  Path file;
  std::vector<Panel> panels;
  std::vector<Seam> seams;
  std::vector<Button> buttons;
  std::size_t tacks = 0;  ///< so many of the last of those are only thread
  double button_diameter = 0.011;
  Makeup makeup;
  /// The angle to which each of these seams is turned after sewing, as the fall of a collar is; by index in `seams`.
  std::map<int, double> rolled_seams;
  std::vector<int> stitched_on;   ///< the panels that hang by tacks on the face of another
  std::vector<int> crotch_seams;  ///< those that close one tube between the legs; by index in `seams`
  double shoulder_pad = 0;        ///< its thickness at the end of the shoulder
  bool is_belted = false;         ///< a waist that would slip over the hips is drawn in
};

}  // namespace toile
