#include "render/yarn/sight.hpp"

namespace toile {

void YarnSight::add(const Viewpoint& view, int width, int height) {
  const double focal = height / (2 * std::tan(radians(view.vfov_deg) / 2));
  views_.push_back({view.eye, normalized(view.target - view.eye), focal, std::hypot(width, height) / (2 * focal)});
}

double YarnSight::pixels_per_metre(Vec3d point, double margin) const {
  double most = views_.empty() ? 1e9 : 0;
  for (const View& view : views_) {
    const double depth = dot(point - view.eye, view.ahead);
    if (depth > -margin && norm(cross(point - view.eye, view.ahead)) < depth * view.half_diagonal + margin)
      most = greater(most, view.focal / greater(depth, 0.01));
  }
  return most;
}

}  // namespace toile
