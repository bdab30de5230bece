#include "texturing/capture/coverage.hpp"

#include <algorithm>

#include "core/io/text.hpp"

namespace toile {

std::string missing_directions(const std::vector<Shot>& shots, Vec3f Shot::*which) {
  const auto steep = static_cast<float>(std::cos(radians(30)));
  std::vector<std::string> missing;
  const auto require = [&](const std::string& name, const auto& holds) {
    if (std::ranges::none_of(shots, holds, which)) missing.push_back(name);
  };
  require("overhead", [&](Vec3f d) { return d.z > static_cast<float>(std::cos(radians(40))); });
  Vec2f side{1, 0};
  for (const char* name : {"the right", "the top", "the left", "the bottom"}) {
    require(name, [&](Vec3f d) { return d.z < steep && dot(normalized(Vec2f{d.x, d.y}), side) > 0.7F; });
    side = left_of(side);
  }
  return joined(missing);
}

double lowest_angle(const std::vector<Shot>& shots, Vec3f Shot::*which) {
  float least = 1;
  for (const Shot& shot : shots) least = lesser(least, (shot.*which).z);
  return degrees(std::acos(least));
}

}  // namespace toile
