#pragma once

#include "dressing/body/motion/motion.hpp"
#include "dressing/body/source.hpp"
#include "stages/job/table.hpp"

namespace toile {

/// The keys of [body] that say who is dressed. `mesh` stands in where that key is absent.
BodySource read_body_source(const Table& job, const Path& mesh = {});

/// As `Table::path`. A .gltf file keeps its geometry beside it, which must count towards the fingerprint too.
std::optional<Path> mesh_path(const Table& table, std::string_view key);

/// The keys of [body] that say how the body moves.
MotionSource read_motion_source(const Table& job);

}  // namespace toile
