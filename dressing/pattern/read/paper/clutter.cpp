#include "dressing/pattern/read/paper/clutter.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

using Family = std::vector<std::size_t>;

/// Some long stroke that is not a ruled line goes into the box and out of it.
bool is_run_across(const Box& box, const Paper& paper) {
  const Box inner = grown(box, -2 * kMm), outer = grown(box, 2 * kMm);
  return std::ranges::any_of(paper.strokes, [&](const Stroke& stroke) {
    paper.spend(3.0 * stroke.points.size());
    const Box own = bounds_of(stroke.points);
    if (!meet(own, inner) || norm(own.size()) < 80 * kMm || norm(own.size() - box.size()) < kMm ||
        (!stroke.is_closed() && is_straight(stroke.points) && is_rectilinear(stroke.points)))
      return false;
    const Polyline samples = samples_of(stroke.points, 100);
    return std::ranges::any_of(samples, [&](Vec2d point) { return holds(inner, point); }) &&
           !std::ranges::all_of(samples, [&](Vec2d point) { return holds(outer, point); });
  });
}

void find_page_rectangles(const Paper& paper, std::set<std::size_t>& found) {
  constexpr double kSmallestPage = 90 * kMm;
  std::map<std::tuple<int, long, long>, Family> families;
  for (std::size_t i = 0; i < paper.strokes.size(); ++i) {
    const Vec2d size = bounds_of(paper.strokes[i].points).size();
    if (lesser(size.x, size.y) > kSmallestPage && is_rectangle(paper.strokes[i].points))
      families[{paper.strokes[i].pen, std::lround(size.x / kMm + 0.13), std::lround(size.y / kMm + 0.13)}].push_back(i);
  }
  for (const auto& [kind, family] : families) {
    // Pages meet their neighbours, where equal pieces, or one piece in several sizes, do not.
    const Box first = bounds_of(paper.strokes[family[0]].points);
    const auto is_beside = [&](std::size_t i) {
      const Box box = bounds_of(paper.strokes[i].points);
      return meet(grown(box, 30 * kMm), first) && area_of(common(box, first)) < 0.3 * area_of(box);
    };
    const auto is_crossed = [&](std::size_t i) { return is_run_across(bounds_of(paper.strokes[i].points), paper); };
    const auto holds_piece = [&](std::size_t i) {
      const Box box = bounds_of(paper.strokes[i].points);
      return std::ranges::any_of(paper.strokes, [&](const Stroke& stroke) {
        paper.spend(3.0 * stroke.points.size());
        return holds(box, stroke.points[0]) && std::abs(signed_area(stroke.points)) > 0.15 * area_of(box) &&
               !is_rectilinear(stroke.points);
      });
    };
    if (std::ranges::any_of(family, is_beside) && (std::ranges::count_if(family, is_crossed) > 1 ||
                                                   (family.size() > 3 && std::ranges::any_of(family, holds_piece))))
      found.insert(family.begin(), family.end());
  }
}

void find_ruling(const Paper& paper, std::set<std::size_t>& found) {
  // By pen, direction and span; and in each, by place.
  std::map<std::tuple<int, int, long, long>, std::map<double, std::size_t>> families;
  for (std::size_t i = 0; i < paper.strokes.size(); ++i) {
    const Polyline& line = paper.strokes[i].points;
    const Box box = bounds_of(line);
    if (norm(box.size()) < 200 * kMm || !is_straight(line) || !is_rectilinear(line)) continue;
    const int axis = box.size().x > box.size().y ? 0 : 1;
    families[{paper.strokes[i].pen, axis, std::lround(box.low[axis] / kMm), std::lround(box.high[axis] / kMm)}]
            [box.low[1 - axis]] = i;
  }
  for (const auto& [kind, family] : families) {
    if (family.size() < 3) continue;
    std::vector<double> steps;
    for (auto line = family.begin(); std::next(line) != family.end(); ++line)
      steps.push_back(std::next(line)->first - line->first);
    // Every so many lines may be left to a heavier pen.
    const double least = std::ranges::min(steps);
    const auto is_even = [&](double step) { return lesser(std::abs(step - least), std::abs(step - 2 * least)) < kMm; };
    const std::size_t middle = std::next(family.begin(), family.size() / 2)->second;
    const int axis = std::get<1>(kind);
    const Polyline& ruled = paper.strokes[middle].points;
    // A piece drawn edge by edge ends where its lines do; ruling runs on past the outlines.
    const auto is_passed = [&](const Stroke& stroke) {
      paper.spend(3.0 * stroke.points.size());
      const Box box = bounds_of(stroke.points), span = bounds_of(ruled);

      return !is_rectilinear(stroke.points) && box.size()[1 - axis] > 80 * kMm && meet(box, span) &&
             box.low[axis] > span.low[axis] + kMm && box.high[axis] < span.high[axis] - kMm;
    };
    if (!std::ranges::all_of(steps, is_even) || std::ranges::none_of(paper.strokes, is_passed)) continue;
    for (const auto& line : family) found.insert(line.second);
  }
}

bool is_frame(const Shape& loop, const std::vector<Shape>& loops, const Paper& paper) {
  if (loop.area < 0.97 * area_of(loop.box)) return false;
  const auto fills = [&](const Leaf& leaf) { return area_of(common(leaf.box, loop.box)) > 0.8 * area_of(leaf.box); };
  double held = 0;
  bool has_outside = false;
  for (const Shape& other : loops) {
    paper.spend(2);
    if (&other == &loop || other.area < 0.01 * loop.area) continue;
    if (!meet(other.box, loop.box) || loop.share_of(other.samples) < 0.9) {
      has_outside = has_outside || !lies_in(loop, other);
    } else if (other.area < 0.97 * area_of(other.box) || !are_stacked(loop, other) || loop.area > 1.0) {
      held += other.area;
    }
  }
  const auto is_page = [&](const Leaf& leaf) {
    return area_of(common(leaf.box, loop.box)) > 0.97 * area_of(leaf.box) && held > 0;
  };
  const auto is_inner = [&](const Shape& other) {
    return &other != &loop && lies_in(other, loop) && other.area > 0.25 * loop.area &&
           parallel_share(loop, other) > 0.8;
  };
  if (std::ranges::any_of(paper.leaves, is_page)) return true;
  // A rectangular piece has a sewing line or a few pockets in it, and a border has most of the drawing.
  if (std::ranges::any_of(paper.leaves, fills)) return held > 0.03 * loop.area;
  return !has_outside && held > 0.2 * loop.area && (loop.area > 1.0 || std::ranges::none_of(loops, is_inner));
}

bool is_small_copy(const Shape& small, const Shape& large) {
  const double factor = std::sqrt(large.area / small.area);
  if (factor < 2.5 || std::abs(small.length * factor / large.length - 1) > 0.005 ||
      small.area > 0.97 * area_of(small.box))
    return false;
  return std::ranges::all_of(small.samples, [&](Vec2d point) {
    return large.nearest(large.box.low + (point - small.box.low) * factor).distance < 2 * kMm;
  });
}

}  // namespace

void drop_grids(Paper& paper) {
  std::set<std::size_t> found;
  find_page_rectangles(paper, found);
  find_ruling(paper, found);
  for (const std::size_t i : found) paper.strokes[i].points.clear();
  std::erase_if(paper.strokes, [](const Stroke& stroke) { return stroke.points.empty(); });
}

void drop_frames(std::vector<Shape>& loops, Paper& paper) {
  for (std::size_t i = 0; i < loops.size();) {
    if (loops[i].area > square(150 * kMm) && is_frame(loops[i], loops, paper)) {
      loops.erase(loops.begin() + i);
    } else {
      ++i;
    }
  }
}

bool drop_construction(std::vector<Shape>& loops, Paper& paper) {
  std::vector<Shape> kept;
  for (const Shape& loop : loops) {
    const Pen& pen = paper.pens[loop.pen];
    const auto outranks = [&](const Shape& other) {
      paper.spend(2);
      if (other.pen == loop.pen || other.size != loop.size || other.area < 0.05 * loop.area ||
          !meet(other.box, loop.box) || paper.pens[other.pen].only_fills)
        return false;
      const bool is_squared = is_rectilinear(loop.points) && !is_rectilinear(other.points);
      return (is_squared || (pen.width < 0.6 * paper.pens[other.pen].width && !are_stacked(loop, other))) &&
             crosses(other.samples, loop);
    };
    if (std::ranges::none_of(loops, outranks)) kept.push_back(loop);
  }
  return std::exchange(loops, kept).size() != kept.size();
}

std::string why_no_piece(const Shape& outline, const std::vector<Shape>& all, const Paper& paper) {
  if (std::ranges::any_of(all, [&](const Shape& large) { return is_small_copy(outline, large); }))
    return "a small copy of a piece";
  if (outline.area < 0.97 * area_of(outline.box)) return "";
  std::size_t words = 0, parts = 0;
  paper.spend(paper.labels.size());
  for (const Label& label : paper.labels) {
    if (!holds(outline.box, label.middle())) continue;
    paper.spend(20'000);
    words += split_words(label.text).size();
    parts += int(count_in(label.text) || (could_name(label.text) && names_part(label.text)));
  }
  if (words > 12 && (parts == 0 || words > 60)) return "a box of text";
  // Its words may have been turned into curves, or be in a language that is not known.
  const Vec2d size = outline.box.size() / kMm;
  for (const double side : {25.4, 30.0, 40.0, 50.0, 50.8, 76.2, 100.0, 101.6}) {
    if (parts == 0 && norm(size - Vec2d{side, side}) < 0.3 && all[0].area > 10 * outline.area) return "a test square";
  }
  return "";
}

}  // namespace toile::paper
