// Ink on paper: what a PDF, a plot or a plain SVG holds. Nothing says which line is an outline, a size or a notch, so
// all that is inferred from shape, pen and nearby words, and whatever was assumed is remarked on.
#pragma once

#include <cstdint>
#include <utility>

#include "dressing/pattern/read/tracing.hpp"

namespace toile::paper {

inline constexpr double kMm = 0.001, kInch = 0.0254;
inline constexpr std::size_t kMostStrokes = 500'000, kMostLabels = 200'000;
inline constexpr std::uint32_t kWhite = 0xffffff;

using Box = Bounds<Vec2d>;

struct Pen {
  std::uint32_t colour = 0;  ///< 0xRRGGBB
  double width = 0;
  std::vector<double> dashes;  ///< on and off in turn; empty for a solid line
  bool only_fills = false;     ///< the line is the edge of a filled shape
};

/// Drawing programs stretch dashes a little, to end each line on a whole one.
bool same_dashes(const Pen& a, const Pen& b);
bool same_width(const Pen& a, const Pen& b);
/// As in "black, 0.35 mm, dashed", for a pen in metres.
std::string describe(const Pen& pen);
std::string colour_name(std::uint32_t colour);

/// A layer, or anything else that the file names.
struct Group {
  std::string name;
  int parent = -1;
  bool is_layer = false;
  bool is_hidden = false;  ///< readers keep a hidden group only if it has a size's name
};

struct Stroke {
  Polyline points;  ///< two or more; a closed one repeats its first
  int pen = 0, group = -1;
  int size = -1;  ///< once sizes are known; -1 serves them all
  int order = 0;  ///< in the file

  bool is_closed() const { return points.size() > 3 && points.front() == points.back(); }
};

struct Label {
  std::string text;
  Vec2d start, end;  ///< of its baseline
  double height = 0;
  int group = -1;
  std::uint32_t colour = 0;

  Vec2d middle() const { return (start + end) / 2 + left_of(normalized(end - start)) * (height / 3); }
};

struct Ink {
  std::vector<Stroke> strokes;
  std::vector<Label> labels;

  void move(Vec2d offset);
  void scale(double factor);
  void add(Ink more);
};

/// Where a page lies on the paper.
struct Leaf {
  int number = 0;  ///< 0 where the file has no pages
  Box box;
};

/// Y is up. Lengths are in the file's unit until `trace` makes them metres.
struct Paper : Ink {
  Path file;
  std::vector<Pen> pens;
  std::vector<Group> groups;
  std::vector<Leaf> leaves;
  std::vector<Ink> instructions;  ///< pages that hold no piece, but may hold the legend or the test square
  double unit = 1;                ///< metres
  bool unit_is_assumed = false;
  std::vector<std::string> remarks;

  /// The number of this pen or of one like it.
  int pen_like(Pen pen);
  /// The innermost layer that holds this group, or -1.
  int layer_of(int group) const;
  void scale_all(double factor);
  /// As in "page 3, 40 mm from the left and 112 mm from the top".
  std::string place_of(Vec2d point) const;
  /// Counts segments looked at, and throws InputError past a few seconds' worth.
  void spend(double steps) const;

 private:
  mutable double spent_ = 0;
};

/// Adds a run of glyphs, to the last label if it goes on from there.
void add_glyphs(std::vector<Label>& labels, Label glyphs);

/// Finds the sizes, and each one's pieces with their names and marks.
Tracing trace(Paper paper, const PatternOptions& options);

}  // namespace toile::paper
