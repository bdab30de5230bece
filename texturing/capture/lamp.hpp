// Where the lamp was, from its glints on the frame's balls, and how much of its light reached each place.
#pragma once

#include "texturing/capture/cameras.hpp"
#include "texturing/capture/target.hpp"

namespace toile {

struct FoundLamp {
  Vec3d direction;
  double nearness = 0;  ///< one over its distance

  /// By the inverse square and the cosine, as a share of that at the window's centre.
  double irradiance(Vec2d place) const { return std::pow(norm(direction - Vec3d{place.x, place.y, 0} * nearness), -3); }
};

/// Nothing unless two balls agree.
std::optional<FoundLamp> find_lamp(const Photograph& photograph, const PosedCamera& camera, double ball_radius);

/// The frame's paper and chart in one photograph, as if evenly lit. What is clipped or out of sight is absent.
struct FrameColours {
  std::optional<Vec3f> white;
  Vec2d tilt;  ///< of the logarithm of the light: what the beam and the lens add to the lamp's fall-off
  std::array<std::optional<Vec3f>, target::kPatches> patches;

  double evenness(const FoundLamp& lamp, Vec2d place) const {
    return lamp.irradiance(place) * std::exp(dot(tilt, place));
  }
};

FrameColours read_frame_colours(const Photograph& photograph, const PosedCamera& camera, const FoundLamp& lamp);

}  // namespace toile
