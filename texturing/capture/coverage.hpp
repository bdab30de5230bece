#pragma once

#include "texturing/capture/capture.hpp"

namespace toile {

/// In words, the parts of the hemisphere from which no shot is seen, or lit; empty if there are none.
std::string missing_directions(const std::vector<Shot>& shots, Vec3f Shot::*which);

/// The greatest angle from the normal, in degrees.
double lowest_angle(const std::vector<Shot>& shots, Vec3f Shot::*which);

}  // namespace toile
