// The parts of a variant's data that page/view.js, page/motion.js and page/frames.js read.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "stages/export/results.hpp"
#include "stages/review/fit.hpp"

namespace toile::review {

/// The meshes with their shadowing, cloth and maps, and the light. A still gets a light field from this many paths.
nlohmann::json view_data(const Results& results, const FitReport& fit, int paths);

/// How the simulated meshes move, and where on them each vertex of the last frame's `surfaces` rides. `body` is the
/// index of the surface that the camera follows, or -1.
nlohmann::json motion_data(const SceneLoader& loader, const std::vector<RenderSurface>& surfaces, int body, double fps);

/// For each of the job's cameras, its still or its sequence, made smaller.
nlohmann::json frame_data(const Results& results);

}  // namespace toile::review
