// The body drawn in towards its skeleton, with straight limbs and hands and feet drawn out to poles. Garments are sewn
// round this, where armpits and crotch are wide open, and the body then grows back inside them. It may cross itself.
#pragma once

#include "dressing/body/body.hpp"
#include "dressing/placement/proxy.hpp"

namespace toile::placement {

struct ThinBody {
  Mesh mesh;  ///< with the body's own vertices and faces
  Landmarks landmarks;
  Axis trunk, neck;
  std::array<Axis, 2> arms, legs;
};

struct DressingStance {
  bool legs_apart = false;   ///< else they are drawn together, out of a skirt's way
  double sleeve_length = 0;  ///< the arms' poles reach past this, and no further, where they would catch in a skirt
  bool as_posed = false;     ///< leaves every bone where it is, for a garment that is already on
  bool arms_raised = false;  ///< out of the way of a skirt that stands out while it is sewn
};

ThinBody thinned(const Body& body, const DressingStance& stance);

}  // namespace toile::placement
