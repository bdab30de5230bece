#include "sim/newton/yarn_friction.hpp"

#include <algorithm>

namespace toile::sim::inline TOILE_BACKEND {
namespace {

TOILE_HD Vec3f tilts_of(const RestPlate& plate, const Bending* bendings) {
  Vec3f tilts;
  for (int k = 0; k < 3; ++k) tilts[k] = plate.hinge[k] < 0 ? 0 : plate.share[k] * bendings[plate.hinge[k]].angle();
  return tilts;
}

bool has_shear_friction(const Model& model) {
  return std::any_of(model.faces.begin(), model.faces.end(),
                     [](const RestFace& face) { return face.shear_friction > 0; });
}

}  // namespace

YarnFriction::YarnFriction(const Model& model)
    : plates(model.plates),
      hinges(model.hinge_friction),
      slipped_tilts(plates.size()),
      moments(plates.size()),
      slipped_shear(has_shear_friction(model) ? static_cast<int>(model.faces.size()) : 0) {}

void add_bending_friction(State& state) {
  YarnFriction& friction = state.yarn_friction;
  if (friction.plates.size() == 0) return;
  const RestPlate* plates = friction.plates.data();
  Vec3f* moments = friction.moments.data();
  Bending* bendings = state.bendings.data();
  for_each(friction.plates.size(), [=, slipped = friction.slipped_tilts.data()] TOILE_KERNEL(int i) {
    moments[i] = plate_friction(plates[i], tilts_of(plates[i], bendings) - slipped[i]).moments;
  });
  for_each(friction.hinges.size(), [=, hinges = friction.hinges.data()] TOILE_KERNEL(int i) {
    float moment = 0;
    for (const int side : hinges[i].side)
      moment += side < 0 ? 0 : plates[side / 3].share[side % 3] * moments[side / 3][side % 3];
    bendings[i].add_friction(moment, hinges[i].solved_stiffness);
  });
}

void let_yarns_slip(State& state, bool held) {
  YarnFriction& friction = state.yarn_friction;
  const Vec3d* x = state.x.data();
  if (friction.slipped_shear.size() > 0) {
    for_each(state.faces.size(),
             [=, faces = state.faces.data(), slipped = friction.slipped_shear.data()] TOILE_KERNEL(int i) {
               const Deformation f = deformation_of(faces[i], x);
               const float shear = dot3(f.weft, f.warp);
               slipped[i] = held ? shear - held_shear(shear - slipped[i]) : shear;
             });
  }
  if (friction.plates.size() == 0) return;
  Bending* bendings = state.bendings.data();
  for_each(state.hinges.size(),
           [=, hinges = state.hinges.data()] TOILE_KERNEL(int i) { bendings[i] = Bending(hinges[i], x, x, 0); });
  for_each(friction.plates.size(),
           [=, plates = friction.plates.data(), slipped = friction.slipped_tilts.data()] TOILE_KERNEL(int i) {
             const Vec3f tilts = tilts_of(plates[i], bendings);
             slipped[i] = held ? tilts - plate_friction(plates[i], tilts - slipped[i]).held : tilts;
           });
}

}  // namespace toile::sim::inline TOILE_BACKEND
