#pragma once

#include <vector>

#include "lighting/environment.hpp"
#include "lighting/rig.hpp"
#include "render/scene/surface.hpp"
#include "render/scene/tracer.hpp"

namespace toile {

/// The endless plane y = 0. It lights the subject from below, and the camera sees only the shadows on it.
struct Floor {
  bool present = true;
  Vec3f albedo{0.6F, 0.6F, 0.6F};
};

struct Lights {
  Lights(const LightRig& rig, const Floor& ground);

  /// The environment's turn for a camera that lies in this direction from its subject.
  YawRotation turn_for(Vec3f towards_camera) const;

  /// What an incident-light meter at `point` reads: the radiance of a white card facing the front, with nothing in
  /// the way. It does not depend on the garment or the view, so it holds exposure and colour across a catalog.
  Vec3f white_card(Vec3f point) const { return white_card(point, {0, 0, 1}); }
  Vec3f white_card(Vec3f point, Vec3f facing) const;

  Environment environment;
  std::vector<Lamp> lamps;
  Floor floor;
  double rotation;
  bool follows_camera;
};

struct RenderScene {
  explicit RenderScene(std::vector<RenderSurface> all);

  std::vector<RenderSurface> surfaces;
  Tracer tracer;
  int garments = 0;
  bool has_glass = false;
};

}  // namespace toile
