// The tutorial's section 4.2: a vertex's place in a node's frame is linear in the places of the node's neighbours. Each
// vertex has such a law from each of several nodes, and blends them, so that no border between patches shows. The
// neighbours' places are reduced to their principal components, which keeps the laws small and the regression stable.
#pragma once

#include "sim/preview/coarse_cloth.hpp"

namespace toile::sim::preview {

inline constexpr int kModes = 7, kMostNeighbours = 8, kSigns = kMostNeighbours + 2;

/// What a node sees in its own frame: its skinned place, which way is up, and its neighbours.
struct Signs {
  Float4 seen[kSigns];
};
Signs signs_at(const CoarseCloth& cloth, int node);

/// From a node's signs to 1 and the scores of its modes, each of unit variance.
struct Modes {
  Signs mean;
  Float8 weight[kSigns][3];

  Float8 scores(const Signs& signs) const;
};

/// From one node's scores to a vertex's place in its frame.
struct WrinkleLaw {
  Vec3<Float8> weight;

  Float4 operator()(const Float8& scores) const {
    return total_of({weight.x * scores, weight.y * scores, weight.z * scores});
  }
};

struct Wrinkles {
  std::vector<Modes> modes;      ///< for each node
  std::vector<WrinkleLaw> laws;  ///< for each vertex, from each node of its blend
};

/// The nodes' frames and signs, in one frame of a motion.
struct CoarseState {
  std::vector<Frame> frames;
  std::vector<Signs> signs;
};

Wrinkles learn_wrinkles(std::span<const CoarseState> coarse, std::span<const std::vector<Vec3f>> fine,
                        const std::vector<Blend>& blends);

}  // namespace toile::sim::preview
