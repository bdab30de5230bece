// A moving mesh that tells how far above it a point is. It looks only at vertices and their normals, so it is smooth
// and quick, but takes no notice of what is sharper than the mesh's edges are long.
#pragma once

#include <optional>
#include <span>

#include "sim/contact/box_tree.hpp"
#include "sim/preview/frame.hpp"

namespace toile::sim::preview {

struct Foot {
  Float4 normal;
  int vertex;    ///< the nearest
  float height;  ///< negative under the surface
};

class Surface {
 public:
  Surface(const std::vector<Vec3d>& points, const std::vector<Triangle>& faces);

  /// Its vertices go in straight lines from where they were.
  void move_to(std::span<const Float4> points);
  /// With no way there.
  void place_at(std::span<const Float4> points);
  /// Forgets the way, so that it is found only where it has got to.
  void stop();
  /// For a vertex whose faces are wound inwards, as a lapel's are.
  void reverse(int vertex) { sense_[vertex] = -sense_[vertex]; }

  /// Sets `leaves` to the parts of the surface that a box comes near.
  void gather(const Trajectory& low, const Trajectory& high, float margin, std::vector<int>& leaves) const;
  /// Among those parts, when they have gone `share` of their way; nothing if no vertex is within `radius`.
  std::optional<Foot> foot(std::span<const int> leaves, Float4 point, float radius, float share = 1) const;

  int size() const { return static_cast<int>(paths_.size()); }
  const Trajectory& path(int vertex) const { return paths_[vertex]; }
  Float4 normal(int vertex) const { return normals_[vertex]; }
  bool is_on_border(int vertex) const { return on_border_[vertex]; }
  float longest_usual_edge() const { return edge_; }

 private:
  void refit();

  std::vector<Trajectory> paths_;
  std::vector<Float4> normals_;
  std::vector<float> sense_;
  ByVertex<Edge> wedges_;  ///< the far side of each of a vertex's faces
  std::vector<bool> on_border_;
  float edge_ = 0;
  BoxTree tree_;
};

std::vector<Float4> as_packed(std::span<const Vec3d> points);

}  // namespace toile::sim::preview
