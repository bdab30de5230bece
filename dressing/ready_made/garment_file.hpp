// A garment that comes as a mesh, from CLO or a shop: read, brought to its body, and welded.
#pragma once

#include "core/error.hpp"
#include "core/makeup.hpp"
#include "dressing/body/standing.hpp"
#include "dressing/ready_made/weld.hpp"

namespace toile {

struct GarmentFile {
  Garment garment;
  double unit = 1;     ///< of the file, in metres
  double carried = 0;  ///< how far its middle went with the body, as that was stood on the floor
  Welded welded;
  std::vector<Ply> plies;  ///< that were taken out of a garment that crosses itself
};

/// `body` may be empty. `to_world` is what was done to the body's file, and is done to the garment too unless that
/// already lies on the standing body. Texture coordinates that cannot be a flat pattern in metres are dropped, with a
/// warning. The cloth may still cross itself.
GarmentFile read_garment_file(const Path& file, const Mesh& body, const ToWorld& to_world);

}  // namespace toile
