// A motion taken from a performer of other proportions lets the feet skate. Each footfall is found and held still by
// bending the leg, after Kovar, Schreiner and Gleicher 2002, "Footskate Cleanup for Motion Capture Editing".
#pragma once

#include "dressing/body/motion/rig.hpp"

namespace toile {

/// The poses have their travel. A foot that moves fast or far along the floor is taken to be meant to slide.
void plant_feet(std::vector<RigPose>& poses, double frame_seconds, const Rig& rig);

}  // namespace toile
