#include "dressing/pattern/read/paper/marks.hpp"

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

constexpr double kLargestNotch = 22 * kMm, kLargestHead = 30 * kMm, kShortestShaft = 30 * kMm;

double extent_of(const Polyline& line) { return norm(bounds_of(line).size()); }
Vec2d direction_of(const Segment& line) { return normalized(line[1] - line[0]); }
bool are_parallel(Vec2d a, Vec2d b) { return std::abs(cross(a, b)) < 0.06; }
double distance_to(const Segment& line, Vec2d point) {
  return norm(nearest_on_segment(line[0], line[1], point) - point);
}

/// Takes out the slits and small Vs that are cut into a line which then goes on as before.
Polyline without_cut_notches(const Polyline& loop, Polyline& notches) {
  constexpr double kWidest = 9 * kMm, kDeepest = 13 * kMm;
  Polyline kept{loop[0]};
  for (std::size_t i = 1; i < loop.size(); ++i) {
    kept.push_back(loop[i]);
    const Vec2d before = normalized(loop[i] - loop[i - 1]);
    if (i + 1 == loop.size() || std::abs(turn_between(before, loop[i + 1] - loop[i])) < radians(35)) continue;
    double depth = 0;
    for (std::size_t j = i + 2; j + 1 < loop.size() && j <= i + 5; ++j) {
      depth = greater(depth, std::abs(cross(before, loop[j - 1] - loop[i])));
      const Vec2d across = loop[j] - loop[i];
      if (norm(across) > kWidest || depth > kDeepest || depth < 1.5 * kMm || dot(before, across) < -0.1 * kMm ||
          std::abs(cross(before, across)) > 0.25 * norm(across) + 0.2 * kMm ||
          std::abs(turn_between(before, loop[j + 1] - loop[j])) > radians(20))
        continue;
      notches.push_back(mix(loop[i], loop[j], 0.5));
      if (loop[j] != loop[i]) kept.push_back(loop[j]);
      i = j;
      break;
    }
  }
  return kept;
}

/// A line that is mostly one straight run, with whatever it has at its ends.
struct Shaft {
  Segment line;
  const Stroke* stroke;
  int heads = 0;
  bool is_bracket = false;  ///< both ends turn square, to the same side
};

class MarkReader {
 public:
  MarkReader(const Figure& figure, const Paper& paper) : figure_(figure), cut_(*figure.cut), paper_(paper) {
    const Box near = grown(cut_.box, 40 * kMm);
    paper.spend(2.0 * (paper.strokes.size() + paper.labels.size()));
    for (const Stroke& stroke : paper.strokes) {
      if (holds(near, stroke.points[stroke.points.size() / 2]) || holds(near, stroke.points[0]))
        near_.push_back(&stroke);
    }
    for (const Label& label : paper.labels) {
      if (holds(near, label.middle())) labels_.push_back(&label);
    }
  }

  TracedPiece read() {
    piece_.cut = {without_cut_notches(cut_.points, piece_.notches)};
    if (figure_.sewing != nullptr) piece_.sewing = {without_cut_notches(figure_.sewing->points, piece_.notches)};
    for (const Stroke* stroke : near_) add_shaft(*stroke);
    find_fold();
    find_grain();
    for (const Shape* loop : figure_.inner) piece_.internal_lines.push_back(loop->points);
    for (const Stroke* stroke : near_) {
      if (is_own(*stroke) && std::ranges::count(arrows_, stroke) == 0) add_line(*stroke);
    }
    return piece_;
  }

 private:
  bool is_own(const Stroke& stroke) const { return stroke.size < 0 || cut_.size < 0 || stroke.size == cut_.size; }

  bool is_inked_like(const Stroke& mark, const Stroke& line) const {
    return paper_.pens[mark.pen].only_fills || paper_.pens[mark.pen].colour == paper_.pens[line.pen].colour;
  }

  void add_shaft(const Stroke& stroke) {
    const double length = length_of(stroke.points);
    if (length < kShortestShaft) return;
    const Polyline points = turning_points(stroke.points);
    const std::vector<Segment> runs = segments_of(points);
    const auto longest = std::ranges::max_element(runs, {}, [](const Segment& run) { return norm(run[1] - run[0]); });
    Shaft shaft{*longest, &stroke};
    const double span = norm(shaft.line[1] - shaft.line[0]);
    const auto is_at_end = [&](Vec2d point) {
      return lesser(norm(point - shaft.line[0]), norm(point - shaft.line[1])) < lesser(0.4 * span, 2 * kLargestHead);
    };
    if (span < kShortestShaft || !std::ranges::all_of(points, is_at_end) ||
        std::abs(signed_area(points)) > (stroke.is_closed() ? 2 * kMm * span : square(span)))
      return;
    std::array<double, 2> legs{};
    for (const int end : {0, 1}) {
      const Vec2d tip = shaft.line[end], inward = normalized(shaft.line[1 - end] - tip);
      Vec2d barbs;  // to the left and to the right
      paper_.spend(5.0 * near_.size());
      for (const Stroke* other : near_) {
        if (other != &stroke && norm(other->points[0] - tip) > 2 * kLargestHead) continue;
        paper_.spend(5.0 * other->points.size());
        if (other != &stroke && nearest_on(other->points, tip).distance > 4 * kMm) continue;
        if (other != &stroke && extent_of(other->points) > 2 * kLargestHead) continue;
        double left = 0, right = 0, back = 0;
        for (const Vec2d point : other->points) {
          if (norm(point - tip) > lesser(0.5 * span, 2 * kLargestHead)) continue;
          left = greater(left, cross(inward, point - tip));
          right = greater(right, -cross(inward, point - tip));
          back = greater(back, std::abs(dot(inward, point - tip)));
        }
        const double wide = greater(left, right);
        if (wide > 4 * kMm && lesser(left, right) < 0.3 * wide && back < 0.5 * wide)
          legs[end] = (left > right) == (end == 0) ? 1 : -1;
        if (back > 0.6 * wide && is_inked_like(*other, stroke)) barbs = greater(barbs, Vec2d{left, right});
        if (other != &stroke) ends_.emplace_back(&stroke, other);
      }
      shaft.heads += int(lesser(barbs.x, barbs.y) > greater(0.5 * kMm, 0.5 * greater(barbs.x, barbs.y)));
    }
    shaft.is_bracket = legs[0] * legs[1] > 0;
    shafts_.push_back(shaft);
  }

  void take_arrow(const Shaft& shaft) {
    arrows_.push_back(shaft.stroke);
    for (const auto& [stroke, end] : ends_) {
      if (stroke == shaft.stroke) arrows_.push_back(end);
    }
  }

  /// The straight edge that runs this way beside the point.
  std::optional<Segment> edge_beside(Vec2d point, Vec2d way, double reach) const {
    std::optional<Segment> best;
    paper_.spend(20.0 * cut_.points.size());
    for (const Segment& edge : segments_of(turning_points((piece_.sewing.empty() ? piece_.cut : piece_.sewing)[0]))) {
      const double distance = distance_to(edge, point);
      if (norm(edge[1] - edge[0]) < kShortestShaft || !are_parallel(direction_of(edge), way) || distance > reach)
        continue;
      reach = distance;
      best = edge;
    }
    return best;
  }

  /// The line that a label is written along.
  const Shaft* shaft_under(const Label& label) const {
    const Shaft* best = nullptr;
    double reach = 1.5 * label.height + 4 * kMm;
    paper_.spend(10.0 * shafts_.size());
    for (const Shaft& shaft : shafts_) {
      const double distance = distance_to(shaft.line, label.middle());
      if (distance < reach && are_parallel(direction_of(shaft.line), normalized(label.end - label.start)))
        std::tie(reach, best) = std::pair(distance, &shaft);
    }
    return best;
  }

  /// A bracket that points at an edge, or the word along the edge. Along any other line the word marks a crease.
  void find_fold() {
    constexpr double kReach = 60 * kMm;
    const auto try_shaft = [&](const Shaft& shaft) {
      const Vec2d middle = mix(shaft.line[0], shaft.line[1], 0.5);
      const auto edge =
          cut_.depth(middle) > -kMm ? edge_beside(middle, direction_of(shaft.line), kReach) : std::nullopt;
      if (!edge || !piece_.mirror.empty()) return;
      piece_.mirror = {(*edge)[0], (*edge)[1]};
      take_arrow(shaft);
      // Its arrowheads stand on the edge as notches would.
      paper_.spend(20.0 * near_.size());
      for (const Vec2d corner : shaft.line) {
        const Segment leg{corner, cut_.nearest(corner).point};
        const auto is_on_leg = [&](Vec2d point) { return distance_to(leg, point) < 7 * kMm; };
        std::ranges::copy_if(near_, std::back_inserter(arrows_),
                             [&](const Stroke* other) { return std::ranges::all_of(other->points, is_on_leg); });
      }
    };
    for (const Label* label : labels_) {
      paper_.spend(2000);
      if (!says_fold(label->text) || count_in(label->text).value_or(std::pair(0, 0)).second > 0) continue;
      const Shaft* shaft = shaft_under(*label);
      if (shaft != nullptr) {
        if (shaft->is_bracket || shaft->heads > 0 || says_on_fold(label->text)) try_shaft(*shaft);
        continue;
      }
      const double reach = says_on_fold(label->text) ? 40 * kMm : 2 * label->height + 5 * kMm;
      const auto edge = edge_beside(label->middle(), normalized(label->end - label->start), reach);
      if (edge && piece_.mirror.empty() && cut_.has(label->middle())) piece_.mirror = {(*edge)[0], (*edge)[1]};
    }
    for (const Shaft& shaft : shafts_) {
      if (shaft.is_bracket && is_own(*shaft.stroke) && has_heads_at_edge(shaft)) try_shaft(shaft);
    }
  }

  /// With no word, only its arrowheads tell a fold's bracket from a pocket's or a placket's place.
  bool has_heads_at_edge(const Shaft& shaft) const {
    const Vec2d way = direction_of(shaft.line);
    return std::ranges::all_of(shaft.line, [&](Vec2d corner) {
      const Vec2d tip = cut_.nearest(corner).point;
      const double leg = norm(tip - corner);
      paper_.spend(10.0 * near_.size());
      const auto is_barb = [&](Vec2d point) {
        const double aside = std::abs(dot(way, point - corner));
        return aside > 0.5 * kMm && aside < 6 * kMm && norm(point - tip) < leg - kMm;
      };
      return std::ranges::any_of(near_, [&](const Stroke* other) {
        return (other == shaft.stroke ||
                (norm(other->points[0] - tip) < leg + kMm && extent_of(other->points) < 2 * leg)) &&
               std::ranges::any_of(other->points, is_barb);
      });
    });
  }

  /// The line with that word along it; or the longest arrow; or the only straight line that stands clear of the
  /// outline.
  void find_grain() {
    std::vector<const Shaft*> inside, worded, straight;
    for (const Shaft& shaft : shafts_) {
      if (shaft.is_bracket || !cut_.has(mix(shaft.line[0], shaft.line[1], 0.5))) continue;
      if (shaft.heads > 0 && std::ranges::count(arrows_, shaft.stroke) == 0) inside.push_back(&shaft);
      if (is_own(*shaft.stroke) && is_straight(shaft.stroke->points) &&
          lesser(cut_.depth(shaft.line[0]), cut_.depth(shaft.line[1])) > kMm)
        straight.push_back(&shaft);
    }
    for (const Label* label : labels_) {
      const Shaft* shaft = says_grain(label->text) && cut_.has(label->middle()) ? shaft_under(*label) : nullptr;
      if (shaft != nullptr) worded.push_back(shaft);
    }
    const std::vector<const Shaft*>& found = !worded.empty() ? worded : !inside.empty() ? inside : straight;
    if (found.empty() || (&found == &straight && found.size() > 1)) return;
    const Shaft* best = std::ranges::max(
        found, {}, [](const Shaft* shaft) { return std::pair(shaft->heads, norm(shaft->line[1] - shaft->line[0])); });
    piece_.grain = {best->line[0], best->line[1]};
    take_arrow(*best);
  }

  /// A short tick or a small wedge that stands on the outline is a notch.
  void add_line(const Stroke& stroke) {
    const double extent = extent_of(stroke.points);
    const bool only_fills = paper_.pens[stroke.pen].only_fills;
    if (extent > kLargestNotch) {
      if (!only_fills && cut_.share_of(samples_of(stroke.points, 9)) > 0.5 && !runs_along(stroke))
        piece_.internal_lines.push_back(stroke.points);
      return;
    }
    const Polyline corners = turning_points(stroke.points);
    if (extent < 2 * kMm || corners.size() > (only_fills ? 4 : 5)) return;
    for (const Shape* line : {figure_.sewing, &cut_}) {
      if (line == nullptr) continue;
      double low = 1, high = -1;
      Vec2d foot, middle = bounds_of(corners).centre();
      double nearest = 1;
      for (const Vec2d point : corners) {
        const double depth = line->depth(point);
        low = lesser(low, depth);
        high = greater(high, depth);
        if (std::abs(depth) < nearest) std::tie(nearest, foot) = std::pair(std::abs(depth), point);
      }
      // A tick stands square, and one in another colour must do so exactly, or it points at something.
      const double steepness = corners.size() > 2 ? 0.5 : is_inked_like(stroke, *line) ? 0.75 : 0.97;
      if (low < 1.2 * kMm && high > -1.2 * kMm && high - low > steepness * extent)
        return piece_.notches.push_back(
            line->nearest(corners.size() == 2 && low * high > -square(kMm) ? foot : middle).point);
    }
  }

  bool runs_along(const Stroke& stroke) const {
    return std::ranges::all_of(samples_of(stroke.points, 5),
                               [&](Vec2d point) { return cut_.nearest(point).distance < kMm; });
  }

  const Figure& figure_;
  const Shape& cut_;
  const Paper& paper_;
  std::vector<const Stroke*> near_, arrows_;
  std::vector<const Label*> labels_;
  std::vector<Shaft> shafts_;
  std::vector<std::pair<const Stroke*, const Stroke*>> ends_;  ///< a shaft, and a head or leg of it
  TracedPiece piece_;
};

}  // namespace

TracedPiece read_marks(const Figure& figure, const Paper& paper) { return MarkReader(figure, paper).read(); }

void read_title(std::vector<const Label*> labels, const std::string& group, TracedPiece& piece) {
  constexpr std::size_t kMostRead = 200;
  std::ranges::stable_sort(labels, std::greater(), &Label::height);
  labels.resize(lesser(labels.size(), kMostRead));
  const Label* title = nullptr;
  int best = 0;
  for (const Label* label : labels) {
    const std::string name = before_count(label->text);
    const int merit = !could_name(name) || !key_and_value(name).first.empty() ? 0 : names_part(name) ? 2 : 1;
    if (merit > best) std::tie(best, title) = std::pair(merit, label);
  }
  if (title != nullptr) piece.name = before_count(title->text);
  if (!group.empty() && (best < 2 || names_part(group))) piece.name = group;
  for (const Label* label : labels) {
    const auto count = count_in(label->text);
    const std::string key = key_and_value(label->text).first;
    // Other words, such as "pocket placement", say what is sewn on it and not what it is.
    const bool is_in_title =
        title != nullptr && norm(label->middle() - title->middle()) < 4 * title->height && could_name(label->text);
    if (count && !piece.quantity) piece.quantity = count->first;
    if (key != "size" && key != "size name" && (count || is_in_title || !key.empty()))
      read_piece_text(label->text, piece);
  }
}

}  // namespace toile::paper
