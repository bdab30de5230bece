// Mesh files of every format but OBJ go through Assimp. Coordinates stay in the file's own unit and axes.
// Morph targets are not animated, and every animation curve is taken as linear between its keys.
#pragma once

#include <memory>

#include "core/error.hpp"
#include "core/geometry/mesh.hpp"
#include "core/geometry/rotation.hpp"

namespace toile {

/// OBJ, PLY, STL, glTF or FBX: all its meshes as one, and a skinned one in its bind pose. Only OBJ gives attributes.
Mesh read_mesh(const Path& file);

struct Joint {
  std::string name;
  int parent = -1;  ///< comes before its children
};

/// In the scene's frame, not the parent's.
struct JointPose {
  Vec3d position;
  Rotation rotation;
};

/// A glTF or FBX scene with one of its animations. `weight` blends from the bind pose, at 0, to the animated one.
class AnimatedScene {
 public:
  /// An empty `clip` names the longest animation.
  AnimatedScene(const Path& file, const std::string& clip);

  double seconds() const;
  const std::vector<Joint>& joints() const;
  std::vector<JointPose> joints_at(double time, double weight) const;
  /// In the order of `read_mesh`.
  std::vector<Vec3d> points_at(double time, double weight) const;

  struct Data;

 private:
  std::shared_ptr<const Data> data_;
};

}  // namespace toile
