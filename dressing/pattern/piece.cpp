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
    const double radius = 6 * greater(distances[e], distances[next]);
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
  constexpr double kOnLine = 1e-5;
  Vec2d kept = left_of(normalized(line[1] - line[0]));
  if (dot(centroid_of(outline_of(edges)) - line[0], kept) < 0) kept = -kept;
  const auto height = [&](Vec2d point) { return dot(point - line[0], kept); };
  std::vector<double> lost(edges.size());
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (edges[e].points.empty()) continue;
    const Polyline before = std::exchange(edges[e].points, {});
    Polyline& after = edges[e].points;
    for (std::size_t i = 0; i < before.size(); ++i) {
      const double was = height(before[i > 0 ? i - 1 : 0]), is = height(before[i]);
      if ((was < 0) != (is < 0)) after.push_back(mix(before[i - 1], before[i], was / (was - is)));
      if (is >= 0) after.push_back(before[i]);
      if (i > 0 && was + is < 0) lost[e] += std::abs(cross(before[i] - before[i - 1], kept));
    }
    if (length_of(after) < kOnLine) after.clear();
  }
  const auto next = [&](std::size_t e) { return (e + 1) % edges.size(); };
  for (std::size_t e = 0; e < edges.size(); ++e) {
    if (edges[e].points.empty()) continue;
    std::size_t resumes = next(e), most = e;
    for (;; resumes = next(resumes)) {
      if (lost[resumes] > lost[most]) most = resumes;
      if (!edges[resumes].points.empty()) break;
    }
    const Vec2d from = edges[e].points.back(), to = edges[resumes].points.front();
    Polyline& along = edges[most].points;
    if (norm(to - from) < kOnLine) {
      edges[resumes].points.front() = from;
    } else if (most == e) {
      along.push_back(to);
    } else {
      if (along.empty()) along.push_back(to);
      along.insert(along.begin(), from);
    }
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
