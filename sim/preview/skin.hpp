// The body as the previews know it. Its joints are patches of skin, each with the rigid motion that fits it best, so
// that any moving mesh will do, with a skeleton or without.
#pragma once

#include "sim/preview/patches.hpp"
#include "sim/preview/surface.hpp"

namespace toile::sim::preview {

class Skin {
 public:
  explicit Skin(const Mesh& body);

  /// Points past the body's own are ignored.
  void move_to(std::span<const Float4> points);

  /// Along the skin; infinite from kFarOnSkin.
  float between(int joint, int other) const { return between_[joint * joints.size() + other]; }
  static constexpr float kFarOnSkin = 0.6F;

  Surface surface;
  Patches patches;
  std::vector<Frame> joints;  ///< from the pose in which it was made

 private:
  struct Sample {
    Float4 offset;  ///< from the middle of the joint's samples, in that pose
    int vertex;
  };

  std::vector<std::vector<Sample>> samples_;
  std::vector<Float4> middles_;
  std::vector<float> between_;
};

}  // namespace toile::sim::preview
