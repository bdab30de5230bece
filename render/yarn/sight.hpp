// Where the cameras see stitches large enough to be worth tracing as yarn.
#pragma once

#include "render/scene/camera.hpp"

namespace toile {

class YarnSight {
 public:
  /// With no views, it sees everything close up.
  void add(const Viewpoint& view, int width, int height);

  /// The most pixels that a metre at this point has in any picture; 0 if it is more than `margin` outside them all.
  double pixels_per_metre(Vec3d point, double margin) const;

 private:
  struct View {
    Vec3d eye, ahead;
    double focal, half_diagonal;  ///< in pixels, and as a tangent
  };
  std::vector<View> views_;
};

}  // namespace toile
