#include "render/yarn/laying.hpp"

#include <algorithm>
#include <map>

#include "core/geometry/point_grid.hpp"
#include "core/parallel.hpp"

namespace toile {
namespace {

struct ClothPlace {
  Vec3d point, normal;
  Vec2d strain;
};

/// From the flat pattern to the drape.
class PanelMap {
 public:
  PanelMap(const FineMesh& mesh, const std::vector<int>& faces, double overhang)
      : mesh_(mesh), faces_(faces), corners_(mesh.flat.size()), overhang_(overhang) {
    std::vector<double> areas(mesh.flat.size());
    std::vector<Vec3f> middles;
    double winding = 0;
    for (const int face : faces) {
      const Triangle &at = mesh.faces[face], &flat = mesh.flat_faces[face];
      const Vec2d u = mesh.flat[flat[1]] - mesh.flat[flat[0]], v = mesh.flat[flat[2]] - mesh.flat[flat[0]];
      const Vec3d a = mesh.points[at[1]] - mesh.points[at[0]], b = mesh.points[at[2]] - mesh.points[at[0]];
      const Vec2d middle = mesh.flat[flat[0]] + (u + v) / 3, stretch{norm(a * v.y - b * u.y), norm(b * u.x - a * v.x)};
      middles.push_back(Vec3d{middle.x, middle.y, 0}.as<float>());
      winding += cross(u, v);
      for (int k = 0; k < 3; ++k) {
        ClothPlace& corner = corners_[flat[k]];
        corner = {mesh.points[at[k]], corner.normal + cross(a, b), corner.strain + stretch};
        areas[flat[k]] += std::abs(cross(u, v));
        bounds.add(mesh.flat[flat[k]]);
        reach_ = greater(reach_, norm(mesh.flat[flat[k]] - middle) + overhang);
      }
    }
    for (std::size_t i = 0; i < areas.size(); ++i)
      corners_[i] = {corners_[i].point, normalized(corners_[i].normal),
                     corners_[i].strain / greater(areas[i], 1e-20) - Vec2d{1, 1}};
    is_mirrored = winding < 0;
    grid_.emplace(middles, static_cast<float>(reach_));
  }

  /// `hint` is the face of the last answer, which is tried first.
  std::optional<ClothPlace> at(Vec2d flat, int& hint) const {
    Vec3d weights;
    double best = hint >= 0 ? depth_in(hint, flat, weights) : -1e9;
    if (best < 0 && grid_) {
      grid_->around(Vec3d{flat.x, flat.y, 0}.as<float>(), static_cast<float>(reach_), [&](int index) {
        Vec3d found;
        if (const double depth = depth_in(faces_[index], flat, found); depth > best)
          std::tie(best, hint, weights) = std::tuple(depth, faces_[index], found);
      });
    }
    if (best < -overhang_) return {};
    ClothPlace place;
    for (int k = 0; k < 3; ++k) {
      const ClothPlace& corner = corners_[mesh_.flat_faces[hint][k]];
      place = {place.point + corner.point * weights[k], place.normal + corner.normal * weights[k],
               place.strain + corner.strain * weights[k]};
    }
    place.normal = normalized(place.normal);
    return place;
  }

  const ClothPlace& corner(int flat_vertex) const { return corners_[flat_vertex]; }

  Bounds<Vec2d> bounds;
  bool is_mirrored = false;

 private:
  /// How far inside its nearest edge.
  double depth_in(int face, Vec2d point, Vec3d& weights) const {
    const Triangle& flat = mesh_.flat_faces[face];
    const double area = cross(mesh_.flat[flat[1]] - mesh_.flat[flat[0]], mesh_.flat[flat[2]] - mesh_.flat[flat[0]]);
    if (area == 0) return -1e9;
    double depth = 0;
    for (int k = 0; k < 3; ++k) {
      const Vec2d from = mesh_.flat[flat[(k + 1) % 3]], edge = mesh_.flat[flat[(k + 2) % 3]] - from;
      weights[k] = cross(edge, point - from) / area;
      if (weights[k] < 0) depth = lesser(depth, weights[k] * std::abs(area) / norm(edge));
    }
    return depth;
  }

  const FineMesh& mesh_;
  const std::vector<int>& faces_;
  std::vector<ClothPlace> corners_;
  double overhang_, reach_ = 1e-4;
  std::optional<PointGrid> grid_;
};

/// Cloth that is squeezed would buckle, so its yarn keeps its shape at rest.
Vec3d move_of(const KnitCell& cell, int point, Vec2d strain) {
  Vec3f move;
  for (int way = 0; way < 2; ++way) {
    double below = 0;
    Vec3f before;
    for (const KnitCell::Stretched& state : cell.stretched[way]) {
      if (strain[way] <= below) break;
      move += (state.moves[point] - before) *
              static_cast<float>(lesser((strain[way] - below) / (state.strain - below), 1.0));
      before = state.moves[point];
      below = state.strain;
    }
  }
  return move.as<double>();
}

/// Gathers points into threads, which end wherever a point is left out.
struct ThreadCutter {
  void add(Vec3d point) { work.points.push_back(point); }
  void cut(int colour) {
    const int first = work.threads.empty() ? 0 : work.threads.back().first + work.threads.back().count;
    const int count = static_cast<int>(work.points.size()) - first;
    if (count >= 3) work.threads.push_back({first, count, Thread::Ends::open, colour});
    if (count < 3) work.points.resize(first);
  }

  Yarnwork work;
};

/// A free edge is overcast, which looks much as a bound-off one does. A seam has one yarn down it, to close the gap.
void bind_edges(const FineMesh& mesh, const std::vector<int>& faces, const PanelMap& map, const KnitFace& knit,
                const std::function<bool(Vec3d)>& is_wanted, ThreadCutter& cutter) {
  std::vector<Triangle> flat_faces;
  flat_faces.reserve(faces.size());
  for (const int face : faces) flat_faces.push_back(mesh.flat_faces[face]);
  std::map<Edge, int> uses;
  std::map<int, std::pair<int, Edge>> next;
  for (const EdgeFaces& edge : edges_of(flat_faces)) {
    if (edge.faces[1] >= 0) continue;
    const int from = (edge.corners[0] + 1) % 3, to = (from + 1) % 3;
    const Triangle& whole = mesh.faces[faces[edge.faces[0]]];
    const Edge ends{lesser(whole[from], whole[to]), greater(whole[from], whole[to])};
    next[flat_faces[edge.faces[0]][from]] = {flat_faces[edge.faces[0]][to], ends};
    uses[ends] = 0;
  }
  for (const Triangle& face : mesh.faces) {
    for (int k = 0; k < 3; ++k) {
      const auto used = uses.find({lesser(face[k], face[(k + 1) % 3]), greater(face[k], face[(k + 1) % 3])});
      if (used != uses.end()) ++used->second;
    }
  }
  const double diameter = knit.look.diameter, middle = (knit.cell.thickness - shell_thickness(knit.cell)) / 2;
  const double radius = greater(0.3 * knit.cell.thickness, 0.6 * diameter), pitch = 1.5 * diameter;
  const int colour = knit.cell.rest.threads[0].colour;
  while (!next.empty()) {
    double along = 0, turns = 0;
    for (auto edge = next.extract(next.begin()); !edge.empty(); edge = next.extract(edge.mapped().first)) {
      const ClothPlace &from = map.corner(edge.key()), &to = map.corner(edge.mapped().first);
      const bool is_free = uses[edge.mapped().second] == 1;
      const double length = norm(to.point - from.point), step = is_free ? pitch / 6 : diameter;
      for (; along < length; along += step, turns += step / pitch) {
        const Vec3d normal = normalized(mix(from.normal, to.normal, along / length)),
                    out = cross(to.point - from.point, normal) / length;
        const Vec3d round = normal * std::cos(2 * kPi * turns) + out * std::sin(2 * kPi * turns);
        const Vec3d point =
            mix(from.point, to.point, along / length) + normal * middle + round * (is_free ? radius : 0);
        is_wanted(point) ? cutter.add(point) : cutter.cut(colour);
      }
      along -= length;
    }
    cutter.cut(colour);
  }
}

}  // namespace

Yarnwork yarn_on(const FineMesh& mesh, const std::vector<int>& faces, const KnitFace& knit,
                 const std::function<bool(Vec3d)>& is_wanted) {
  const KnitCell& cell = knit.cell;
  const PanelMap map(mesh, faces, knit.look.diameter / 3);
  const Vec2d period = cell.rest.period, size = map.bounds.size();
  const double lift = cell.back - shell_thickness(cell) / 2, sense = map.is_mirrored ? -1 : 1;
  const Bounds<Vec3d> own = bounds_of(cell.rest.points);
  const int across = static_cast<int>((size.x / 2 + own.size().x) / period.x) + 1;
  const int lowest = static_cast<int>(std::floor(-own.high.y / period.y));
  // A repeat is centred on the panel, and begins at its hem.
  std::vector<ThreadCutter> rows(static_cast<int>((size.y - own.low.y) / period.y) + 2 - lowest);
  parallel_for(static_cast<int>(rows.size()) - 1, 1, [&](int row) {
    int hint = -1;
    const auto place_of = [&](Vec3d at, int column) {
      return map.at({map.bounds.centre().x + sense * (at.x + (column - 0.5) * period.x),
                     map.bounds.low.y + at.y + (row + lowest) * period.y},
                    hint);
    };
    for (const Thread& thread : cell.rest.threads) {
      for (int column = -across; column <= across; ++column) {
        for (int point = thread.first; point < thread.first + thread.count; ++point) {
          Vec3d at = cell.rest.points[point];
          std::optional<ClothPlace> place = place_of(at, column);
          if (place && is_wanted(place->point)) {
            at += move_of(cell, point, place->strain);
            place = place_of(at, column);
          } else {
            place.reset();
          }
          place ? rows[row].add(place->point + place->normal * (at.z + lift)) : rows[row].cut(thread.colour);
        }
      }
      rows[row].cut(thread.colour);
    }
  });
  bind_edges(mesh, faces, map, knit, is_wanted, rows.back());
  Yarnwork all;
  for (const ThreadCutter& row : rows) {
    for (Thread thread : row.work.threads) {
      thread.first += static_cast<int>(all.points.size());
      all.threads.push_back(thread);
    }
    all.points.insert(all.points.end(), row.work.points.begin(), row.work.points.end());
  }
  return all;
}

}  // namespace toile
