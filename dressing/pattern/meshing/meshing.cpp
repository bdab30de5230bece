#include "dressing/pattern/meshing/meshing.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "dressing/pattern/meshing/triangulate.hpp"

namespace toile {
namespace {

// As shares of the edge length.
constexpr double kCollapsedBelow = 0.2, kShortestStep = 0.4, kSnap = 0.5;
constexpr double kTurnPerStep = radians(25), kCorner = radians(35);
constexpr int kMostAttempts = 6;

/// Where an edge gets its vertices, as rising shares of its length. A single share collapses the edge.
using Shares = std::vector<double>;

/// The shares at which an edge needs a vertex: its corners, and the ends of folds.
Shares stops_on(const Panel& panel, const Polyline& line, double edge_length) {
  Shares stops;
  const double length = length_of(line);
  double along = 0;
  for (std::size_t i = 1; i + 1 < line.size(); ++i) {
    along += norm(line[i] - line[i - 1]);
    if (std::abs(turn_between(line[i] - line[i - 1], line[i + 1] - line[i])) > kCorner) stops.push_back(along / length);
  }
  for (const Fold& fold : panel.folds) {
    for (const Vec2d end : {fold.from, fold.to}) {
      const Nearest foot = nearest_on(line, end);
      if (foot.distance < kSnap * edge_length && length > 0) stops.push_back(foot.along / length);
    }
  }
  return stops;
}

double turning_of(const Polyline& line) {
  double turning = 0;
  for (std::size_t i = 2; i < line.size(); ++i) {
    turning += std::abs(turn_between(line[i - 1] - line[i - 2], line[i] - line[i - 1]));
  }
  return turning;
}

/// For one free edge, or both sides of a seam laid the same way.
Shares spread(const std::vector<Polyline>& sides, Shares stops, int least_steps, double step) {
  double longest = 0;
  for (const Polyline& side : sides) longest = greater(longest, length_of(side));
  if (longest < kCollapsedBelow * step) return {0.5};

  const double closest = kShortestStep * step / longest;
  std::ranges::sort(stops);
  std::erase_if(stops, [&](double stop) { return stop > 1 - closest; });
  stops.push_back(1);
  Shares shares{0};
  for (const double to : stops) {
    const double from = shares.back(), span = (to - from) * longest;
    if (to < 1 && to - from < closest) continue;
    double turning = 0;
    for (const Polyline& side : sides) {
      turning = greater(turning, turning_of(part_of(side, from * length_of(side), to * length_of(side))));
    }
    const int steps =
        std::max({least_steps, static_cast<int>(span / step + 0.65),
                  static_cast<int>(lesser(turning / kTurnPerStep + 0.65, span / (kShortestStep * step)))});
    for (int i = 1; i <= steps; ++i) shares.push_back(i == steps ? to : mix(from, to, double(i) / steps));
  }
  return shares;
}

Shares from_other_end(Shares shares) {
  std::ranges::reverse(shares);
  for (double& share : shares) share = 1 - share;
  return shares;
}

template <class T>
using PerEdge = std::vector<std::vector<T>>;

PerEdge<Shares> spread_all(const Pattern& pattern, const PerEdge<double>& steps) {
  PerEdge<Shares> shares;
  for (const Panel& panel : pattern.panels) shares.emplace_back(panel.edges.size());
  for (const auto& [a, b, right_wrong] : pattern.seams) {
    const Panel &first = pattern.panels[a.panel], &second = pattern.panels[b.panel];
    const Polyline& along = first.edges[a.edge].points;
    const Polyline beside = right_wrong ? second.edges[b.edge].points : reversed(second.edges[b.edge].points);
    const double step = lesser(steps[a.panel][a.edge], steps[b.panel][b.edge]);
    Shares stops = stops_on(first, along, step);
    for (const double stop : stops_on(second, beside, step)) stops.push_back(stop);
    // A dart of one segment would fold its only triangles flat against each other.
    const bool dart = a.panel == b.panel && (along.front() == beside.front() || along.back() == beside.back());
    const Shares& found = shares[a.panel][a.edge] = spread({along, beside}, stops, dart ? 2 : 1, step);
    shares[b.panel][b.edge] = right_wrong ? found : from_other_end(found);
  }
  for (std::size_t p = 0; p < shares.size(); ++p) {
    for (std::size_t e = 0; e < shares[p].size(); ++e) {
      const Polyline& line = pattern.panels[p].edges[e].points;
      if (!shares[p][e].empty()) continue;
      shares[p][e] = spread({line}, stops_on(pattern.panels[p], line, steps[p][e]), 1, steps[p][e]);
    }
  }
  return shares;
}

/// Lays out one panel's constraints, and notes in the mesh which vertices are whose.
class ConstraintBuilder {
 public:
  ConstraintBuilder(PanelMesh& mesh, double edge_length) : mesh_(mesh), edge_(edge_length) { mesh_ = {}; }

  void add_outline(const Panel& panel, const std::vector<Shares>& shares) {
    for (std::size_t e = 0; e < panel.edges.size(); ++e) {
      const Polyline& line = panel.edges[e].points;
      const double length = length_of(line);
      std::vector<int>& vertices = mesh_.edge_vertices.emplace_back();
      for (std::size_t i = 0; i + 1 < shares[e].size(); ++i)
        vertices.push_back(add(point_at(line, shares[e][i] * length)));
      vertices.push_back(size());
    }
    for (std::vector<int>& vertices : mesh_.edge_vertices) {
      if (vertices.back() == size()) vertices.back() = 0;
    }
    close_loop(0);
  }

  void add_hole(const Polyline& hole) {
    const Polyline line = closed(hole);
    const double length = length_of(line);
    if (length < 2 * edge_) return;
    const Shares shares = spread({line}, stops_on({}, line, edge_), 1, edge_);
    const int first = size();
    for (std::size_t i = 0; i + 1 < shares.size(); ++i) add(point_at(line, shares[i] * length));
    close_loop(first);
  }

  void add_dart(const std::array<Polyline, 2>& legs) {
    const int first = size(), steps = greater(2, static_cast<int>(std::lround(length_of(legs[0]) / edge_)));
    for (const Polyline& leg : legs) {
      for (int i = 0; i < steps; ++i) add(point_at(leg, length_of(leg) * i / steps));
    }
    close_loop(first);
    std::vector<Edge>& stitches = mesh_.dart_stitches.emplace_back();
    for (int i = 1; i < steps; ++i) stitches.push_back({first + i, size() - i});
  }

  void add_fold(const Fold& fold) {
    const int first = vertex_near(fold.from), last = vertex_near(fold.to);
    const Vec2d from = constraints.points[first], to = constraints.points[last];
    const int steps = greater(1, static_cast<int>(std::lround(norm(to - from) / edge_)));
    std::vector<int>& vertices = mesh_.fold_vertices.emplace_back(1, first);
    for (int i = 1; i <= steps && first != last; ++i) {
      vertices.push_back(i == steps ? last : add(mix(from, to, double(i) / steps)));
      constraints.creases.push_back({vertices[i - 1], vertices[i]});
    }
  }

  /// An existing vertex if one is close, so that no sliver is made.
  int vertex_near(Vec2d point) {
    const auto nearest =
        std::ranges::min_element(constraints.points, {}, [&](Vec2d other) { return norm2(other - point); });
    const auto is_close = [&](const Edge& edge) {
      return norm(nearest_on_segment(constraints.points[edge[0]], constraints.points[edge[1]], point) - point) <
             kSnap * edge_;
    };
    const bool snaps = norm(*nearest - point) < kSnap * edge_ || std::ranges::any_of(constraints.border, is_close) ||
                       std::ranges::any_of(constraints.creases, is_close);
    return snaps ? static_cast<int>(nearest - constraints.points.begin()) : add(point);
  }

  /// Two of the border's segments, by their first vertices, where chords cross although their curves do not.
  std::optional<std::array<int, 2>> crossing() const {
    std::vector<Segment> segments;
    segments.reserve(constraints.border.size());
    for (const auto& [a, b] : constraints.border) segments.push_back({constraints.points[a], constraints.points[b]});
    return first_crossing(segments);
  }

  bool creases_cross() const {
    std::vector<Segment> segments;
    for (const auto* edges : {&constraints.border, &constraints.creases}) {
      for (const auto& [a, b] : *edges) {
        // Drawn in a little, since folds may share their ends with each other and with the border.
        segments.push_back({mix(constraints.points[a], constraints.points[b], 1e-3),
                            mix(constraints.points[b], constraints.points[a], 1e-3)});
      }
    }
    return first_crossing(segments).has_value();
  }

  MeshConstraints constraints;

 private:
  int size() const { return static_cast<int>(constraints.points.size()); }
  int add(Vec2d point) {
    constraints.points.push_back(point);
    return size() - 1;
  }
  void close_loop(int first) {
    for (int i = first; i < size(); ++i) constraints.border.push_back({i, i + 1 < size() ? i + 1 : first});
  }

  PanelMesh& mesh_;
  double edge_;
};

/// Nothing if the outline needs shorter steps, which it then shortens.
std::optional<MeshConstraints> constraints_of(const Pattern& pattern, int index, const std::vector<Shares>& shares,
                                              double edge_length, PanelMesh& mesh, std::vector<double>& steps) {
  const Panel& panel = pattern.panels[index];
  ConstraintBuilder builder(mesh, edge_length);
  builder.add_outline(panel, shares);
  const bool too_coarse = signed_area(builder.constraints.points) < 0.8 * signed_area(outline_of(panel));
  for (const Polyline& hole : panel.holes) builder.add_hole(hole);
  for (const auto& legs : panel.darts) builder.add_dart(legs);
  const auto crossing = builder.crossing();
  if (too_coarse || crossing) {
    for (std::size_t e = 0; e < steps.size(); ++e) {
      const auto holds = [&](int vertex) { return std::ranges::count(mesh.edge_vertices[e], vertex) > 0; };
      if (too_coarse || std::ranges::any_of(*crossing, holds)) steps[e] /= 2;
    }
    return std::nullopt;
  }
  for (const Fold& fold : panel.folds) builder.add_fold(fold);
  if (!panel.folds.empty() && builder.creases_cross()) {
    throw InputError(pattern.file, fmt::format("panel \"{}\"", panel.name),
                     "a fold crosses another fold or the outline, or runs along one", "move the fold's ends");
  }
  for (const auto& [a, b] : pattern.buttons) {
    mesh.button_vertices.push_back(
        {a.panel == index ? builder.vertex_near(a.at) : -1, b.panel == index ? builder.vertex_near(b.at) : -1});
  }
  return builder.constraints;
}

void check_triangle_count(const Pattern& pattern, double edge_length) {
  double area = 0, boxes = 0;
  for (const Panel& panel : pattern.panels) {
    const Vec2d size = bounds_of(outline_of(panel)).size();
    area += area_of(panel);
    boxes += (size.x + edge_length) * (size.y + edge_length);
  }
  // A thin panel on the slant costs by its box, which the lattice covers.
  const double count = greater(area, boxes / 10) / (std::sqrt(3.0) / 4 * square(edge_length));
  if (edge_length > 0 && count <= kMostTriangles) return;
  throw InputError(pattern.file, "",
                   fmt::format("edges of {:g} mm on {:.2f} m² of cloth make {:.2g} triangles; the limit is {:g}",
                               edge_length * 1000, area, count, kMostTriangles),
                   "raise edge_mm");
}

}  // namespace

std::vector<PanelMesh> mesh_panels(const Pattern& pattern, double edge_length) {
  check_triangle_count(pattern, edge_length);
  const int count = static_cast<int>(pattern.panels.size());
  std::vector<PanelMesh> meshes(count);
  std::vector<MeshConstraints> all_constraints(count);
  PerEdge<double> steps;
  for (const Panel& panel : pattern.panels) steps.emplace_back(panel.edges.size(), edge_length);

  for (int attempt = 1;; ++attempt) {
    const PerEdge<Shares> shares = spread_all(pattern, steps);
    int failed = -1;
    for (int p = 0; p < count; ++p) {
      const std::optional<MeshConstraints> constraints =
          constraints_of(pattern, p, shares[p], edge_length, meshes[p], steps[p]);
      if (!constraints) failed = p;
      all_constraints[p] = constraints.value_or(MeshConstraints{});
    }
    if (failed < 0) break;
    if (attempt == kMostAttempts) {
      throw InputError(pattern.file, fmt::format("panel \"{}\"", pattern.panels[failed].name),
                       "parts of its outline lie too close together to be meshed", "widen it there, or lower edge_mm");
    }
  }
  parallel_for(count, 1,
               [&](int p) { meshes[p].faces = fill_with_lattice(all_constraints[p], edge_length, meshes[p].points); });
  return meshes;
}

}  // namespace toile
