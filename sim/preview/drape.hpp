// What both previews read off the barrier solver's drape.
#pragma once

#include "sim/preview/preview.hpp"
#include "sim/preview/skin.hpp"

namespace toile::sim::preview {

/// What is kept between the cloth and the skin for each layer, where the drape had as much.
inline constexpr float kLayerGap = 0.003F;

struct Drape {
  explicit Drape(const Worn& given);

  int size() const { return static_cast<int>(points.size()); }
  int garments() const { return static_cast<int>(first_vertex.size()) - 1; }
  /// With its vertices counted from its first.
  Mesh garment(int index) const;

  const Worn& worn;
  Mesh body;
  Skin skin;
  Graph sheet;                    ///< the cloth's own edges
  std::vector<int> first_vertex;  ///< of each garment, and then the count

  // For each of the cloth's vertices.
  std::vector<Float4> points;
  std::vector<Float4> normals;  ///< away from the body
  std::vector<int> anchors;     ///< the nearest vertex of the skin
  std::vector<float> gaps;      ///< to the skin
  std::vector<float> rooms;     ///< what it needs of that, with the garments under it

  Patches patches;                        ///< of the cloth; the plies of a garment that lie on each other share theirs
  std::vector<std::vector<int>> members;  ///< of each patch
  std::vector<float> border_lengths;      ///< along the cloth, between the centres at each of the patches' borders
};

}  // namespace toile::sim::preview
