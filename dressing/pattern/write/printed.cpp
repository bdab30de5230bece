#include "dressing/pattern/write/printed.hpp"

#include <fmt/core.h>

#include "dressing/pattern/read/paper/wording.hpp"

namespace toile {
namespace {

constexpr double kTestSquare = 0.1, kCutWidth = 0.0005;
constexpr Ink kSewingInk{0.1F, 0.3F, 0.7F}, kMarkInk{0.35F, 0.35F, 0.35F};

void add_arrowhead(Printed& printed, Vec2d tip, Vec2d from) {
  const Vec2d back = normalized(from - tip) * lesser(0.007, 0.4 * norm(from - tip));
  printed.lines.push_back({{tip + rotated(back, 0.4), tip, tip + rotated(back, -0.4)}, kMarkInk});
}

}  // namespace

void add_legend(const Design& design, int index, Printed& printed) {
  const Piece& piece = design.pieces[index];
  const TitlePlace title = title_place(piece);
  // A name such as "12" or "Cut 2" does not look like one.
  const bool is_plain =
      paper::could_name(piece.name) && !paper::count_in(piece.name) && key_and_value(piece.name).first.empty();
  const std::string name = is_plain ? piece.name : "Piece Name: " + piece.name;
  const double height = title.height_for(name);
  printed.words.push_back({title.centre + Vec2d{0, 0.8 * height}, name, height});
  std::vector<std::string> under;
  if (piece.quantity) under.push_back(fmt::format("Cut {}{}", *piece.quantity, piece.fold ? " on fold" : ""));
  if (!design.size.empty()) under.push_back("Size: " + design.size);
  for (std::size_t i = 0; i < under.size(); ++i) {
    printed.words.push_back({title.centre - Vec2d{0, (0.5 + 0.9 * i) * height}, under[i],
                             lesser(0.6 * height, title.height_for(under[i]))});
  }
  if (const auto line = grain_line(piece, title)) {
    for (const int end : {0, 1}) add_arrowhead(printed, (*line)[end], (*line)[1 - end]);
  }
  if (const auto fold = fold_line(piece)) {
    const Vec2d a = mix((*fold)[0], (*fold)[1], 0.15), b = mix((*fold)[0], (*fold)[1], 0.85);
    const Vec2d in = left_of(normalized(b - a)) * lesser(0.015, 0.25 * norm(b - a));
    printed.lines.push_back({{a, a + in, b + in, b}, kMarkInk});
    for (const Vec2d tip : {a, b}) add_arrowhead(printed, tip, tip + in);
  }
  for (const Vec2d mark : piece.drill_marks) {
    Polyline ring{mark + Vec2d{0.0015, 0}};
    append_arc(ring, mark, 2 * kPi);
    printed.lines.push_back({ring, kMarkInk});
  }
  const std::vector<int> stitches = stitches_of(design, index);
  for (std::size_t e = 0; e < stitches.size(); ++e) {
    const Polyline& line = piece.edges[e].points;
    if (stitches[e] >= 0)
      printed.words.push_back({point_beside(line, length_of(line) / 2, 0.005), std::to_string(stitches[e] + 1), 0.004});
  }
}

std::optional<PrintedLine> printed_line(const DrawingEntity& entity, bool with_allowance) {
  const int layer = std::stoi(entity.layer);
  if (entity.points.size() < 2 || layer == kMirrorLayer || (layer == kSewingLayer && !with_allowance))
    return std::nullopt;
  if (layer == kCutLayer || layer == kNotchLayer) return PrintedLine{entity.points, {}, kCutWidth};
  if (layer == kSewingLayer) return PrintedLine{entity.points, kSewingInk, kThinWidth, 0.003};
  return PrintedLine{entity.points, layer == kGuideLayer ? kFrameInk : kMarkInk};
}

Vec2d add_heading(const Design& design, const std::vector<std::string>& heading, Printed& printed) {
  constexpr double kLine = 0.005, kLeastWidth = 0.36;
  Vec2d corner{kLeastWidth, 0};
  for (const Piece& piece : design.pieces) corner = greater(corner, bounds_of(piece.outer).high);
  const double low = corner.y + 0.05, high = low + kTestSquare, left = 0.01, right = left + kTestSquare;
  printed.lines.push_back({{{left, low}, {right, low}, {right, high}, {left, high}, {left, low}}, kMarkInk});
  printed.words.push_back({{(left + right) / 2, (low + high) / 2}, "Test square 10 x 10 cm", 0.006});
  for (std::size_t i = 0; i < heading.size(); ++i)
    printed.words.push_back({{right + 0.08, high - 1.6 * kLine * (i + 1)}, heading[i], kLine, Align::kLeft});
  return {corner.x + 0.005, high + 0.01};
}

}  // namespace toile
