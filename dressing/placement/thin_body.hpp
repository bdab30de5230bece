// The body drawn in towards its skeleton, with straight limbs and hands and feet drawn out to poles. Garments are sewn
// round this, where armpits and crotch are wide open, and the body then grows back inside them. It may cross itself.
#pragma once

#include "dressing/body/body.hpp"
#include "dressing/placement/proxy.hpp"

namespace toile {

struct ThinBody {
  Mesh mesh;  ///< with the body's own vertices and faces
  Landmarks landmarks;
  Axis trunk, neck;
  std::array<Axis, 2> arms, legs;
};

ThinBody thinned(const Body& body);

}  // namespace toile
