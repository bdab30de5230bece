#include "dressing/pattern/read/paper/outlines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/arrangement.hpp"
#include "dressing/pattern/read/paper/clutter.hpp"
#include "dressing/pattern/read/paper/stitch.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

constexpr double kLeastArea = square(15 * kMm), kLongLine = 40 * kMm, kUsualGap = 3 * kMm;
constexpr std::size_t kMostLoops = 20'000;

class OutlineFinder {
 public:
  OutlineFinder(Paper& paper, const PaperOptions& options)
      : paper_(paper), options_(options), gap_(lesser(options.gap, kUsualGap)), pens_(list_pens(paper)) {
    if (options.pen > std::ssize(paper.pens))
      throw InputError(paper.file, "", fmt::format("it has no pen {}", options.pen), "set `pen` to one of " + pens_);
    // White masks other ink, unless the whole drawing is white on a dark ground.
    const bool has_colour =
        std::ranges::any_of(paper.pens, [](const Pen& pen) { return pen.colour != kWhite && !pen.only_fills; });
    for (Stroke& stroke : std::exchange(paper.strokes, {})) {
      const Pen& pen = paper.pens[stroke.pen];
      if (pen.colour == kWhite && (pen.only_fills || has_colour)) continue;
      if ((options.pen != 0 && stroke.pen + 1 != options.pen) || (stroke.is_closed() && !add_loop(stroke)) ||
          (pen.only_fills && !stroke.is_closed())) {
        paper.strokes.push_back(std::move(stroke));
      } else if (!stroke.is_closed()) {
        open_.push_back({std::move(stroke)});
      }
    }
  }

  std::vector<Shape> find() {
    for (const Kin& kin : {same_pen(paper_), same_ink(paper_)}) {
      for (const std::vector<int>& lines : sorted_by(kin)) enclose(lines, {});
      sweep();
    }
    drop_clutter();
    join_across_pens();
    // Of sizes in one pen, each round closes the largest that is left.
    for (const Kin& kin : {same_pen(paper_), same_ink(paper_)}) {
      do {
        for (const std::vector<int>& lines : sorted_by(kin)) borrow(lines);
      } while (sweep() > 0);
    }
    close_gaps();
    drop_clutter();
    remark_on_strays();
    for (const Shape& loop : loops_) {
      if (!divided_.contains(loop.order)) continue;
      paper_.remarks.push_back(
          paper_.place_of(divided_[loop.order]) +
          ": a line divides an outline, which is read as one piece; if it is two, write a name in each");
    }
    std::ranges::move(open_, std::back_inserter(paper_.strokes));
    return std::move(loops_);
  }

 private:
  bool add_loop(const Stroke& stroke) {
    if (std::abs(signed_area(stroke.points)) < kLeastArea) return false;
    if (loops_.size() == kMostLoops) {
      throw InputError(paper_.file, "", fmt::format("it has more than {} closed lines", kMostLoops),
                       "export only the pattern's pieces");
    }
    loops_.emplace_back(stroke, paper_);
    return true;
  }

  void drop_clutter() {
    std::ranges::stable_sort(loops_, std::greater(), &Shape::area);
    drop_frames(loops_, paper_);
    if (drop_construction(loops_, paper_)) {
      paper_.remarks.push_back(
          "thin or squared lines that cross its outlines are taken for construction lines. If that is wrong, set `pen` "
          "(--pen) to the outlines' pen: " +
          pens_);
    }
  }

  /// Forgets the lines that have gone into loops.
  std::size_t sweep() {
    return std::erase_if(open_, [](const Chain& line) { return line.order < 0; });
  }

  std::vector<std::vector<int>> sorted_by(const Kin& kin) const {
    std::vector<std::vector<int>> kinds;
    for (int i = 0; i < std::ssize(open_); ++i) {
      paper_.spend(5.0 * kinds.size());
      const auto kind =
          std::ranges::find_if(kinds, [&](const std::vector<int>& each) { return kin(open_[each[0]], open_[i]); });
      (kind == kinds.end() ? kinds.emplace_back() : *kind).push_back(i);
    }
    return kinds;
  }

  /// The loops that these lines make, by themselves or with parts of others.
  void enclose(const std::vector<int>& own, const std::vector<Polyline>& borrowed) {
    std::vector<Polyline> lines(own.size());
    std::ranges::transform(own, lines.begin(), [&](int i) { return open_[i].points; });
    lines.insert(lines.end(), borrowed.begin(), borrowed.end());
    std::vector<double> used(own.size());
    const std::size_t first = loops_.size();
    for (Enclosure& loop : enclosures_in(lines, gap_, paper_)) {
      std::erase_if(loop.parts, [&](const auto& part) { return part.first >= std::ssize(own); });
      double length = 0;
      for (const auto& part : loop.parts) length += part.second;
      if (length <= 0.5 * length_of(loop.points)) continue;
      const Stroke& most =
          open_[own[std::ranges::max_element(loop.parts, {}, [](auto part) { return part.second; })->first]];
      const Stroke whole{loop.points, most.pen, most.group, most.size, open_[own[loop.parts.begin()->first]].order};
      // A dart or a style line also ends on the outline, but encloses far less than another size or a sewing line.
      const Shape shape(whole, paper_);
      const auto is_like = [&](const Shape& other) { return are_stacked(shape, other); };
      const auto is_around = [&](const Shape& other) {
        return meet(shape.box, other.box) && other.share_of(shape.samples) > 0.2;
      };
      if (!borrowed.empty() && std::ranges::none_of(loops_, is_like) && std::ranges::any_of(loops_, is_around))
        continue;
      if (!add_loop(whole)) continue;
      for (const auto& part : loop.parts) used[part.first] += part.second;
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (used[i] > 0.5 * length_of(lines[i])) open_[own[i]].order = -1;
    }
    for (const int i : own) {
      for (std::size_t loop = first; loop < loops_.size() && open_[i].order >= 0; ++loop) divide(loop, open_[i]);
    }
  }

  /// Two pieces that are drawn with one edge between them come out as one loop. Only their names tell that edge from
  /// a line across one piece.
  void divide(std::size_t index, Chain& line) {
    const Shape whole = loops_[index];
    paper_.spend(3.0 * whole.points.size());
    Nearest from = whole.nearest(line.points.front()), to = whole.nearest(line.points.back());
    if (greater(from.distance, to.distance) > gap_ || length_of(line.points) < 0.1 * whole.length ||
        whole.depth(samples_of(line.points, 1)[0]) < -kTouch)
      return;
    Polyline across = from.along < to.along ? line.points : reversed(line.points);
    if (from.along > to.along) std::swap(from, to);
    std::array<Polyline, 2> sides{part_of(whole.points, from.along, to.along), part_of(whole.points, 0, from.along)};
    sides[0].insert(sides[0].end(), across.rbegin() + 1, across.rend() - 1);
    sides[0].push_back(sides[0].front());
    sides[1].insert(sides[1].end(), across.begin() + 1, across.end() - 1);
    std::ranges::copy(part_of(whole.points, to.along, whole.length), std::back_inserter(sides[1]));
    const auto is_named = [&](const Polyline& side) {
      return std::ranges::any_of(paper_.labels, [&](const Label& label) {
        paper_.spend(side.size() + 2000.0 * holds(whole.box, label.middle()));
        return encloses(side, label.middle()) && names_part(label.text) && could_name(before_count(label.text));
      });
    };
    if (!std::ranges::all_of(sides, is_named)) {
      if (lesser(std::abs(signed_area(sides[0])), std::abs(signed_area(sides[1]))) > 0.2 * whole.area)
        divided_.emplace(whole.order, from.point);
      return;
    }
    loops_[index] = Shape({sides[0], whole.pen, whole.group, whole.size, whole.order}, paper_);
    add_loop({sides[1], whole.pen, whole.group, whole.size, line.order});
    line.order = -1;
  }

  /// Where sizes share an edge it is often drawn once, and the others' lines end on it.
  void borrow(std::vector<int> own) {
    std::erase_if(own, [&](int i) { return length_of(open_[i].points) < kLongLine || is_in_piece(open_[i], 0.15); });
    Polyline ends;
    for (const int i : own) ends.insert(ends.end(), {open_[i].points.front(), open_[i].points.back()});
    std::vector<Polyline> parts;
    const auto lend = [&](const Stroke& lender) {
      paper_.spend(ends.size() + lender.points.size());
      const Box near = grown(bounds_of(lender.points), gap_);
      std::vector<double> stops;
      Polyline others;
      for (const Vec2d end : ends) {
        if (holds(near, end)) paper_.spend(2.0 * lender.points.size());
        const Nearest foot = holds(near, end) ? nearest_on(lender.points, end) : Nearest{.distance = 1};
        foot.distance <= gap_ / 2 ? stops.push_back(foot.along) : others.push_back(end);
      }
      if (stops.size() < 2) return;
      ends = others;
      std::ranges::sort(stops);
      const double length = length_of(lender.points);
      if (!lender.is_closed()) return parts.push_back(part_of(lender.points, stops.front(), stops.back()));
      // Of a loop, all is lent but the stretch that the borrower's own lines run beside.
      stops.push_back(stops.front() + length);
      std::pair<double, std::size_t> beside{1e9, 1};
      for (std::size_t i = 1; i < stops.size(); ++i) {
        const Vec2d middle = point_at(lender.points, std::fmod((stops[i - 1] + stops[i]) / 2, length));
        for (const int line : own) {
          paper_.spend(2.0 * open_[line].points.size());
          const double apart = nearest_on(open_[line].points, middle).distance + gap_;
          beside = std::min(beside, {apart / (stops[i] - stops[i - 1] + kTouch), i});
        }
      }
      const double from = std::fmod(stops[beside.second], length), to = stops[beside.second - 1];
      parts.push_back(part_of(lender.points, from, from <= to ? to : length));
      if (from > to) parts.push_back(part_of(lender.points, 0, to));
    };
    for (std::size_t i = 0; i < loops_.size() && !ends.empty(); ++i) lend(loops_[i]);
    for (int i = 0; i < std::ssize(open_) && !ends.empty(); ++i) {
      if (!std::ranges::binary_search(own, i) && length_of(open_[i].points) > kLongLine) lend(open_[i]);
    }
    if (!parts.empty()) enclose(own, parts);
  }

  /// Inside a loop, and shorter than this share of the way round it.
  bool is_in_piece(const Stroke& line, double share) const {
    const Polyline samples = samples_of(line.points, 7);
    const double length = length_of(line.points);
    return std::ranges::any_of(
        loops_, [&](const Shape& loop) { return length < share * loop.length && loop.share_of(samples) > 0.5; });
  }

  /// An outline may change its pen, as along a fold.
  void join_across_pens() {
    const Kin kin = [](const Stroke& a, const Stroke& b) { return a.size == b.size; };
    std::vector<Chain> outside;
    for (const Chain& line : open_) {
      if (!is_in_piece(line, 1)) outside.push_back(line);
    }
    for (const Chain& chain : stitch(std::move(outside), Joint::touching, kTouch, kin, paper_)) {
      if (chain.is_closed() && add_loop(chain)) forget_along(loops_.back());
    }
  }

  void forget_along(const Shape& loop) {
    std::erase_if(open_, [&](const Chain& line) {
      paper_.spend(1);
      const auto is_on = [&](Vec2d point) { return loop.nearest(point).distance < kTouch; };
      return line.size == loop.size && holds(grown(loop.box, kTouch), line.points[0]) &&
             std::ranges::all_of(samples_of(line.points, 3), is_on);
    });
  }

  void close_gaps() {
    std::vector<Chain> chains;
    for (const Chain& line : open_) {
      if (length_of(line.points) > kLongLine / 4 && !is_in_piece(line, 0.15)) chains.push_back(line);
    }
    for (const double reach : {kUsualGap, 10 * kMm, 30 * kMm, 100 * kMm})
      chains = stitch(std::move(chains), Joint::nearest, reach, same_ink(paper_), paper_);
    const double least = greater(square(45 * kMm), loops_.empty() ? 0 : 0.01 * loops_[0].area);
    for (Chain& chain : chains) {
      const Segment across{chain.points.back(), chain.points.front()};
      if (norm(across[1] - across[0]) > chain.gap()) chain.widest_gap = across;
      if (chain.gap() > (is_rectilinear(chain.points) ? 0.25 : 0.5) * length_of(chain.points)) continue;
      if (!chain.is_closed()) chain.points.push_back(across[1]);
      const Shape shape(chain, paper_);
      if (shape.area < (chain.gap() <= options_.gap ? kLeastArea : least)) continue;
      const auto is_like = [&](const Shape& other) { return are_stacked(shape, other); };
      const auto is_own = [&](const Shape& other) {
        return (other.size == shape.size || other.size < 0 || shape.size < 0) && meet(shape.box, other.box) &&
               (lies_in(shape, other) || lies_in(other, shape) || crosses(shape.samples, other));
      };
      const bool is_alone = std::ranges::none_of(loops_, is_own);
      if (!is_alone && (chain.gap() > 0.1 * shape.length || std::ranges::none_of(loops_, is_like))) continue;
      if (chain.gap() <= options_.gap) {
        if (add_loop(chain)) forget_along(loops_.back());
        continue;
      }
      const std::string place = paper_.place_of(mix(chain.widest_gap[0], chain.widest_gap[1], 0.5));
      const std::string cause = fmt::format("an outline has a gap of {:.1f} mm", chain.gap() / kMm);
      const std::string remedy = fmt::format("set `gap_mm` (--gap-mm) to {:.0f} to close it with a straight line",
                                             std::floor(chain.gap() / kMm) + 1);
      const std::string tiles =
          paper_.leaves.size() > 1 ? "; if tiles are misplaced, set `pages` and `tile_columns`" : "";
      if (is_alone)
        throw InputError(paper_.file, place, cause,
                         fmt::format("{}{}; if it is no piece, set `pen` to one of {}", remedy, tiles, pens_));
      paper_.remarks.push_back(fmt::format("{}: {}, so it is not used; {}", place, cause, remedy));
    }
  }

  /// Lines that meet in a way that no rule above could close may still be a piece.
  void remark_on_strays() {
    const Chain* longest = nullptr;
    for (const Chain& line : open_) {
      if (!is_rectilinear(line.points) && (longest == nullptr || length_of(line.points) > length_of(longest->points)) &&
          !is_in_piece(line, 10))
        longest = &line;
    }
    if (longest == nullptr || length_of(longest->points) < 200 * kMm) return;
    const std::string place = paper_.place_of(longest->points.back());
    const std::string cause =
        fmt::format("a line of {:.0f} mm ends here, and closes no outline", length_of(longest->points) / kMm);
    if (loops_.empty()) throw InputError(paper_.file, place, cause, "close each piece's outline, and export it again");
    paper_.remarks.push_back(fmt::format("{}: {}; if it is a piece, close it and export it again", place, cause));
  }

  Paper& paper_;
  const PaperOptions& options_;
  double gap_;
  std::string pens_;
  std::vector<Shape> loops_;
  std::vector<Chain> open_;
  std::map<int, Vec2d> divided_;  ///< by a loop's order, where a line of its own pen runs across it
};

}  // namespace

std::vector<Shape> take_outlines(Paper& paper, const PaperOptions& options) {
  return OutlineFinder(paper, options).find();
}

std::string list_pens(const Paper& paper) {
  constexpr std::size_t kMostListed = 12;
  std::vector<std::pair<double, int>> longest_first(paper.pens.size());
  for (const Stroke& stroke : paper.strokes)
    longest_first[stroke.pen] = {longest_first[stroke.pen].first - length_of(stroke.points), stroke.pen};
  std::ranges::sort(longest_first);
  std::vector<std::string> words;
  for (const auto& [minus_length, pen] : longest_first) {
    if (minus_length < 0 && words.size() < kMostListed)
      words.push_back(fmt::format("{} ({})", pen + 1, describe(paper.pens[pen])));
  }
  return joined(words);
}

}  // namespace toile::paper
