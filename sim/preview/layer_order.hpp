// Puts a preview's vertices outside the skin, and each garment under those that are worn over it. The outer garment is
// the one that is seen, so it is the inner one that gives way.
#pragma once

#include "sim/preview/drape.hpp"

namespace toile::sim::preview {

class LayerOrder {
 public:
  explicit LayerOrder(const Drape& drape);

  void restore(const Skin& skin, bool floor, std::vector<Float4>& points);

 private:
  /// A garment that has others under it.
  struct Cover {
    Surface surface;
    int first_vertex;
    std::vector<float> highest;  ///< that each vertex of those may stand above it
    std::vector<int> patches_under;
  };

  /// Calls `visit(vertex, foot)` for each vertex of these patches that is near the surface.
  template <class Visit>
  void for_feet(const Surface& surface, const std::vector<Float4>& points, const std::vector<int>& patches,
                const Visit& visit) const;
  /// Out of the skin, to the vertex's room less `spare`.
  void lift(const Skin& skin, const std::vector<int>& patches, float spare, std::vector<Float4>& points);
  /// Shares large moves with the neighbours, whose faces would be torn open. Gives the patches that had one.
  std::vector<int> spread_moves(const std::vector<int>& patches, std::vector<Float4>& points);
  void tuck_under(const Cover& cover, std::vector<Float4>& points);

  std::vector<std::vector<int>> patches_;
  std::vector<int> all_patches_;
  Graph sheet_;
  std::vector<Float4> rest_, moves_;
  std::vector<float> rooms_;
  std::vector<Cover> covers_;  ///< the outermost first
};

}  // namespace toile::sim::preview
