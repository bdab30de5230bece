// From images in scattered directions to a BTF on a regular set. Each new image is a weighted sum of the measured ones,
// in sRGB, by Gaussian process regression, whose kernel is tuned by leave-one-out error: Rasmussen and Williams 2006,
// "Gaussian Processes for Machine Learning", Eq. 2.25 and 5.12. A glint narrower than the gaps between them is lost.
#pragma once

#include "texturing/capture/capture.hpp"

namespace toile {

/// `source` has one view, and a light for each of `capture.shots`. Sets the BTF, the shots' errors and the examples.
void resample(const BtfSource& source, std::vector<Vec3f> views, std::vector<Vec3f> lights, int components,
              Capture& capture);

}  // namespace toile
