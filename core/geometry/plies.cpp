#include "core/geometry/plies.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/geometry/footprint.hpp"
#include "core/geometry/triangle_tree.hpp"

namespace toile {
namespace {

constexpr double kThinnestPly = 5e-4;
constexpr int kMostHalvings = 6;

/// Rounded as in an OBJ. No barrier keeps plies apart, so they are checked for crossings as they will be read.
Vec3d as_written(Vec3d point) {
  for (int axis = 0; axis < 3; ++axis) point[axis] = std::round(point[axis] * 1e8) / 1e8;
  return point;
}

/// The direction whose least cosine with the normals is greatest: the nearest point of their hull to the origin
/// (Gilbert 1966). Their mean would lie in the plane of a sharp fold.
Vec3d clear_of_all(const std::vector<Vec3d>& normals) {
  Vec3d way;
  for (const Vec3d& normal : normals) way += normal / static_cast<double>(normals.size());
  for (int step = 0; step < 200; ++step) {
    const Vec3d worst = *std::ranges::min_element(normals, {}, [&](const Vec3d& normal) { return dot(normal, way); });
    if (dot(worst, way) >= 0.7 * norm2(way)) break;
    way = mix(way, worst, dot(way, way - worst) / norm2(way - worst));
  }
  return normalized(way);
}

/// The plies on one side of one shell. They share each vertex's rise, and so stay parallel and in order.
struct Stack {
  std::map<int, Vec3d> rise;     ///< of one ply, at a vertex of the shell
  std::map<int, int> top_level;  ///< on a face
};

class PlyLayer {
 public:
  PlyLayer(const Shell& shell, Crushed crushed)
      : shell_(shell), footprints_(footprints_of(shell.garment.mesh, shell.garment.panel_of_face, shell.plies)) {
    for (std::size_t ply = 0; ply < footprints_.size(); ++ply) {
      std::map<int, int>& top_level = stack_of(ply).top_level;
      int& level = levels_.emplace_back(1);
      for (const int face : footprints_[ply].shell_face) level = greater(level, top_level[face] + 1);
      for (const int face : footprints_[ply].shell_face) top_level[face] = level;
      add_faces(static_cast<int>(ply));
    }
    // A turned edge is two layers of cloth.
    const double height = greater(2 * shell.thickness, kThinnestPly);
    for (const int side : {0, 1}) find_rises(stacks_[side], side == 0 ? height : -height);
    if (crushed == Crushed::left_out) {
      for (Stack& stack : stacks_) draw_tight(stack);
    }
    place();
  }

  void place() {
    const Mesh& shell = shell_.garment.mesh;
    laid.mesh.points.clear();
    for (std::size_t ply = 0; ply < footprints_.size(); ++ply) {
      for (const Footprint::Point& point : footprints_[ply].points) {
        Vec3d& at = laid.mesh.points.emplace_back();
        for (int k = 0; k < 3; ++k) {
          const int vertex = shell.faces[point.shell_face][k];
          at += (shell.points[vertex] + stack_of(ply).rise[vertex] * levels_[ply]) * point.weights[k];
        }
        at = as_written(at);
      }
    }
  }

  /// Halves the rise under these faces of `laid`.
  void press(const std::set<int>& faces) {
    std::set<Vec3d*> rises;
    for (const int face : faces) {
      for (const int vertex : shell_.garment.mesh.faces[shell_face_[face]])
        rises.insert(&stack_of(laid.panel_of_face[face]).rise[vertex]);
    }
    for (Vec3d* rise : rises) *rise *= 0.5;
    place();
  }

  Garment laid;

 private:
  Stack& stack_of(std::size_t ply) { return stacks_[shell_.plies[ply].inside ? 1 : 0]; }

  void add_faces(int index) {
    const Ply& ply = shell_.plies[index];
    const Footprint& footprint = footprints_[index];
    const int first = static_cast<int>(laid.mesh.points.size());
    laid.mesh.points.resize(first + footprint.points.size());
    for (Triangle face : footprint.faces) {
      if (ply.inside) std::swap(face[1], face[2]);
      auto& flat = laid.mesh.flat.emplace_back();
      for (int k = 0; k < 3; ++k) {
        const Vec2d at = footprint.points[face[k]].flat;
        flat[k] = {cross(at, ply.warp) * (ply.inside ? -1 : 1), dot(at, ply.warp)};
      }
      laid.mesh.faces.push_back({first + face[0], first + face[1], first + face[2]});
    }
    laid.panel_names.push_back(ply.name);
    laid.panel_of_face.resize(laid.mesh.faces.size(), index);
    shell_face_.insert(shell_face_.end(), footprint.shell_face.begin(), footprint.shell_face.end());
  }

  void find_rises(Stack& stack, double height) const {
    const Mesh& shell = shell_.garment.mesh;
    std::map<int, std::vector<Vec3d>> normals;
    for (const auto& [face, level] : stack.top_level) {
      for (const int vertex : shell.faces[face]) normals[vertex].push_back(normalized(area_vector(shell, face)));
    }
    for (const auto& [vertex, round] : normals) stack.rise[vertex] = clear_of_all(round) * height;
  }

  /// Round the outside of a fold a ply has further to go than its shell, so it is drawn down on to it.
  void draw_tight(Stack& stack) const {
    constexpr double kMostStretch = 1.03;
    const Mesh& shell = shell_.garment.mesh;
    for (int round = 0; round < kMostHalvings / 2; ++round) {
      std::set<int> taut;
      for (const auto& [face, level] : stack.top_level) {
        for (int k = 0; k < 3; ++k) {
          const int a = shell.faces[face][k], b = shell.faces[face][(k + 1) % 3];
          const Vec3d edge = shell.points[b] - shell.points[a];
          if (norm(edge + (stack.rise[b] - stack.rise[a]) * level) > kMostStretch * norm(edge)) taut.insert({a, b});
        }
      }
      for (const int vertex : taut) stack.rise[vertex] *= 0.5;
    }
  }

  const Shell& shell_;
  std::vector<Footprint> footprints_;
  std::vector<int> levels_, shell_face_;
  std::array<Stack, 2> stacks_;
};

/// For each layer, its faces that cross anything.
std::vector<std::set<int>> crossing_faces(const std::vector<PlyLayer>& layers, const TriangleTree& fixed) {
  Mesh all;
  std::vector<int> ends;
  for (const PlyLayer& layer : layers) {
    append(all, {layer.laid.mesh.points, layer.laid.mesh.faces});
    ends.push_back(static_cast<int>(all.faces.size()));
  }
  std::vector<std::set<int>> crossing(layers.size());
  const auto note_face = [&](int face) {
    const auto layer = std::ranges::upper_bound(ends, face) - ends.begin();
    crossing[layer].insert(face - (layer == 0 ? 0 : ends[layer - 1]));
  };
  for (const Edge& pair : fixed.crossings(all)) note_face(pair[0]);
  for (const Edge& pair : TriangleTree(all).crossings(all)) std::ranges::for_each(pair, note_face);
  return crossing;
}

}  // namespace

Garment without_faces(const Garment& garment, const std::set<int>& dropped) {
  Garment kept{garment.name, {}, garment.panel_names};
  std::vector<int> number(garment.mesh.points.size(), -1);
  for (int face = 0; face < std::ssize(garment.mesh.faces); ++face) {
    if (dropped.contains(face)) continue;
    for (int& vertex : kept.mesh.faces.emplace_back(garment.mesh.faces[face])) {
      if (number[vertex] < 0) {
        number[vertex] = static_cast<int>(kept.mesh.points.size());
        kept.mesh.points.push_back(garment.mesh.points[vertex]);
      }
      vertex = number[vertex];
    }
    kept.mesh.flat.push_back(garment.mesh.flat[face]);
    kept.panel_of_face.push_back(garment.panel_of_face[face]);
  }
  return kept;
}

std::vector<Garment> lay_plies(std::span<const Shell> shells, const Mesh& solids, Crushed crushed) {
  std::vector<Garment> laid(shells.size());
  if (std::ranges::all_of(shells, [](const Shell& shell) { return shell.plies.empty(); })) return laid;
  Mesh fixed{solids.points, solids.faces};
  std::vector<PlyLayer> layers;
  for (const Shell& shell : shells) {
    append(fixed, {shell.garment.mesh.points, shell.garment.mesh.faces});
    layers.emplace_back(shell, crushed);
  }
  std::ranges::transform(fixed.points, fixed.points.begin(), as_written);
  const TriangleTree tree(fixed);
  std::vector<std::set<int>> crossing = crossing_faces(layers, tree);
  for (int round = 0; round < kMostHalvings && !std::ranges::all_of(crossing, &std::set<int>::empty); ++round) {
    for (std::size_t i = 0; i < layers.size(); ++i) layers[i].press(crossing[i]);
    crossing = crossing_faces(layers, tree);
  }
  for (std::size_t i = 0; i < layers.size(); ++i)
    laid[i] = without_faces(layers[i].laid, crushed == Crushed::left_out ? crossing[i] : std::set<int>());
  return laid;
}

void append_plies(Garment& shell, const Garment& plies) {
  if (plies.mesh.faces.empty()) return;
  append(shell.mesh, plies.mesh);
  for (const int ply : plies.panel_of_face)
    shell.panel_of_face.push_back(static_cast<int>(shell.panel_names.size()) + ply);
  shell.panel_names.insert(shell.panel_names.end(), plies.panel_names.begin(), plies.panel_names.end());
}

bool remove_plies(Garment& garment, const std::vector<Ply>& plies) {
  if (plies.empty()) return true;
  std::vector<std::string>& names = garment.panel_names;
  const auto is_ply = [&](const std::string& name) { return std::ranges::count(plies, name, &Ply::name) > 0; };
  const auto first_ply = std::ranges::find_if(names, is_ply);
  if (first_ply == names.begin() || !std::all_of(first_ply, names.end(), is_ply)) return false;
  names.erase(first_ply, names.end());
  Mesh& mesh = garment.mesh;
  const auto first_face =
      std::ranges::find_if(garment.panel_of_face, [&](int panel) { return panel >= std::ssize(names); });
  garment.panel_of_face.erase(first_face, garment.panel_of_face.end());
  mesh.faces.resize(garment.panel_of_face.size());
  if (mesh.flat.size() < mesh.faces.size()) return false;
  mesh.flat.resize(mesh.faces.size());
  int last_vertex = 0;
  for (const Triangle& face : mesh.faces) last_vertex = greater(last_vertex, std::ranges::max(face));
  mesh.points.resize(last_vertex + 1);
  return true;
}

}  // namespace toile
