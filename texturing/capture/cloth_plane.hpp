// The cloth lies under the frame, not in its plane, so an oblique view shows it shifted. Its own plane is the one on
// which the views' weaves agree best: a plane sweep (Collins 1996), then a fit to the heights of nine tiles.
#pragma once

#include "texturing/capture/cameras.hpp"

namespace toile {

/// A photograph's weave, without its lighting, on the plane of the markers.
struct WindowView {
  Vec3d eye;
  std::vector<std::int8_t> weave;
};

WindowView window_view(const Photograph& photograph, const PosedCamera& camera);

/// Nothing for a cloth with no texture to go by.
std::optional<ClothPlane> find_cloth_plane(const std::vector<const WindowView*>& views);

}  // namespace toile
