// Colour correction from the frame's chart, by a matrix that keeps the paper white. Unless the print has been measured,
// it is only as true as the printer.
#pragma once

#include "core/colour_space.hpp"
#include "texturing/capture/lamp.hpp"

namespace toile {

/// Reflectances.
struct ChartColours {
  Vec3f paper;
  std::array<Vec3f, target::kPatches> patches;
};

/// 25 rows of L*, a* and b*: the paper, then the patches. At most 1 MB.
ChartColours parse_chart(std::string_view text, const Path& file);

class ColourCorrection {
 public:
  ColourCorrection(const std::vector<FrameColours>& seen, const std::optional<ChartColours>& measured);

  /// The paper's colour in a photograph: from the greys, where the paper itself is clipped.
  std::optional<Vec3f> white_of(const FrameColours& colours) const;
  Vec3f reflectance(Vec3f colour, Vec3f white) const {
    return matrix_(Vec3f{colour.x / white.x, colour.y / white.y, colour.z / white.z}) * paper_;
  }
  std::string finding() const;

 private:
  std::array<Vec3f, target::kPatches> patches_;  ///< as the camera saw them, over the paper
  ColourMatrix matrix_;
  Vec3f paper_;
  double error_ = 0;
};

}  // namespace toile
