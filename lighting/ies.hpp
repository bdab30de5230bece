// Measured luminaires, IES LM-63 of 1986 to 2019. Far-field data: it is wrong within about five times the lamp's size.
#pragma once

#include <vector>

#include "core/error.hpp"
#include "core/geometry/vec.hpp"

namespace toile {

struct Photometry {
  enum class Type { c = 1, b, a };

  Type type = Type::c;
  std::vector<float> vertical_deg, horizontal_deg;
  std::vector<float> candelas;  ///< for each horizontal angle, every vertical one; all multipliers applied
  Vec2f opening_m;              ///< along x and y; a round one as the square of the same area

  /// In the luminaire's frame: it points along -z, with the 0° plane at +x and the 90° plane at +y.
  /// Type A shines along +x.
  float candela(Vec3f direction) const;
};

Photometry read_ies(const Path& file);

}  // namespace toile
