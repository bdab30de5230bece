// Inextensible rods with bending, twist and plasticity: §3.1 and §3.3 of Kaldor, James and Marschner 2010, "Efficient
// Yarn-based Cloth with Adaptive Contact Linearization". Frames are carried through time, and turn towards balance by
// one Jacobi sweep a step. Lengths are kept by one fast projection a step (Goldenthal et al. 2007).
#pragma once

#include "core/yarn/yarnwork.hpp"
#include "sim/yarn/packs.hpp"

namespace toile::sim::yarn {

/// A vector for each point, by coordinate.
struct Field {
  std::vector<float> x, y, z;

  explicit Field(std::size_t size = 0) : x(size), y(size), z(size) {}
  Vec3f at(int i) const { return {x[i], y[i], z[i]}; }
  void set(int i, Vec3f v) { x[i] = v.x, y[i] = v.y, z[i] = v.z; }
  Pack3 pack(int i) const { return {eight_floats(&x[i]), eight_floats(&y[i]), eight_floats(&z[i])}; }
  void put(int i, const Pack3& v) { put_eight(&x[i], v.x), put_eight(&y[i], v.y), put_eight(&z[i], v.z); }
};

/// SI units, but for the angles.
struct RodMaterial {
  float mass, bend, twist;  ///< of one point; N·m²
  float plastic = 0.5F;     ///< how far a bend may be from its rest shape before that gives way
  float most_plastic = 2.5F;
};

/// Each thread begins a pack, and has `kHalo` places on both sides that repeat a ring's points or an open thread's
/// ends.
class Rods {
 public:
  static constexpr int kHalo = 24;

  Rods(const Yarnwork& work, Vec3d origin, const RodMaterial& material);

  /// Adds the rod's own forces, `forces` and gravity to one thread's velocities, which then keep its lengths.
  void accelerate(int index, std::vector<Field>& forces, float step, float gravity);
  void fill_halo(const Thread& thread, Field& field, int width = kHalo) const;

  std::vector<Thread> threads;  ///< with `first` as it is here
  Field places, velocities;
  std::vector<float> is_real, lengths;  ///< 1 or 0; at rest, and 0 where there is no segment

 private:
  void lay_frames(const Thread& thread);
  void fill_halo(const Thread& thread, std::vector<float>& values, int width) const;
  void bend_and_twist(const Thread& thread, bool takes_set);
  void keep_lengths(const Thread& thread, float step);

  RodMaterial material_;
  Field frames_;                                  ///< the first material direction of each segment
  std::array<std::vector<float>, 4> rest_bends_;  ///< in the frames of the segments before and after each point
  std::vector<float> rest_twists_, hinges_;       ///< `hinges_` is one over the length that a point's bend stands for
};

}  // namespace toile::sim::yarn
