#pragma once

#include <optional>

#include "core/error.hpp"
#include "dressing/body/body.hpp"
#include "dressing/body/measurements.hpp"

namespace toile {

/// How a mesh file's coordinates are meant. Whatever is absent is found from the shape.
struct MeshFrame {
  std::optional<double> metres_per_unit;
  std::optional<double> height;  ///< metres; scales a mesh that has no true unit
  std::optional<Vec3d> up, facing;
};

/// Names of a mesh file's objects, groups or materials, or parts of such names. The rest is judged by its shape.
struct PieceChoice {
  std::vector<std::string> keep, set_aside;
};

/// A mesh or else a mannequin, which is the standard one if nothing is given.
struct BodySource {
  Path mesh;
  MeshFrame frame;
  Path measurements;
  Measurements numbers;  ///< overrule the file's
  Path job;              ///< named in errors about `numbers`
  PieceChoice pieces;
};

/// A closed mesh in the world frame, of at most 60,000 triangles, keeps its vertices and faces as they are.
Body make_body(const BodySource& source);

}  // namespace toile
