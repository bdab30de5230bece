#include "dressing/pattern/read/paper/tile_links.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {
namespace {

constexpr double kFit = 0.3 * kMm, kInset = 0.03 * kMm, kSlant = 0.01;

long rounded(double length) { return std::lround(length / kFit + 0.137); }

/// A stroke's pen and form, with its place on the page or without.
using Print = std::array<long, 8>;

Print print_of(const Stroke& stroke, bool with_place) {
  const Polyline& points = stroke.points;
  const Vec2d size = bounds_of(points).size(), middle = points[points.size() / 2] - points[0];
  const Vec2d place = with_place ? points[0] : Vec2d{};
  return {stroke.pen,        std::ssize(points), rounded(size.x),  rounded(size.y),
          rounded(middle.x), rounded(middle.y),  rounded(place.x), rounded(place.y)};
}

bool is_pattern(const Tile& tile, std::size_t i, const Paper& paper) {
  const Pen& pen = paper.pens[tile.strokes[i].pen];
  return !tile.is_furniture[i] && pen.colour != kWhite;
}

/// Part of it is hidden.
bool spills(const Tile& tile, std::size_t i, const Paper& paper) {
  const Box box = bounds_of(tile.strokes[i].points), shown = grown(tile.clips[i], kMm);
  return is_pattern(tile, i, paper) && !(holds(shown, box.low) && holds(shown, box.high));
}

/// What shows of the lines that may have been cut.
std::vector<Stroke> cut_strokes(const Tile& tile, const Paper& paper) {
  std::vector<Stroke> strokes;
  for (std::size_t i = 0; i < tile.strokes.size(); ++i) {
    if (!is_pattern(tile, i, paper) || tile.is_shared[i] || paper.pens[tile.strokes[i].pen].only_fills) continue;
    for (Polyline& part : clipped(tile.strokes[i].points, tile.clips[i]))
      strokes.push_back({std::move(part), tile.strokes[i].pen});
  }
  return strokes;
}

/// Of the places at which a page's lines stop, near one side, the one at which most of all pages' lines end.
std::optional<double> edge_of(const std::vector<std::vector<Stroke>>& pages, const std::vector<Tile>& tiles, int axis,
                              bool is_high) {
  std::map<long, std::pair<std::set<long>, double>> edges;
  for (std::size_t p = 0; p < pages.size(); ++p) {
    const auto is_outer = [&](Vec2d point) { return std::abs(point[axis] / tiles[p].box.high[axis] - is_high) < 0.25; };
    for (const Stroke& stroke : pages[p]) {
      const Box box = bounds_of(stroke.points);
      if (norm(box.size()) < 15 * kMm || box.size()[axis] < kMm || is_rectangle(stroke.points)) continue;
      const double side = (is_high ? box.high : box.low)[axis];
      const Polyline ends = stroke.is_closed() ? stroke.points : Polyline{stroke.points.front(), stroke.points.back()};
      for (const Vec2d end : ends) {
        if (!is_outer(end) || std::abs(end[axis] - side) > kInset) continue;
        auto& [places, at] = edges[rounded(side)];
        at = places.empty() ? side : is_high ? lesser(at, side) : greater(at, side);
        places.insert(rounded(end[1 - axis]));
      }
    }
  }
  const auto best = std::ranges::max_element(edges, {}, [&](const auto& edge) {
    return std::pair(edge.second.first.size(), is_high ? edge.first : -edge.first);
  });
  return best == edges.end() ? std::nullopt : std::optional(best->second.second);
}

/// Where a line passes a cut, and how steeply.
struct Crossing {
  double place, slope;
  int pen;
  int cut = 0;  ///< an overlap has two
};

std::vector<Crossing> crossings_of(const std::vector<Stroke>& strokes, int axis, double at, const Paper& paper) {
  std::vector<Crossing> crossings;
  for (const Stroke& stroke : strokes) {
    paper.spend(stroke.points.size());
    for (std::size_t i = 1; i < stroke.points.size(); ++i) {
      const Vec2d a = stroke.points[i - 1], step = stroke.points[i] - a;
      if ((a[axis] < at) == (stroke.points[i][axis] < at)) continue;
      const double slope = step[1 - axis] / step[axis];
      if (std::abs(slope) < 200) crossings.push_back({a[1 - axis] + slope * (at - a[axis]), slope, stroke.pen});
    }
  }
  return crossings;
}

bool run_alike(double a, double b) { return std::abs(std::atan(a) - std::atan(b)) < radians(6); }

/// How many of the lines go on, and how exactly the slanting ones do; nothing unless nearly all go on. The starts are
/// taken `lead` further along than the ends.
std::pair<int, double> match(const std::vector<Crossing>& ends, const std::vector<Crossing>& starts, double lead) {
  constexpr double kExact = 0.02 * kMm;
  int matched = 0;
  double exactness = 0;
  const int most = static_cast<int>(greater(ends.size(), starts.size()));
  if (4 * std::ssize(ends) < 3 * most || 4 * std::ssize(starts) < 3 * most) return {};
  for (const Crossing& end : ends) {
    double least = 1;
    for (const Crossing& start : starts) {
      if (start.pen == end.pen && start.cut == end.cut && run_alike(start.slope, end.slope))
        least = lesser(least, std::abs(start.place - end.place - lead * end.slope) / std::hypot(1, end.slope));
    }
    if (least > kFit) continue;
    ++matched;
    if (std::abs(end.slope) > kSlant) exactness += 1 / (1 + square(least / kExact));
  }
  return 4 * matched >= 3 * most ? std::pair(matched, exactness) : std::pair(0, 0.0);
}

/// Each slanting end is looked for in the near part of every page, and the depths at which most are found are given.
std::vector<double> likely_overlaps(const std::vector<std::vector<Stroke>>& pages,
                                    const std::vector<std::vector<Crossing>>& ends, const CutEdges& edges, int axis,
                                    const Paper& paper) {
  constexpr std::size_t kMostEnds = 1000, kMostTried = 6;
  const double deepest = 0.3 * (edges.high - edges.low);
  std::multimap<double, Crossing> sought;
  for (const std::vector<Crossing>& page : ends) {
    for (const Crossing& end : page) {
      if (std::abs(end.slope) > kSlant && sought.size() < kMostEnds) sought.emplace(end.place, end);
    }
  }
  std::vector<double> depths;
  for (const std::vector<Stroke>& page : pages) {
    for (const Stroke& stroke : page) {
      for (const auto& [a, b] : segments_of(stroke.points)) {
        if (lesser(a[axis], b[axis]) > edges.low + deepest) continue;
        const double slope = (b - a)[1 - axis] / (b - a)[axis];
        for (auto end = sought.lower_bound(lesser(a[1 - axis], b[1 - axis]));
             end != sought.end() && end->first < greater(a[1 - axis], b[1 - axis]); ++end) {
          paper.spend(50);
          const double depth = a[axis] + (end->first - a[1 - axis]) / slope + kInset - edges.low;
          if (end->second.pen == stroke.pen && run_alike(slope, end->second.slope) && depth > kFit && depth < deepest)
            depths.push_back(depth);
        }
      }
    }
  }
  std::ranges::sort(depths);
  std::vector<std::pair<std::ptrdiff_t, double>> peaks;
  for (auto first = depths.begin(); first != depths.end(); ++first) {
    const auto count = std::upper_bound(first, depths.end(), *first + kFit / 2) - first;
    peaks.emplace_back(-count, first[count / 2]);
  }
  std::ranges::sort(peaks);
  std::vector<double> overlaps{0};
  for (const auto& peak : peaks) {
    const auto is_near = [&](double other) { return std::abs(other - peak.second) < kFit; };
    if (overlaps.size() < kMostTried && std::ranges::none_of(overlaps, is_near)) overlaps.push_back(peak.second);
  }
  return overlaps;
}

}  // namespace

bool is_same_paper(const Page& a, const Page& b) { return norm(a.box.size() - b.box.size()) < 2 * kMm; }

std::vector<Polyline> clipped(const Polyline& line, const Box& box) {
  std::vector<Polyline> parts;
  bool is_running = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec2d a = line[i - 1], step = line[i] - a;
    double from = 0, to = 1;
    for (const int axis : {0, 1}) {
      if (step[axis] == 0) {
        if (a[axis] < box.low[axis] || a[axis] > box.high[axis]) to = -1;
        continue;
      }
      const double low = (box.low[axis] - a[axis]) / step[axis], high = (box.high[axis] - a[axis]) / step[axis];
      from = greater(from, lesser(low, high));
      to = lesser(to, greater(low, high));
    }
    if (from < to && (!is_running || from > 0)) parts.push_back({a + step * from});
    if (from < to) parts.back().push_back(to < 1 ? a + step * to : line[i]);
    is_running = from < to && to == 1;
  }
  return parts;
}

void mark_furniture(std::vector<Tile>& tiles, const Paper& paper) {
  std::map<Print, std::set<int>> pages_of;
  for (const Tile& tile : tiles) {
    for (const Stroke& stroke : tile.strokes) pages_of[print_of(stroke, true)].insert(tile.number);
  }
  std::vector<bool> draws_pattern(paper.pens.size());
  for (const Tile& tile : tiles) {
    for (const Stroke& stroke : tile.strokes) {
      if (!is_rectilinear(stroke.points) && length_of(stroke.points) > 50 * kMm &&
          pages_of[print_of(stroke, true)].size() == 1)
        draws_pattern[stroke.pen] = true;
    }
  }
  for (Tile& tile : tiles) {
    const auto pages = std::ranges::count_if(tiles, [&](const Tile& other) { return is_same_paper(tile, other); });
    for (const Stroke& stroke : tile.strokes) {
      const auto copies = std::ssize(pages_of[print_of(stroke, true)]);
      // A level or upright edge of a piece is also the same on each page that it runs through.
      const bool may_be_edge =
          draws_pattern[stroke.pen] && is_straight(stroke.points) && length_of(stroke.points) > 50 * kMm;
      tile.is_furniture.push_back(copies > 1 &&
                                  (may_be_edge ? 10 * copies > 8 * pages : copies > 2 || 2 * copies >= pages));
    }
    tile.is_shared.resize(tile.strokes.size());
  }
}

std::vector<Link> links_by_whole_paths(std::vector<Tile>& tiles, const Paper& paper) {
  std::map<Print, std::vector<std::pair<int, std::size_t>>> copies;
  for (int p = 0; p < std::ssize(tiles); ++p) {
    for (std::size_t i = 0; i < tiles[p].strokes.size(); ++i) {
      if (spills(tiles[p], i, paper)) copies[print_of(tiles[p].strokes[i], false)].emplace_back(p, i);
    }
  }
  // By the two pages and the step between them: the step, and the strokes that both have.
  std::map<std::array<long, 4>, std::pair<Vec2d, std::vector<std::array<std::size_t, 2>>>> votes;
  for (const auto& [print, places] : copies) {
    paper.spend(2.0 * square(places.size()));
    for (const auto& [p, i] : places) {
      const Vec2d size = tiles[p].box.size();
      for (const auto& [q, j] : places) {
        const Vec2d offset = tiles[p].strokes[i].points[0] - tiles[q].strokes[j].points[0];
        const double across = std::abs(offset.x) / size.x, up = std::abs(offset.y) / size.y;
        if (p >= q || lesser(across, up) > 0.15 || greater(across, up) < 0.5 || greater(across, up) > 1.1) continue;
        auto& vote = votes[{p, q, rounded(offset.x), rounded(offset.y)}];
        vote.first = offset;
        vote.second.push_back({i, j});
        paper.spend(100);
      }
    }
  }
  std::vector<Link> links;
  std::map<std::pair<long, long>, int> steps;
  for (const auto& [key, vote] : votes) {
    const Link link{static_cast<int>(key[0]), static_cast<int>(key[1]), vote.first};
    Tile &from = tiles[link.from], &to = tiles[link.to];
    // A few cut scraps may be alike by chance; whole paths are most of what reaches from the one page to the other.
    double shared = 0, reaching = 0;
    for (const auto& [i, j] : vote.second) shared += length_of(from.strokes[i].points);
    for (std::size_t i = 0; i < from.strokes.size(); ++i) {
      paper.spend(10.0 * from.strokes[i].points.size());
      const Box next{from.clips[i].low + link.offset, from.clips[i].high + link.offset, false};
      if (spills(from, i, paper) && !clipped(from.strokes[i].points, next).empty())
        reaching += length_of(from.strokes[i].points);
    }
    if (shared < greater(0.6 * reaching, 50 * kMm)) continue;
    for (const auto& [i, j] : vote.second) from.is_shared[i] = to.is_shared[j] = true;
    links.push_back({link.from, link.to, link.offset, shared});
    ++steps[{key[2], key[3]}];
  }
  // Two equal pieces also link pages, but not at the step that most tiles take.
  for (Link& link : links) link.weight *= steps[{rounded(link.offset.x), rounded(link.offset.y)}];
  std::ranges::stable_sort(links, std::greater(), &Link::weight);
  return links;
}

CutEdges links_by_cut_ends(const std::vector<Tile>& tiles, int axis, std::optional<double> overlap,
                           const Paper& paper) {
  std::vector<std::vector<Stroke>> pages(tiles.size());
  std::ranges::transform(tiles, pages.begin(), [&](const Tile& tile) { return cut_strokes(tile, paper); });
  const std::optional<double> low = edge_of(pages, tiles, axis, false), high = edge_of(pages, tiles, axis, true);
  if (!low || !high || *high - *low < 50 * kMm) return {};
  CutEdges best{*low, *high, overlap.value_or(0), overlap.has_value()};
  const auto cut_at = [&](double at) {
    std::vector<std::vector<Crossing>> all(pages.size());
    std::ranges::transform(pages, all.begin(), [&](const auto& page) { return crossings_of(page, axis, at, paper); });
    return all;
  };
  const std::vector<std::vector<Crossing>> at_edge = cut_at(*high - kInset);
  double most = -1;
  for (const double tried : overlap ? std::vector{*overlap} : likely_overlaps(pages, at_edge, best, axis, paper)) {
    const double lead = greater(2 * kInset - tried, 0.0);
    std::vector<std::vector<Crossing>> ends = at_edge, starts = cut_at(*low + tried - kInset + lead);
    // A line may reach into the overlap from either side, and turn back.
    const auto add_cut = [&](std::vector<std::vector<Crossing>>& all, double at) {
      for (std::size_t p = 0; p < pages.size() && tried > kFit; ++p) {
        for (const Crossing& crossing : crossings_of(pages[p], axis, at, paper))
          all[p].push_back({crossing.place, crossing.slope, crossing.pen, 1});
      }
    };
    add_cut(ends, *high - tried + kInset);
    add_cut(starts, *low + kInset);
    std::vector<Link> links;
    double slanting = 0;
    for (int p = 0; p < std::ssize(tiles); ++p) {
      for (int q = 0; q < std::ssize(tiles) && !ends[p].empty(); ++q) {
        paper.spend(2.0 + ends[p].size() * starts[q].size());
        const auto [matched, slants] = match(ends[p], starts[q], lead);
        if (p == q || matched == 0 || !is_same_paper(tiles[p], tiles[q])) continue;
        Vec2d offset;
        offset[axis] = *high - *low - tried;
        links.push_back({p, q, offset, matched + slants});
        slanting += slants;
      }
    }
    if (slanting <= most) continue;
    most = slanting;
    best = {*low, *high, tried, overlap || slanting > 0.2, links};
  }
  std::map<int, int> froms, tos;
  for (const Link& link : best.links) ++froms[link.from], ++tos[link.to];
  for (Link& link : best.links) link.is_only = froms[link.from] == 1 && tos[link.to] == 1;
  return best;
}

bool has_cut_end(const Tile& tile, int axis, double at, const Paper& paper) {
  std::map<long, int> ends;  // two at one place are a corner that only touches the edge
  for (const Stroke& stroke : cut_strokes(tile, paper)) {
    if (stroke.is_closed() || is_rectilinear(stroke.points) || length_of(stroke.points) < 30 * kMm) continue;
    for (const Vec2d end : {stroke.points.front(), stroke.points.back()}) {
      if (std::abs(end[axis] - at) < kFit) ++ends[rounded(end[1 - axis])];
    }
  }
  return std::ranges::any_of(ends, [](const auto& place) { return place.second == 1; });
}

}  // namespace toile::paper
