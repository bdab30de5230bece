// Parts and landmarks from the shape alone. The arms must be clear of the trunk below the armpits; thighs may touch.
#pragma once

#include <optional>

#include "core/error.hpp"
#include "dressing/body/body.hpp"
#include "dressing/body/section.hpp"

namespace toile {

/// `mesh` is closed and in the world frame. `file` is for errors.
/// A `waist_height` above 0 is taken as known: not every trunk is narrowest where its owner wears a belt.
Body find_landmarks(Mesh mesh, const Path& file, double waist_height = 0);

/// The height of the least girth between hips and ribs; none for a trunk that only widens or only narrows there.
std::optional<double> narrowest_waist(const Body& body);

/// Through the side neck points, and lower in front, as a round neckline lies.
Plane neck_base_plane(const Landmarks& landmarks);

}  // namespace toile
