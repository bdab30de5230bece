#include "dressing/pattern/read/paper/arrangement.hpp"

#include <algorithm>
#include <set>

#include "dressing/pattern/read/paper/cells.hpp"

namespace toile::paper {
namespace {

constexpr double kSameNode = 0.03 * kMm, kCell = 8 * kMm;

struct Span {
  Vec2d from, to;
  int line = -1;  ///< -1 for one that bridges a gap
  double along = 0;
  Polyline cuts;
};

/// The lines as straight spans, each with the points at which others meet it.
class Tangle {
 public:
  Tangle(const std::vector<Polyline>& lines, double gap, const Paper& paper) : paper_(paper), cells_(kCell, paper) {
    std::vector<End> ends;
    for (int line = 0; line < std::ssize(lines); ++line) {
      ends.push_back({lines[line].front(), static_cast<int>(spans.size()), 0});
      double along = 0;
      for (const auto& [from, to] : segments_of(lines[line])) {
        add({from, to, line, along});
        along += norm(to - from);
      }
      ends.push_back({lines[line].back(), static_cast<int>(spans.size()) - 1, along});
    }
    tie(ends, gap);
  }

  std::vector<Span> spans;

 private:
  struct End {
    Vec2d at;
    int span;
    double along;
  };

  void add(Span span) {
    const int index = static_cast<int>(spans.size());
    const double steps = std::ceil(2 * norm(span.to - span.from) / kCell) + 1;
    paper_.spend(400 * steps);
    std::set<int> others;
    for (int i = 0; i <= steps; ++i)
      cells_.near(mix(span.from, span.to, i / steps), [&](int other) { others.insert(other); });
    paper_.spend(20.0 * others.size());
    for (const int other : others) {
      if (other + 1 != index || spans[other].line != span.line) cut(span, spans[other]);
    }
    for (int i = 0; i <= steps; ++i) cells_.add(mix(span.from, span.to, i / steps), index);
    spans.push_back(std::move(span));
  }

  void cut(Span& a, Span& b) {
    const Vec2d u = a.to - a.from, v = b.to - b.from, between = b.from - a.from;
    const double s = cross(between, v) / cross(u, v), t = cross(between, u) / cross(u, v);
    if (s >= 0 && s <= 1 && t >= 0 && t <= 1) {
      paper_.spend(500);
      a.cuts.push_back(a.from + u * s);
      b.cuts.push_back(a.cuts.back());
    }
    for (const auto& [one, other] : {std::pair(&a, &b), {&b, &a}}) {
      for (const Vec2d end : {one->from, one->to}) {
        if (norm(nearest_on_segment(other->from, other->to, end) - end) > kSameNode) continue;
        paper_.spend(500);
        one->cuts.push_back(end);
        other->cuts.push_back(end);
      }
    }
  }

  void tie(std::vector<End> ends, double gap) {
    std::erase_if(ends, [&](const End& end) {
      return std::ranges::any_of(spans[end.span].cuts, [&](Vec2d point) { return norm(point - end.at) < kSameNode; });
    });
    Cells loose(kCell, paper_);
    for (int i = 0; i < std::ssize(ends); ++i) loose.add(ends[i].at, i);
    for (const End& end : ends) {
      const int line = spans[end.span].line;
      const auto is_apart = [&](int other, double along) {
        return other != line || std::abs(along - end.along) > 4 * gap;
      };
      std::optional<Vec2d> best;
      const auto offer = [&](Vec2d point, double reach) {
        const bool is_better = norm(point - end.at) <= (best ? norm(*best - end.at) : reach);
        if (is_better) best = point;
        return is_better;
      };
      // An end that has just crossed a line has met it already.
      const auto is_close = [&](Vec2d point) { return norm(point - end.at) < gap; };
      if (std::ranges::any_of(spans[end.span].cuts, is_close)) continue;
      loose.near(end.at, [&](int i) {
        if (is_apart(spans[ends[i].span].line, ends[i].along)) offer(ends[i].at, gap);
      });
      int met = -1;
      if (!best) {
        cells_.near(end.at, [&](int i) {
          const Vec2d foot = nearest_on_segment(spans[i].from, spans[i].to, end.at);
          if (is_apart(spans[i].line, spans[i].along + norm(foot - spans[i].from)) && offer(foot, gap / 2)) met = i;
        });
      }
      if (!best) continue;
      if (met >= 0) spans[met].cuts.push_back(*best);
      spans.push_back({end.at, *best});
    }
  }

  const Paper& paper_;
  Cells cells_;
};

class PlaneGraph {
 public:
  PlaneGraph(std::vector<Span> spans, const Paper& paper) : paper_(paper), cells_(kSameNode, paper) {
    for (Span& span : spans) {
      span.cuts.insert(span.cuts.end(), {span.from, span.to});
      std::ranges::sort(span.cuts, {}, [&](Vec2d point) { return dot(point - span.from, span.to - span.from); });
      int last = -1;
      for (const Vec2d point : span.cuts) {
        const int node = node_at(point);
        if (last >= 0 && last != node && line_of_.try_emplace(std::minmax(last, node), span.line).second) {
          around_[last].push_back(node);
          around_[node].push_back(last);
        }
        last = node;
      }
    }
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      std::ranges::sort(around_[node], {}, [&](int to) { return turn_between({1, 0}, nodes_[to] - nodes_[node]); });
    }
  }

  /// Takes out the outer face of each connected part, and gives its loops.
  std::vector<Enclosure> peel() {
    paper_.spend(50.0 * line_of_.size());
    for (int start = 0; start < std::ssize(nodes_); ++start) {
      for (int node = start; around_[node].size() == 1;) {
        const int next = around_[node][0];
        part(std::exchange(node, next), next);
      }
    }
    std::set<std::pair<int, int>> walked;
    std::vector<std::vector<int>> outer;
    for (int start = 0; start < std::ssize(nodes_); ++start) {
      for (const int second : around_[start]) {
        std::vector<int> walk;
        for (int from = start, to = second; walked.emplace(from, to).second;) {
          walk.push_back(from);
          const std::vector<int>& ways = around_[to];
          const std::size_t back = std::ranges::find(ways, from) - ways.begin();
          from = std::exchange(to, ways[(back + ways.size() - 1) % ways.size()]);
        }
        if (signed_area(points_of(walk)) < 0) outer.push_back(std::move(walk));
      }
    }
    std::vector<Enclosure> loops;
    for (std::vector<int>& walk : outer) {
      walk.push_back(walk[0]);
      split(walk, loops);
      for (std::size_t i = 1; i < walk.size(); ++i) part(walk[i - 1], walk[i]);
    }
    return loops;
  }

 private:
  int node_at(Vec2d point) {
    int found = -1;
    cells_.near(point, [&](int node) {
      if (found < 0 && norm(nodes_[node] - point) <= kSameNode) found = node;
    });
    if (found >= 0) return found;
    cells_.add(point, static_cast<int>(nodes_.size()));
    nodes_.push_back(point);
    around_.emplace_back();
    return static_cast<int>(nodes_.size()) - 1;
  }

  void part(int a, int b) {
    std::erase(around_[a], b);
    std::erase(around_[b], a);
  }

  Polyline points_of(const std::vector<int>& walk) const {
    Polyline points(walk.size());
    std::ranges::transform(walk, points.begin(), [&](int node) { return nodes_[node]; });
    return points;
  }

  /// A walk comes back through each point at which two loops touch, and along each line that only links them.
  void split(const std::vector<int>& walk, std::vector<Enclosure>& loops) const {
    std::vector<int> path;
    std::set<int> on_path;
    for (const int node : walk) {
      if (on_path.insert(node).second) {
        path.push_back(node);
        continue;
      }
      std::vector<int> loop;
      for (; path.back() != node; path.pop_back()) {
        loop.push_back(path.back());
        on_path.erase(path.back());
      }
      loop.push_back(node);
      if (loop.size() < 3) continue;
      std::rotate(loop.begin(), std::ranges::min_element(loop), loop.end());
      Enclosure& enclosure = loops.emplace_back(Enclosure{closed(points_of(loop))});
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const int line = line_of_.at(std::minmax(loop[i], loop[(i + 1) % loop.size()]));
        if (line >= 0) enclosure.parts[line] += norm(enclosure.points[i + 1] - enclosure.points[i]);
      }
    }
  }

  const Paper& paper_;
  Cells cells_;
  Polyline nodes_;
  std::vector<std::vector<int>> around_;  ///< counter-clockwise
  std::map<std::pair<int, int>, int> line_of_;
};

}  // namespace

std::vector<Enclosure> enclosures_in(const std::vector<Polyline>& lines, double gap, const Paper& paper) {
  constexpr int kMostPeels = 40;
  PlaneGraph graph(Tangle(lines, gap, paper).spans, paper);
  std::vector<Enclosure> all;
  for (int peels = 0; peels < kMostPeels; ++peels) {
    std::vector<Enclosure> loops = graph.peel();
    if (loops.empty()) break;
    std::ranges::move(loops, std::back_inserter(all));
  }
  std::erase_if(all, [](const Enclosure& loop) { return loop.parts.empty(); });
  return all;
}

}  // namespace toile::paper
