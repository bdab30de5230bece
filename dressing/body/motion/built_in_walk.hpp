// A walk made of formulas, for a preview to learn from. Its stride, pace, swing and heading keep changing, so that
// what is learned holds for other people's walks. The angles follow normal gait (Winter 1991, "The Biomechanics and
// Motor Control of Human Gait").
#pragma once

#include "dressing/body/motion/retarget.hpp"

namespace toile {

Retargeted built_in_walk(const Rig& rig);

}  // namespace toile
