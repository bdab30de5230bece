// From a folder of photographs to a packed BTF.
#pragma once

#include <optional>

#include "texturing/btf/packed.hpp"

namespace toile {

struct CaptureOptions {
  std::optional<double> width_mm;  ///< of what a photograph with no frame shows
  double ruler_mm = 100;           ///< the printed ruler's true length
  std::optional<double> ball_mm;
  Path chart;      ///< the printed colours as measured; empty for those that were sent to the printer
  int texels = 0;  ///< across a framed sample; 0 for what the photographs resolve
  int components = kDefaultComponents;
};

enum class CaptureKind { kManyViews, kOneView, kSingle };

/// One measured pair of directions.
struct Shot {
  std::string name;
  Vec3f view{0, 0, 1}, light{0, 0, 1};
  double reprojection_px = 0;
  double error = 0;  ///< of its prediction from all the others, in 8-bit sRGB steps
};

struct Capture {
  CaptureKind kind = CaptureKind::kSingle;
  PackedBtf btf;
  std::vector<Shot> shots;
  /// Some shots, by their place in `shots`, as they were photographed.
  std::vector<std::pair<int, Image>> examples;
  std::vector<std::string> findings, left_out;
};

/// Says which kind of folder it is. A file stands for a folder with only that photograph, or with that .lp file.
Capture capture_btf(const Path& folder, const CaptureOptions& options = {});

Capture capture_many_views(const std::vector<Path>& photographs, const CaptureOptions& options);
Capture capture_one_view(const Path& lp, const CaptureOptions& options);
Capture capture_single(const Path& file, const CaptureOptions& options);

/// Notes a photograph that is of no use, and warns of it.
void leave_out(Capture& capture, const std::string& name, const std::string& reason);

/// A texel's side, for a picture this many wide. Warns where the width is not known.
float texel_metres(std::optional<double> width_mm, int texels);

/// The coverage, the residuals, and photographs beside their re-renderings.
Image capture_sheet(const Capture& capture);

}  // namespace toile
