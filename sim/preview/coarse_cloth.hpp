// The mass-spring system of both previews, with a node for each patch. It is stepped by XPBD in small steps (Macklin
// et al. 2019, "Small Steps in Physics Simulation"), where the tutorial has implicit Euler.
#pragma once

#include <cstdint>

#include "sim/model/stepper.hpp"
#include "sim/preview/skin.hpp"

namespace toile::sim::preview {

/// The tutorial's three layers: what follows the skin, what stays within a hull round the place that would follow it,
/// and what is held only by its neighbours.
enum class Region : std::int32_t { clinging, loose, floating };

struct Node {
  Float4 rest;                ///< in the drape
  Block3x3 facing;            ///< the mean of n nᵀ over its patch, whose folds catch the air from the side too
  Float4 on_joint[kBlended];  ///< its skinned place, as each of its joints carries it
  Float4 hull;                ///< an ellipsoid's radii round that place, which turns with the first joint
  Float4 outwards;            ///< the normal of the skin under it, which does too
  float backstop;             ///< how far it may go from that place against this normal, and so round its limb
  Blend joints;
  Region region;
  float mass, area, friction;
  float clearance;  ///< from the skin
  float bending;    ///< how stiffly it keeps its place among its neighbours, per unit of mass
};

/// Pulls or pushes towards `rest`, and stops at `longest`.
struct Spring {
  Edge ends;
  float rest, longest;
  float stiffness;  ///< per unit of mass, 1/s²
};

struct CoarseMesh {
  std::vector<Node> nodes;
  std::vector<Spring> springs;  ///< between neighbours
};

Float4 skinned_place(const Node& node, const std::vector<Frame>& joints);

class CoarseCloth {
 public:
  explicit CoarseCloth(CoarseMesh mesh);

  /// The skin has just made this step's move.
  void step(const Skin& skin, const StepSettings& settings);
  /// Takes the nodes' present places for their rest, from which their frames turn.
  void rest_here();

  const CoarseMesh& mesh() const { return mesh_; }
  const std::vector<int>& neighbours(int node) const { return neighbours_[node]; }
  /// Each has its origin at the node, and turns as its neighbours do.
  const std::vector<Frame>& frames() const { return frames_; }
  /// The same with the neighbours' stretch, which is then no rigid motion.
  Frame stretched_frame(int node) const { return {stretches_[node], x_[node]}; }
  Float4 place(int node) const { return places_[node].to; }

 private:
  /// The skin's plane under a node.
  struct Touch {
    Float4 normal, point, velocity;
    int node;
  };

  /// A node's offset from a weighted mean of its neighbours, which no stretch in their plane changes.
  struct Bend {
    Float4 rest;
    int node, first_weight;
    float lightness;
  };

  void find_rest_shape();
  void unbend(float seconds);
  void find_touches(const Skin& skin, float share, float seconds);
  void feel_air_and_neighbours(const StepSettings& settings, float seconds);
  void substep(const Skin& skin, const StepSettings& settings, float share, float seconds);
  void turn_frames(const Skin& skin);

  CoarseMesh mesh_;
  std::vector<std::vector<int>> neighbours_, leaves_;
  std::vector<int> free_;
  std::vector<Spring> springs_;  ///< those that have a free end
  std::vector<Float4> x_, before_, velocity_;
  std::vector<float> inverse_mass_;
  std::vector<Trajectory> places_;
  std::vector<Touch> touches_;
  std::vector<Frame> frames_;
  std::vector<Block3x3> spreads_, inverse_spreads_, stretches_;  ///< a spread is Σ r rᵀ over the neighbours at rest
  std::vector<Bend> bends_;
  std::vector<float> weights_;
};

}  // namespace toile::sim::preview
