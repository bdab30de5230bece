// Garments to and from the solver's one mesh.
#pragma once

#include "sim/model/scene.hpp"

namespace toile::sim {

/// A new vertex, as a mean of the old ones.
struct Parents {
  Triangle vertices;
  Vec3d weights;

  Vec3d blend(const std::vector<Vec3d>& old) const {
    return old[vertices[0]] * weights.x + old[vertices[1]] * weights.y + old[vertices[2]] * weights.z;
  }
};

class Wardrobe {
 public:
  /// `fabrics` has one for each panel of each garment.
  Wardrobe(const std::vector<Garment>& garments, const std::vector<std::vector<Fabric>>& fabrics,
           const SewingPlan& plan);

  /// Makes one vertex of each set that is stitched together by the end of `round`, at their mean, and drops the faces
  /// that this flattens.
  void weld(int round = 1 << 30);
  /// Cuts each edge of each garment into its number of `parts`. The sewn cloth keeps its shape exactly, so nothing can
  /// cross.
  std::vector<Parents> refine(const std::vector<int>& parts);

  std::vector<Garment> garments() const;
  const std::string& panel_name(int face) const { return panel_names_[scene.panel_of_face[face]]; }
  int garment_at(int vertex) const { return garment_of_vertex_[vertex]; }
  int garment_of(int face) const { return garment_of_panel_[scene.panel_of_face[face]]; }

  int garment_count() const { return static_cast<int>(garment_names_.size()); }

  /// The garments from `first` to `last` by themselves, with the colliders. Vertices count from `first`'s.
  Scene scene_of(int first, int last) const;
  /// The way back: sets as many vertices as are given, from that garment's first.
  void set_points(int first, const std::vector<Vec3d>& points);
  /// Of a list for all the vertices, one garment's part.
  std::vector<BoundaryCondition> part_for(int garment, const std::vector<BoundaryCondition>& all) const;

  Scene scene;
  std::vector<int> vertex_of;  ///< for each vertex of the garments as they were given

 private:
  int first_vertex(int garment) const;

  std::vector<std::string> garment_names_, panel_names_;
  std::vector<int> garment_of_panel_;
  std::vector<int> garment_of_vertex_;
};

/// Whether the edge's two faces lie apart on the flat pattern.
bool is_seam(const Scene& scene, const EdgeFaces& edge);

}  // namespace toile::sim
