// One size of a pattern file as it is drawn: pieces with numbered edges, not yet unfolded, paired or sewn.
#pragma once

#include "dressing/pattern/outline.hpp"
#include "dressing/pattern/read/read.hpp"

namespace toile {

struct Notch {
  double share = 0;      ///< of its edge's length
  bool doubled = false;  ///< the mark of a back
};

struct PieceEdge : PanelEdge {
  std::vector<Notch> notches;
  bool other_half = false;  ///< added by unfolding, so it runs against the drawn edge of its number
};

struct Piece {
  std::string name;
  std::string description;       ///< what else the file calls it: category, annotation, material
  std::optional<int> quantity;   ///< 0 marks an alternative
  Polyline outer;                ///< the cut line, or the sewing line where there is no other
  std::vector<PieceEdge> edges;  ///< the sewing line, counter-clockwise
  bool has_sewing_line = true;   ///< false if `edges` come from a line that may include an allowance
  std::optional<int> fold;       ///< the number of the edge that lies on the fold
  std::optional<Vec2d> grain;
  std::vector<Polyline> holes, internal_lines;
  Polyline drill_marks;
  std::string label;
  std::optional<FilePlacement> placement;
  std::vector<Polyline> guides;  ///< faint or dashed lines, which only show where something goes
  std::string part;              ///< the name of the group that it is the largest outline of, if it has another
};

struct Design {
  Path file;
  std::vector<std::string> sizes;  ///< empty where the file names none
  std::string size, sample_size;
  std::vector<Piece> pieces;         ///< with distinct names, and the same edge numbers in every size
  std::vector<Seam> seams;           ///< only GarmentCode has its own
  std::vector<std::string> remarks;  ///< what was assumed in reading it, for the user to see
  /// Its format draws every panel, and splits the edges so that each seam joins two whole ones.
  bool has_whole_edges = false;
};

Design read_design(const Path& file, const PatternOptions& options = {});

Polyline outline_of(const std::vector<PieceEdge>& edges);

/// Reflects the edge and walks it from its other end, which keeps an outline counter-clockwise.
PieceEdge reflected(PieceEdge edge, const Segment& mirror);
Vec2d reflected(Vec2d point, const Segment& mirror);

/// The whole of a half piece; as it is without a `fold`.
std::vector<PieceEdge> unfolded(const std::vector<PieceEdge>& edges, std::optional<int> fold);

/// Moves each edge inwards by its own distance, and keeps every corner.
void take_off(std::vector<PieceEdge>& edges, const std::vector<double>& distances);

/// Goes straight between the two points of the outline nearest to these, in place of the shorter way round. The edge
/// that ran most nearly that way takes the new line; any other that is wholly lost is left with no points.
void cut_along(std::vector<PieceEdge>& edges, const Segment& line);

/// Without the spikes and small loops that exporters and offsets leave at corners. The ends stay.
Polyline untangled(Polyline line);

}  // namespace toile
