#include "sim/garment/pins.hpp"

#include <algorithm>

#include "sim/garment/putting_on.hpp"

namespace toile::sim {

Vec3d RigidMotion::carry(const Vec3d& point, const Vec3d& centre, double time) const {
  if (!moves()) return point;
  time = std::clamp(time, 0.0, until);
  return centre + rotated(point - centre, normalized(spin), norm(spin) * time) + velocity * time;
}

void hold(const Pin& pin, std::span<const int> vertices, const std::vector<Vec3d>& began, double time,
          const std::string& owner, std::vector<BoundaryCondition>& conditions) {
  constexpr float kPinStiffness = 1e4F;
  std::vector<int> held;
  std::ranges::copy_if(vertices, std::back_inserter(held), [&](int vertex) {
    return greater(lesser(began[vertex], pin.box.high), pin.box.low) == began[vertex];
  });
  if (held.empty())
    throw Unwearable("a pin's box holds no vertex of " + owner, "move or widen the box", {pin.box.low, pin.box.high});
  Bounds<Vec3d> bounds;
  for (const int vertex : held) bounds.add(began[vertex]);
  const bool is_moving = time > 0 && time <= pin.motion.until + 1e-9;
  for (const int vertex : held) {
    conditions[vertex] = {.point = pin.motion.carry(began[vertex], bounds.centre(), time),
                          .stiffness = kPinStiffness,
                          .kind = BoundaryCondition::at_point,
                          .spin = is_moving ? pin.motion.spin.as<float>() : Vec3f()};
  }
}

}  // namespace toile::sim
