// What a seam file says, with its names, edges and notches looked up in one size of a design.
#pragma once

#include <map>
#include <string_view>

#include "dressing/pattern/design.hpp"

namespace toile {

/// A point of a piece as it is drawn: on an edge, then square to it into the cloth.
struct EdgePoint {
  int edge = 0;  ///< an index into the piece's edges
  double share = 0, inward = 0;
  std::optional<Vec2d> drawn;  ///< in place of those: a drill mark, or a place on an internal line
};

/// Just short of flat, where the two layers would press on each other.
inline constexpr double kRollAngle = radians(172);

struct PlannedFold {
  EdgePoint from, to;
  double angle = 0;
};

/// A knife pleat in an edge: the cloth is folded at one share of it, and that fold is laid on the other.
struct PlannedPleat {
  int edge = 0;
  double fold = 0, onto = 0;
  std::optional<double> length;  ///< for which it is pressed; right across the piece where absent
};

struct PlannedIroning {
  int edge = 0;
  double from = 0, to = 1, factor = 1;
};

/// A piece that goes into the garment.
struct PieceUse {
  std::string name, label;
  int piece = 0;
  bool pair = false, flipped = false;
  bool doubled = false;  ///< a band that is folded along its length, and is worn half as high
  std::string side;      ///< the wearer's side of what is drawn; its mirror image is on the other
  std::optional<int> fold;
  std::optional<double> up;                 ///< the direction on the sheet that is up on the body, in radians
  std::map<int, double> elastic, take_off;  ///< by edge index
  std::vector<PlannedFold> folds, rolls;
  std::map<int, double> tape;  ///< by edge index: its length as a share of the edge's
  std::vector<PlannedPleat> pleats;
  Backing backing;
  std::vector<EdgePoint> buttons;  ///< that fasten nothing
  std::vector<std::vector<EdgePoint>> topstitching, bar_tacks;
  bool is_ply = false;
  std::map<int, double> hems;  ///< by edge index: the depth that is turned in
  std::vector<PlannedIroning> ironings;
  std::vector<std::array<EdgePoint, 2>> turned_under;  ///< each from the outline to the outline
  std::vector<Polyline> darts;                         ///< closed, as they are drawn
  double roundness = 0;
};

/// Which of the up to four images of a drawn piece is meant.
struct Copy {
  int use = 0;
  bool second = false;  ///< of a pair
  bool other_half = false;
};

/// Part of an edge, in shares along it as it is drawn.
struct PlannedSpan {
  Copy copy;
  int edge = 0;
  double from = 0, to = 1;
  int line = -1;  ///< in place of the edge: an index into the piece's internal lines
};

/// Both sides are in the order in which they are met when walking the first span from `from` to `to`.
struct PlannedSeam {
  std::array<std::vector<PlannedSpan>, 2> sides;
  bool right_wrong = false, gathered = false;
  int number = 0;  ///< counted from 1 in the file; a seam and its mirror image share one
  std::string place;
  bool eased = false, rolled = false;
  bool crotch = false;  ///< it passes between the legs, and parts one tube into two
  bool on_top = false;  ///< the first side is stitched on the face of the second, which may be in another seam too
};

struct PlannedButton {
  std::array<Copy, 2> copies;
  std::array<EdgePoint, 2> points;
  bool tied = false;
};

/// An opening that is held shut along its length. Its first side lies on top.
struct PlannedClosure {
  PlannedSeam seam;
  std::array<double, 2> overlaps{};  ///< how far each side's edge lies past the line on which they meet
  std::vector<double> buttons;       ///< shares of its length
  double button_diameter = 0.011, fly_width = 0;
  bool zip = false, at_front = false, laced = false;
};

/// One copy of a piece that lies flat on another.
struct PlannedPly {
  int use = 0;
  std::string name, place;
  Copy host;
  EdgePoint on;                 ///< the host's point on which `at` lies
  std::optional<EdgePoint> at;  ///< the middle of its top, where absent
  double turn = 0;
  bool inside = false;
};

struct PlannedEyelet {
  Copy copy;
  EdgePoint point;
  double hang = 0, radius = 0;  ///< of the drawstring's end
};

/// A share or a length along an edge, as the seam file spells it.
struct WrittenPlace {
  std::string word;
  int piece = 0, edge = 0;
  double share = 0;
};

struct SeamPlan {
  Path file;
  std::vector<PieceUse> uses;
  std::vector<PlannedSeam> seams;
  std::vector<PlannedButton> buttons;
  std::vector<PlannedClosure> closures;
  std::vector<PlannedPly> plies;  ///< from the shell outwards
  double button_diameter = 0.011;
  /// In version 1, a place is on the edge as it is once trimmed; from version 2, on the piece as it is drawn.
  int version = 1;
  double shoulder_pad = 0;
  bool is_belted = false;
  bool is_partial = false;  ///< the rest is to be worked out
  std::vector<int> unused;  ///< the pieces that must then be left out
  std::vector<PlannedEyelet> eyelets;
  std::map<std::size_t, WrittenPlace> written_places;  ///< by where they start in its text
};

SeamPlan parse_seam_file(std::string_view text, const Path& file, const Design& design);

/// Cuts, turns and sews. Adds a warning for each seam whose sides differ by more than ease explains.
Pattern assemble(const Design& design, const SeamPlan& plan, std::vector<std::string>& warnings, bool fastened = true);

/// For each of the rising shares `a`, the index of the one in `b` that it meets, or -1: they meet if each is the
/// other's nearest and they are within `tolerance`.
std::vector<int> meeting_stops(const std::vector<double>& a, const std::vector<double>& b, double tolerance);

}  // namespace toile
