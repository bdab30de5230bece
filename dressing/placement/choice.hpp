#pragma once

#include <map>
#include <optional>
#include <string>

namespace toile {

/// Skirts belong to the trunk. Legs are told from it by their seams, so nobody has to name them.
enum class Region { unknown, trunk, arm, neck, head };

enum class Facing { unknown, front, back };

/// What the job says about one panel, in place of what would be worked out.
struct PanelChoice {
  Region region = Region::unknown;
  Facing facing = Facing::unknown;
  std::optional<int> side;       ///< 0 for the wearer's left, 1 for the right
  std::optional<double> up;      ///< the way up on the panel's face side, in radians counter-clockwise from +y
  std::optional<double> height;  ///< of its top above the floor
};

using PanelChoices = std::map<std::string, PanelChoice>;

}  // namespace toile
