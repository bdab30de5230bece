#include <algorithm>
#include <utility>

#include "dressing/pattern/design.hpp"

namespace toile {
namespace {

Polyline moved_left(const Polyline& line, double distance) {
  Polyline moved;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Vec2d in = i > 0 ? normalized(line[i] - line[i - 1]) : Vec2d{};
    const Vec2d out = i + 1 < line.size() ? normalized(line[i + 1] - line[i]) : Vec2d{};
    const Vec2d along = normalized(in + out);
    moved.push_back(line[i] + left_of(along) * (distance / greater(0.5, dot(along, i > 0 ? in : out))));
  }
  return untangled(moved);
}

/// Trims or extends the two lines to where they meet nearest to `corner`; failing that, joins them half way.
void mitre(Polyline& in, Polyline& out, Vec2d corner, double radius) {
  Vec2d meeting = (in.back() + out.front()) / 2;
  std::size_t kept = in.size() - 1, dropped = 1;
  for (std::size_t i = 1; i < in.size(); ++i) {
    const Vec2d u = in[i] - in[i - 1];
    if (norm(in[i] - corner) > radius + norm(u)) continue;
    for (std::size_t j = 1; j < out.size(); ++j) {
      const Vec2d v = out[j] - out[j - 1], between = out[j - 1] - in[i - 1];
      const double s = cross(between, v) / cross(u, v), t = cross(between, u) / cross(u, v);
      const bool on_both = s > 0 && (s <= 1 || i + 1 == in.size()) && t < 1 && (t >= 0 || j == 1);
      if (!on_both || !(norm(in[i - 1] + u * s - corner) < radius)) continue;
      meeting = in[i - 1] + u * s;
      radius = norm(meeting - corner);
      kept = i;
      dropped = j;
    }
  }
  in.resize(kept);
  in.push_back(meeting);
  out.erase(out.begin(), out.begin() + dropped - 1);
  out.front() = meeting;
}

}  // namespace

Polyline outline_of(const std::vector<PieceEdge>& edges) {
  return outline_of(Panel{.edges = {edges.begin(), edges.end()}});
}

Vec2d reflected(Vec2d point, const Segment& mirror) {
  const Vec2d normal = left_of(normalized(mirror[1] - mirror[0]));
  return point - normal * (2 * dot(point - mirror[0], normal));
}

PieceEdge reflected(PieceEdge edge, const Segment& mirror) {
  std::ranges::reverse(edge.points);
  std::ranges::reverse(edge.notches);
  for (Vec2d& point : edge.points) point = reflected(point, mirror);
  for (Notch& notch : edge.notches) notch.share = 1 - notch.share;
  return edge;
}

std::vector<PieceEdge> unfolded(const std::vector<PieceEdge>& edges, std::optional<int> fold) {
  const auto crease = std::ranges::find_if(edges, [&](const PieceEdge& edge) { return edge.number == fold; });
  if (crease == edges.end() || edges.size() < 2) return edges;
  const Segment mirror{crease->points.front(), crease->points.back()};
  std::vector<PieceEdge> whole(crease + 1, edges.end());
  whole.insert(whole.end(), edges.begin(), crease);
  const std::size_t half = whole.size();
  for (std::size_t i = half; i-- > 0;) {
    whole.push_back(reflected(whole[i], mirror));
    whole.back().other_half = true;
  }
  whole[half].points.front() = mirror[0];
  whole.back().points.back() = mirror[1];
  return whole;
}

void take_off(std::vector<PieceEdge>& edges, const std::vector<double>& distances) {
  const std::vector<PieceEdge> before = edges;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (distances[e] != 0) edges[e].points = moved_left(edges[e].points, distances[e]);
  }
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const std::size_t next = (e + 1) % edges.size();
    const double radius = 6 * greater(std::abs(distances[e]), std::abs(distances[next]));
    if (radius > 0) mitre(edges[e].points, edges[next].points, before[e].points.back(), radius);
  }
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const double was = length_of(before[e].points), is = length_of(edges[e].points);
    for (Notch& notch : edges[e].notches) {
      if (is > 0) notch.share = nearest_on(edges[e].points, point_at(before[e].points, notch.share * was)).along / is;
    }
  }
}

void cut_along(std::vector<PieceEdge>& edges, const Segment& line) {
  constexpr double kSliver = 1e-4;
  const Polyline outline = [&] {
    Polyline all;
    for (const PieceEdge& edge : edges) all.insert(all.end(), edge.points.begin(), edge.points.end());
    return all;
  }();
  const double whole = length_of(outline);
  const auto forwards = [&](double from, double to) { return std::fmod(to - from + 2 * whole, whole); };
  Nearest start = nearest_on(outline, line[0]), end = nearest_on(outline, line[1]);
  if (forwards(start.along, end.along) > whole / 2) std::swap(start, end);
  const double lost = forwards(start.along, end.along);
  std::size_t taker = 0;
  double along = 0, most = -1;
  std::vector<std::array<Polyline, 2>> kept(edges.size());  // before and after what is lost
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const Polyline& points = edges[e].points;
    const double length = length_of(points), ahead = forwards(along, start.along);
    const double from = ahead < length - kSliver ? ahead : ahead - whole, low = greater(from, 0.0),
                 high = lesser(from + lost, length);
    along += length;
    if (high < low + kSliver) {
      kept[e][0] = points;
      continue;
    }
    if (low > kSliver) kept[e][0] = part_of(points, 0, low);
    if (high < length - kSliver) kept[e][1] = part_of(points, high, length);
    const double run = std::abs(dot(point_at(points, high) - point_at(points, low), end.point - start.point));
    if (run > most) std::tie(most, taker) = std::pair(run, e);
  }
  if (most < 0) return;
  for (std::size_t e = 0; e < edges.size(); ++e) {
    Polyline& points = edges[e].points = kept[e][0];
    if (e == taker) points.insert(points.end(), {start.point, end.point});
    points.insert(points.end(), kept[e][1].begin(), kept[e][1].end());
    if (!points.empty()) points = without_repeats(points, kSliver / 10);
  }
  // Each edge must start exactly where the last ends.
  Vec2d last = std::find_if(edges.rbegin(), edges.rend(), [](const PieceEdge& edge) {
                 return !edge.points.empty();
               })->points.back();
  for (PieceEdge& edge : edges) {
    if (!edge.points.empty()) edge.points.front() = std::exchange(last, edge.points.back());
  }
}

Polyline untangled(Polyline line) {
  constexpr double kSamePoint = 2e-5, kLargestLoop = 4e-4;
  constexpr int kMostLoops = 100;
  line = without_repeats(line, kSamePoint);
  if (line.size() == 1) line.push_back(line.front());
  for (int round = 0; round < kMostLoops; ++round) {
    const auto pair = first_crossing(segments_of(line));
    if (!pair) break;
    const auto [i, j] = *pair;
    const Vec2d u = line[i + 1] - line[i], v = line[j + 1] - line[j];
    const double share = cross(line[j] - line[i], v) / cross(u, v);
    const Vec2d meeting = j > i + 1 && share >= 0 && share <= 1 ? line[i] + u * share : line[i];
    Polyline loop(line.begin() + i + 1, line.begin() + j + 1), rest(line.begin(), line.begin() + i + 1);
    loop.push_back(meeting);
    rest.push_back(meeting);
    rest.insert(rest.end(), line.begin() + j + 1, line.end());
    // A closed line may begin inside the tangle, and then the loop is the part to keep.
    if (line.front() == line.back() && std::abs(signed_area(loop)) > std::abs(signed_area(rest))) {
      rest = std::exchange(loop, rest);
      rest.push_back(rest.front());
    }
    rest = without_repeats(rest, kSamePoint);
    if (std::abs(signed_area(loop)) > kLargestLoop || rest.size() < 2) break;
    line = rest;
  }
  return line;
}

}  // namespace toile
