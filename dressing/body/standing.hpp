// Finds a body mesh's unit, up axis and facing from its shape.
#pragma once

#include "dressing/body/source.hpp"

namespace toile {

/// From a file's coordinates to the world frame.
struct ToWorld {
  Vec3d left{1, 0, 0}, up{0, 1, 0}, front{0, 0, 1};
  double scale = 1;
  Vec3d shift;

  Vec3d turned(Vec3d v) const { return {dot(v, left), dot(v, up), dot(v, front)}; }
  Vec3d operator()(Vec3d point) const { return turned(point) * scale + shift; }
};

/// The axis along which a mesh has two legs below and a narrow head above; nothing for a part of a body, or a garment.
std::optional<Vec3d> up_of_figure(const Mesh& mesh);

/// The body must stand along one of the file's axes, but may face any way. `file` is for errors.
ToWorld find_standing_frame(const Mesh& mesh, const MeshFrame& given, const Path& file);

}  // namespace toile
