// A scene as flat arrays for the kernels. The cloth's vertices come first, ordered by where they start; then the rods',
// in their own order, the solids', and last the colliders'.
#pragma once

#include "sim/model/scene.hpp"

namespace toile::sim {

/// A vertex repels within at most this share of its thinnest face's height, or a flat surface would push on itself.
inline constexpr double kMaxGapPerHeight = 0.3;

struct RestFace {
  int vertex[3];
  Vec2f shape[3];  ///< the gradient of each corner's shape function in the flat pattern
  float area, mass;
  Vec2f stretch;  ///< weft, warp
  float shear;
  float buckling_strain;
  float buckled_share;  ///< of the stretch modulus, in compression
  float strain_limit, damping;
  int curves = -1;           ///< in the model's list, unless all three are straight
  float shear_friction = 0;  ///< half of 2HG
};

struct MembraneCurves {
  StressCurve weft, warp, shear;
};

/// A face of a fabric that has hysteresis in bending.
struct RestPlate {
  int hinge[3];       ///< -1 at a free edge
  float share[3];     ///< of each hinge's angle
  Vec3f sticking[3];  ///< the friction's stiffness in the three tilts, until it slips
  float yield;        ///< twice the energy at which it does
};

struct RestSegment {
  int vertex[2];
  float length, stiffness;
};

/// A rod's vertex between two edges.
struct RestJoint {
  int vertex[3];
  float length[2];
  float bend, twist;  ///< N·m for each radian
  float first_twist;
};

/// A rod's joints, in its order.
struct RestRod {
  int first_joint, joints, closed;
};

struct RestCell {
  int vertex[4];
  Vec3f shape[4];  ///< the gradient of each corner's shape function at rest
  float volume, mu, lambda, damping;
};

/// The moment on one hinge for each radian that another hinge of its faces is bent.
struct Coupling {
  int hinge = -1;
  float stiffness = 0;
};

struct RestHinge {
  int vertex[4];
  float stiffness = 0;
  float solved_stiffness = 0;  ///< stands for the couplings too, in Newton's matrix
  float angle = 0, damping = 0;
  float crushed = 0;  ///< the squared double area below which a wing counts as crushed
  Coupling coupled[4] = {};
};

/// What a hinge has of the plates beside it.
struct HingeFriction {
  int side[2] = {-1, -1};  ///< 3 · plate + edge
  float solved_stiffness = 0;
};

/// An element as one of its vertices sees it.
struct Incidence {
  int element;
  int corner;
  unsigned short slot[4];  ///< where each of the element's vertices stands in this vertex's matrix row
};

/// A stitch or cord as one of its ends sees it.
struct Link {
  int other, slot, round;
  float rest_length, stiffness;  ///< a stitch has no stiffness of its own
};

/// Lists by vertex: those of vertex i run from start[i] to start[i + 1].
template <class T>
struct ByVertex {
  std::vector<int> start;
  std::vector<T> items;
};

/// A point, edge or triangle.
struct Primitive {
  int vertex[3];
};

/// Each list is ordered so that any aligned run of 8, 64, 512... lies close together.
struct CollisionSurface {
  std::vector<Primitive> points, edges, faces;
};

/// What a vertex keeps clear round itself. Only pairs with a rod in them count it.
struct Core {
  float radius = 0;
  int rod = -1;
  float arc = 0, loop = 0;  ///< how far along its rod, and the rod's length if it is closed
  float frontal_area = 0;   ///< to the wind
};

struct Model {
  int cloth_vertices = 0;  ///< all that move freely, so those of rods and solids too
  int flesh_vertices = 0;
  std::vector<int> scene_vertex;  ///< for each of those
  std::vector<Vec3d> points;
  std::vector<int> mate;  ///< vertices that are to be sewn together share one
  std::vector<float> mass, friction;
  std::vector<float> reach;  ///< ĝ
  std::vector<RestFace> faces;
  std::vector<RestHinge> hinges;
  ByVertex<int> columns;
  ByVertex<Incidence> vertex_faces, vertex_hinges;
  ByVertex<Link> links;
  CollisionSurface cloth, colliders;
  std::vector<Core> cores;  ///< for every vertex, or for none where there are no rods
  int other_vertices = 0;   ///< of rods and solids
  std::vector<MembraneCurves> curves;
  std::vector<RestPlate> plates;
  std::vector<HingeFriction> hinge_friction;  ///< for each hinge, or for none
  std::vector<RestSegment> segments;
  std::vector<RestJoint> joints;
  std::vector<RestRod> rods;
  std::vector<RestCell> cells;
  ByVertex<Incidence> vertex_segments, vertex_joints, vertex_cells;
};

Model build_model(const Scene& scene);

}  // namespace toile::sim
