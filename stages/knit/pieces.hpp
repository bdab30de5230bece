// The sim stage's work for a job's [[knit]] pieces, and the files that it leaves.
#pragma once

#include "core/yarn/yarnwork.hpp"
#include "stages/sim/settings.hpp"
#include "stages/work/stage.hpp"

namespace toile {

/// Throws InputError for a file that cannot be read.
void check_knit_piece(const KnitPiece& piece);

/// Each piece meets the floor and `props`, but not the others.
void simulate_knits(const SimSettings& settings, const Mesh& props, const StageContext& stage);

struct SimulatedKnit {
  Yarnwork work;
  std::vector<std::optional<Vec3f>> colours;  ///< the pattern's own, for each of its yarns
};

/// Frame 0, and any frame of a piece that does not move, is the last state.
SimulatedKnit read_simulated_knit(const Path& folder, int piece, int frame);

/// In a file that gives no unit: the usual distance between yarns that touch.
double touching_distance(const Yarnwork& work);

}  // namespace toile
