// What happens to yarn block by block, at the end of a step: nonrigid damping (Kaldor, James and Marschner 2010, §3.3),
// contact with the floor and props, and the move itself.
#pragma once

#include <optional>

#include "core/geometry/triangle_tree.hpp"
#include "sim/yarn/rods.hpp"

namespace toile::sim::yarn {

struct Surroundings {
  Mesh props;
  std::optional<float> floor;  ///< its height
  float friction, radius;
};

class Blocks {
 public:
  /// Blocks are cubes of this `size` in the yarn as it lies now.
  Blocks(Rods& rods, Surroundings surroundings, float size);

  int count() const { return static_cast<int>(packs_.size()); }
  void finish_step(int block, float step);

 private:
  void damp(const std::vector<int>& packs, float step);
  void look_for_props(int first);

  Rods& rods_;
  Surroundings around_;
  std::optional<TriangleTree> tree_;
  std::vector<std::vector<int>> packs_;  ///< each block's, by their first points
  /// The plane of the prop that is nearest each point, and how far each pack may go before it looks again.
  Field normals_;
  std::vector<float> offsets_, leeway_;
};

}  // namespace toile::sim::yarn
