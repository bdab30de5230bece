#include "dressing/pattern/read/paper/scale.hpp"

#include <algorithm>

#include "dressing/pattern/read/paper/shape.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

/// As a mark of these lengths, and how far the label is from it; nothing if it is too far or of the wrong shape.
std::optional<std::pair<double, ScaleMark>> read_mark(const Stroke& stroke, const Label& label,
                                                      const std::vector<double>& lengths) {
  const Box box = bounds_of(stroke.points);
  const double longer = greater(box.size().x, box.size().y), shorter = lesser(box.size().x, box.size().y);
  const Vec2d at = label.middle();
  const double away = norm(at - lesser(greater(at, box.low), box.high));
  if (longer < 2 * label.height || away > 3 * label.height + 0.1 * longer) return std::nullopt;
  const auto error = [&](double length) { return std::abs(std::log(length / longer)); };
  ScaleMark mark{longer, std::ranges::min(lengths, {}, error), is_rectangle(stroke.points)};
  const bool is_oblong = lengths.size() == 2 && std::abs(shorter / longer * greater(lengths[0], lengths[1]) -
                                                         lesser(lengths[0], lengths[1])) < 0.01 * lengths[0];
  if (mark.is_square && is_oblong) mark.stated = greater(lengths[0], lengths[1]);
  if (mark.is_square && (is_oblong || shorter > 0.98 * longer)) return std::pair(away, mark);
  mark.is_square = false;
  const int axis = box.size().x > box.size().y ? 0 : 1;
  if (shorter > 0.15 * longer || !is_rectilinear(stroke.points) ||
      std::abs(at[axis] - box.centre()[axis]) > 0.3 * longer)
    return std::nullopt;
  return std::pair(away + longer, mark);
}

/// A length in or beside a piece measures something of that piece, such as its allowance.
bool is_by_piece(const Stroke& mark, const Paper& paper, const Ink& ink) {
  const Box box = bounds_of(mark.points);
  return std::ranges::any_of(ink.strokes, [&](const Stroke& other) {
    paper.spend(4.0 * other.points.size());
    const Box around = bounds_of(other.points);
    if (&other == &mark || norm(around.size()) < 0.9 * norm(box.size()) || paper.pens[other.pen].only_fills)
      return false;
    const bool is_border = is_rectilinear(other.points) && norm(around.size()) > 5 * norm(box.size());
    return !is_border && ((other.is_closed() && encloses(other.points, box.centre())) ||
                          nearest_on(other.points, box.centre()).distance < 0.3 * norm(box.size()));
  });
}

void take_marks(Ink& ink, const Paper& paper, std::vector<ScaleMark>& marks) {
  std::vector<std::size_t> taken;
  for (const Label& label : ink.labels) {
    std::vector<double> lengths = lengths_in(label.text);
    std::erase_if(lengths, [](double length) { return length < 10 * kMm || length > 1; });
    if (lengths.empty() || !states_scale(label.text)) continue;
    std::pair<bool, double> best{true, 1e9};
    ScaleMark mark;
    std::size_t index = 0;
    for (std::size_t i = 0; i < ink.strokes.size(); ++i) {
      paper.spend(10.0 + ink.strokes[i].points.size());
      if (paper.pens[ink.strokes[i].pen].colour == kWhite) continue;
      const auto found = read_mark(ink.strokes[i], label, lengths);
      if (!found) continue;
      const std::pair rank(!found->second.agrees(), found->first);
      if (rank < best) std::tie(best, mark, index) = std::tuple(rank, found->second, i);
    }
    if (mark.drawn == 0) continue;
    const Box box = bounds_of(ink.strokes[index].points);
    const auto names_it = [&](const Label& other) {
      paper.spend(holds(box, other.middle()) ? 20'000 : 10);
      return holds(box, other.middle()) && (count_in(other.text) || (could_name(other.text) && names_part(other.text)));
    };
    if (std::ranges::any_of(ink.labels, names_it)) continue;
    // Figures in the instructions are not to scale, whatever lengths they show.
    const bool is_sure = mark.is_square && (lengths.size() > 1 || has_scale_word(label.text));
    if (!mark.agrees() && !is_sure && (&ink != &paper || is_by_piece(ink.strokes[index], paper, ink))) continue;
    if (!mark.agrees() && &ink != &paper && !has_scale_word(label.text)) continue;
    marks.push_back(mark);
    if (mark.is_square) taken.push_back(index);
  }
  for (const std::size_t i : taken) ink.strokes[i].points.clear();
  std::erase_if(ink.strokes, [](const Stroke& stroke) { return stroke.points.empty(); });
}

}  // namespace

std::optional<ScaleMark> take_scale_mark(Paper& paper) {
  std::vector<ScaleMark> marks;
  take_marks(paper, paper, marks);
  // The instructions may have been printed at a scale of their own.
  for (Ink& page : paper.instructions) {
    if (marks.empty()) take_marks(page, paper, marks);
  }
  if (marks.empty()) return std::nullopt;
  return std::ranges::max(marks, {}, [](const ScaleMark& mark) { return std::pair(mark.is_square, mark.agrees()); });
}

}  // namespace toile::paper
