// From ink to pieces, one step after another.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dressing/pattern/read/paper/clutter.hpp"
#include "dressing/pattern/read/paper/outlines.hpp"
#include "dressing/pattern/read/paper/pieces.hpp"
#include "dressing/pattern/read/paper/scale.hpp"
#include "dressing/pattern/read/paper/sizes.hpp"
#include "dressing/pattern/read/paper/stitch.hpp"

namespace toile::paper {
namespace {

/// Metres to work in. Tolerances are real lengths, so a unit that cannot be right gives way to one that could be;
/// `design_from` then settles the true one.
double working_unit(const Paper& paper, double unit) {
  Box all;
  for (const Stroke& stroke : paper.strokes) {
    for (const Vec2d point : stroke.points) all.add(point);
  }
  const double extent = norm(all.size());
  const double most = paper.unit_is_assumed ? 30 : 3000;
  return extent < 1e-9 || (extent * unit > 0.1 && extent * unit < most) ? unit : 2 / extent;
}

/// Rescales the paper if its test square or scale bar asks for that, and gives the metres in a unit of the file.
double check_scale(Paper& paper, double working, bool is_given) {
  const std::optional<ScaleMark> mark = take_scale_mark(paper);
  if (!mark) return working;
  if (!is_given) {
    paper.unit = working;
    paper.unit_is_assumed = false;
  }
  if (mark->agrees()) return working;
  const double factor = mark->stated / mark->drawn;
  paper.remarks.push_back(fmt::format(
      "its {} is {:.1f} mm and should be {:.1f} mm{}", mark->is_square ? "test square" : "scale bar", mark->drawn / kMm,
      mark->stated / kMm,
      is_given
          ? "; check `unit`"
          : fmt::format(", so the drawing is scaled to {:.1f}%. To keep it as drawn, set `unit` (--unit) to {:.6g}dpi",
                        100 * factor, kInch / working)));
  if (is_given) return working;
  paper.scale_all(factor);
  return paper.unit = working * factor;
}

}  // namespace

Tracing trace(Paper paper, const PatternOptions& options) {
  double unit = working_unit(paper, options.unit.value_or(paper.unit));
  paper.scale_all(unit);
  if (paper.leaves.empty()) {
    Box& box = paper.leaves.emplace_back().box;
    for (const Stroke& stroke : paper.strokes) {
      for (const Vec2d point : stroke.points) box.add(point);
    }
    box.empty = true;  // it gives places their corner, but is no page
  }
  drop_grids(paper);
  stitch_paper(paper, lesser(options.paper.gap, 3 * kMm));
  unit = check_scale(paper, unit, options.unit.has_value());

  Sizes sizes = find_named_sizes(paper);
  std::vector<Shape> loops = take_outlines(paper, options.paper);
  if (sizes.names.empty()) sizes = find_nested_sizes(loops, paper);
  Tracing tracing{pieces_of(loops, sizes.names, paper), sizes.shown, paper.unit, paper.unit_is_assumed};

  for (TracedPiece& piece : tracing.pieces) {
    piece.for_each_line([&](Polyline& line) {
      for (Vec2d& point : line) point = point / unit;
    });
  }
  constexpr std::size_t kMostRemarks = 20;
  std::set<std::string> said;
  for (const std::string& remark : paper.remarks) {
    if (said.insert(remark).second && said.size() <= kMostRemarks) tracing.remarks.push_back(remark);
  }
  if (said.size() > kMostRemarks)
    tracing.remarks.push_back(fmt::format("there are {} more warnings like these", said.size() - kMostRemarks));
  return tracing;
}

}  // namespace toile::paper
