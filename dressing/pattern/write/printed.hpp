// A piece as a cutter reads it, on any paper.
#pragma once

#include "core/io/drawing.hpp"
#include "dressing/pattern/write/marks.hpp"

namespace toile {

inline constexpr double kPrintMargin = 0.015, kThinWidth = 0.00025;
inline constexpr Ink kFrameInk{0.7F, 0.7F, 0.7F};

struct PrintedLine {
  Polyline points;
  Ink ink;
  double width = kThinWidth, dash = 0;
};

struct PrintedWords {
  Vec2d at;
  std::string text;
  double height = 0;
  Align align = Align::kCentre;
};

/// In metres, with y up.
struct Printed {
  std::vector<PrintedLine> lines;
  std::vector<PrintedWords> words;
};

/// What is only for the eye: the title, arrows, the fold's bracket, drill marks' rings and stitch numbers.
void add_legend(const Design& design, int index, Printed& printed);

/// How a line on one of AAMA's layers is drawn; nothing if it is not.
std::optional<PrintedLine> printed_line(const DrawingEntity& entity, bool with_allowance);

/// With the test square, above the pieces. Gives the upper right corner of the whole.
Vec2d add_heading(const Design& design, const std::vector<std::string>& heading, Printed& printed);

}  // namespace toile
