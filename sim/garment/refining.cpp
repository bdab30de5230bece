#include <algorithm>
#include <map>

#include "sim/garment/wardrobe.hpp"

namespace toile::sim {
namespace {

using FlatFace = std::array<Vec2d, 3>;

Edge in_order(Edge ends) { return {std::ranges::min(ends), std::ranges::max(ends)}; }

/// The angles by which the pattern's outline, of which a face's edge is a chord, leaves that edge's two ends.
using Bulges = std::array<Vec2d, 3>;  // by the corner opposite

/// A neckline would otherwise stay the polygon that the coarse mesh made of it.
std::vector<Bulges> bulges_of(const Scene& scene) {
  constexpr double kCorner = radians(35), kMostRise = 0.03;  // of a face's height
  const Mesh& cloth = scene.cloth;
  struct Side {
    int face, corner;
  };
  std::multimap<int, Side> leaving;
  for (const EdgeFaces& edge : edges_of(cloth.faces)) {
    if (std::ranges::binary_search(scene.moulded_panels, scene.panel_of_face[edge.faces[0]])) continue;
    for (int i = 0; i < (edge.faces[1] < 0 ? 1 : is_seam(scene, edge) ? 2 : 0); ++i)
      leaving.insert({cloth.faces[edge.faces[i]][(edge.corners[i] + 1) % 3], {edge.faces[i], edge.corners[i]}});
  }
  const auto end = [&](const Side& side, int which) { return cloth.flat[side.face][(side.corner + which) % 3]; };
  std::vector<Bulges> bulges(cloth.faces.size());
  const auto set = [&](const Side& side, int which, double angle) {
    const double most = 8 * kMostRise * std::abs(flat_area(cloth.flat[side.face])) / norm2(end(side, 2) - end(side, 1));
    bulges[side.face][side.corner][which] = clamped(angle, -most, most);
  };
  for (const auto& [vertex, side] : leaving) {
    const auto [first, last] = leaving.equal_range(cloth.faces[side.face][(side.corner + 2) % 3]);
    for (auto next = first; next != last; ++next) {
      const Side& after = next->second;
      if (end(after, 1) != end(side, 2) || scene.panel_of_face[after.face] != scene.panel_of_face[side.face]) continue;
      const Vec2d in = end(side, 2) - end(side, 1), out = end(after, 2) - end(after, 1);
      const double turn = std::atan2(cross(in, out), dot(in, out)), share = norm(in) / (norm(in) + norm(out));
      if (!(std::abs(turn) < kCorner) || !std::isfinite(share)) continue;
      set(side, 1, turn * share);
      set(after, 0, turn * (1 - share));
    }
  }
  return bulges;
}

/// `steps` add up to `parts`. Both faces of an edge give the same bits for a point on it.
Vec2d flat_at(const FlatFace& flat, const Bulges& bulges, const Triangle& steps, int parts) {
  const Vec3d weights = Vec3d{1.0 * steps[0], 1.0 * steps[1], 1.0 * steps[2]} / parts;
  // Each product is rounded before it is summed, whether or not the compiler fuses operations.
  const auto snapped = [](Vec2d point) {
    return Vec2d{std::round(point.x * 0x1p32), std::round(point.y * 0x1p32)} * 0x1p-32;
  };
  Vec2d point;
  for (int k = 0; k < 3; ++k) point += snapped(flat[k] * weights[k]);
  for (int k = 0; k < 3; ++k) {
    const double from = weights[(k + 1) % 3], to = weights[(k + 2) % 3];
    if (from * to == 0) continue;
    point -=
        left_of(flat[(k + 2) % 3] - flat[(k + 1) % 3]) * (from * to * mix(bulges[k].x, bulges[k].y, to / (from + to)));
  }
  return point;
}

class Splitter {
 public:
  explicit Splitter(const Scene& scene) : scene_(scene), bulges_(bulges_of(scene)) {}

  void keep(int vertex) {
    number.push_back(static_cast<int>(parents.size()));
    parents.push_back({{vertex, vertex, vertex}, {1, 0, 0}});
  }

  void split(int face, int parts) {
    const int row = parts + 1;
    std::vector<int> vertices(static_cast<std::size_t>(row) * row);
    std::vector<Vec2d> flats(vertices.size());
    for (int i = 0; i <= parts; ++i) {
      for (int j = 0; i + j <= parts; ++j) {
        const Triangle steps{parts - i - j, i, j};
        vertices[i * row + j] = vertex_at(scene_.cloth.faces[face], steps, parts);
        flats[i * row + j] = parts == 1 ? scene_.cloth.flat[face][i + 2 * j]
                                        : flat_at(scene_.cloth.flat[face], bulges_[face], steps, parts);
      }
    }
    const auto add = [&](int a, int b, int c) {
      fine.faces.push_back({vertices[a], vertices[b], vertices[c]});
      fine.flat.push_back({flats[a], flats[b], flats[c]});
      panel_of_face.push_back(scene_.panel_of_face[face]);
    };
    for (int i = 0; i < parts; ++i) {
      for (int j = 0; i + j < parts; ++j) {
        const int at = i * row + j;
        add(at, at + row, at + 1);
        if (i + j + 1 < parts) add(at + row, at + row + 1, at + 1);
      }
    }
  }

  /// The new edges that an old one became; or the two ends again, if they were no edge.
  std::vector<Edge> pieces_of(Edge ends) const {
    const auto found = inside_.find(in_order(ends));
    if (found == inside_.end()) return {{number[ends[0]], number[ends[1]]}};
    std::vector<Edge> pieces;
    int from = number[found->first[0]];
    for (const int to : found->second) pieces.push_back({std::exchange(from, to), to});
    pieces.push_back({from, number[found->first[1]]});
    return pieces;
  }

  Mesh fine;
  std::vector<int> panel_of_face, number;
  std::vector<Parents> parents;

 private:
  int vertex_at(const Triangle& corners, const Triangle& steps, int parts) {
    for (int k = 0; k < 3; ++k) {
      if (steps[k] == parts) return number[corners[k]];
    }
    for (int k = 0; k < 3; ++k) {
      if (steps[k] > 0) continue;
      const int a = (k + 1) % 3, b = (k + 2) % 3;
      const Edge ends = in_order({corners[a], corners[b]});
      std::vector<int>& inside = inside_[ends];
      for (int step = static_cast<int>(inside.size()) + 1; step < parts; ++step) {
        inside.push_back(static_cast<int>(parents.size()));
        parents.push_back({{ends[0], ends[1], ends[1]}, Vec3d{1.0 * (parts - step), 1.0 * step, 0} / parts});
      }
      return inside[steps[corners[a] < corners[b] ? b : a] - 1];
    }
    // Where two pieces are sewn round a point, two faces may have the same corners. Their own vertices would touch.
    std::array<Edge, 3> place{{{corners[0], steps[0]}, {corners[1], steps[1]}, {corners[2], steps[2]}}};
    std::ranges::sort(place);
    const auto [found, is_new] = within_.try_emplace(place, static_cast<int>(parents.size()));
    if (is_new) parents.push_back({corners, Vec3d{1.0 * steps[0], 1.0 * steps[1], 1.0 * steps[2]} / parts});
    return found->second;
  }

  const Scene& scene_;
  std::vector<Bulges> bulges_;
  std::map<Edge, std::vector<int>> inside_;
  std::map<std::array<Edge, 3>, int> within_;  // by each corner with its steps
};

}  // namespace

bool is_seam(const Scene& scene, const EdgeFaces& edge) {
  if (edge.faces[1] < 0) return false;
  if (scene.panel_of_face[edge.faces[0]] != scene.panel_of_face[edge.faces[1]]) return true;
  const auto flat_of = [&](int side, int vertex) {
    const Triangle& corners = scene.cloth.faces[edge.faces[side]];
    return scene.cloth.flat[edge.faces[side]][std::ranges::find(corners, vertex) - corners.begin()];
  };
  return std::ranges::any_of(edge.ends, [&](int vertex) { return flat_of(0, vertex) != flat_of(1, vertex); });
}

std::vector<Parents> Wardrobe::refine(const std::vector<int>& parts) {
  Splitter splitter(scene);
  std::vector<int> garment_of_vertex;
  for (int garment = 0, face = 0; garment < garment_count(); ++garment) {
    for (int vertex = first_vertex(garment); vertex < first_vertex(garment + 1); ++vertex) splitter.keep(vertex);
    for (; face < std::ssize(scene.cloth.faces) && garment_of(face) == garment; ++face)
      splitter.split(face, parts[garment]);
    garment_of_vertex.resize(splitter.parents.size(), garment);
  }
  std::vector<Cord> cords;
  for (const Cord& cord : scene.cords) {
    const std::vector<Edge> pieces = splitter.pieces_of(cord.ends);
    const auto count = static_cast<double>(pieces.size());
    for (const Edge& ends : pieces) cords.push_back({ends, cord.rest_length / count, cord.stiffness * count});
  }
  std::vector<Crease> creases;
  for (const Crease& crease : scene.creases) {
    for (const Edge& ends : splitter.pieces_of(crease.ends)) creases.push_back({ends, crease.angle});
  }
  std::vector<Vec3d> moulded;
  for (const Parents& parents : splitter.parents) {
    splitter.fine.points.push_back(parents.blend(scene.cloth.points));
    if (!scene.moulded_points.empty()) moulded.push_back(parents.blend(scene.moulded_points));
  }
  for (int& vertex : vertex_of) vertex = splitter.number[vertex];
  scene.cloth = std::move(splitter.fine);
  scene.panel_of_face = std::move(splitter.panel_of_face);
  scene.cords = std::move(cords);
  scene.creases = std::move(creases);
  scene.moulded_points = std::move(moulded);
  scene.reinforcement_of_face.clear();
  scene.ironed.clear();
  garment_of_vertex_ = std::move(garment_of_vertex);
  return std::move(splitter.parents);
}

}  // namespace toile::sim
