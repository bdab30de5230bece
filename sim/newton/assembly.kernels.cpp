#include "sim/newton/assembly.hpp"

#include "sim/device/timer.hpp"
#include "sim/energy/air.hpp"
#include "sim/energy/links.hpp"
#include "sim/newton/contacts.hpp"
#include "sim/newton/rods_and_solids.hpp"
#include "sim/newton/yarn_friction.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

void evaluate_elements(State& state, const Iteration& iteration) {
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const auto bending_scale = static_cast<float>(iteration.settings.starch);
  const float per_second = iteration.settings.momentum ? 1 / iteration.seconds : 0;
  const MembraneCurves* curves = state.curves.data();
  const bool rough = iteration.settings.friction;
  const float* slipped = state.yarn_friction.slipped_shear.data();
  const Float4* expected = iteration.settings.momentum ? state.move.data() : nullptr;
  Float4* areas = state.face_areas.data();
  for_each(state.faces.size(), [=, faces = state.faces.data(), membranes = state.membranes.data()] TOILE_KERNEL(int i) {
    const RestFace& face = faces[i];
    const Deformation now = deformation_of(face, x);
    const float viscosity = face.damping * per_second;
    membranes[i] = Membrane(face, now, viscosity > 0 ? deformation_of(face, before) : now, viscosity, HessianKind::safe,
                            face.curves < 0 ? nullptr : curves + face.curves,
                            rough && face.shear_friction > 0 ? slipped + i : nullptr);
    if (expected != nullptr) membranes[i].anticipate(change_of(face, expected));
    areas[i] = packed(cross(unpacked(now.weft), unpacked(now.warp))) *
               std::copysign(face.area, cross(face.shape[1], face.shape[2]));
  });
  for_each(state.hinges.size(),
           [=, hinges = state.hinges.data(), bendings = state.bendings.data()] TOILE_KERNEL(int i) {
             bendings[i] = Bending(hinges[i], x, before, hinges[i].damping * per_second, bending_scale);
           });
  for_each(state.hinges.size(), [hinges = state.hinges.data(), bendings = state.bendings.data()] TOILE_KERNEL(int i) {
    bendings[i].find_moment(hinges[i], bendings);
  });
  if (rough) add_bending_friction(state);
}

/// Adds a face's energy to the row of one of its corners, and gives the gradient there.
template <class Energy>
TOILE_HD Float4 gather_face(const Energy& energy, const RestFace& face, const Incidence& at, Block3x3* row) {
  const Vec2f own = face.shape[at.corner];
  for (int k = 0; k < 3; ++k) row[at.slot[k]] += energy.hessian(own, face.shape[k]);
  return energy.gradient(own);
}

/// w·Hw of Eq. 9, for w from the face's centroid to its corners: how stiffly the cloth round it resists its growing.
TOILE_HD float stiffness_against_growth(const RestFace& face, const Vec3d* x, const MatrixView& matrix) {
  const Vec3d centroid = (x[face.vertex[0]] + x[face.vertex[1]] + x[face.vertex[2]]) / 3;
  float stiffness = 0;
  for (const int a : face.vertex) {
    for (const int b : face.vertex)
      stiffness += dot3(difference(x[a], centroid), *matrix.find(a, b) * difference(x[b], centroid));
  }
  return stiffness;
}

}  // namespace

void assemble_elasticity(State& state, const Iteration& iteration) {
  evaluate_elements(state, iteration);
  const MatrixView matrix = state.matrix.view();
  const Vec3d* x = state.x.data();
  const RestFace* faces = state.faces.data();
  const Membrane* membranes = state.membranes.data();
  const Bending* bendings = state.bendings.data();
  const ListsView<Incidence> vertex_faces = state.vertex_faces.view();
  const ListsView<Incidence> vertex_hinges = state.vertex_hinges.view();
  const ListsView<Link> links = state.links.view();
  const auto tension = static_cast<float>(iteration.settings.stitch_tension);
  const int round = iteration.settings.round;
  const auto stride = static_cast<float>(iteration.settings.stitch_stride);
  for_each(state.cloth_vertices, [=, force = state.force.data()] TOILE_KERNEL(int i) {
    Block3x3* row = &matrix.diagonal(i);
    const int length = matrix.start[i + 1] - matrix.start[i];
    for (int k = 1; k < length; ++k) row[k] = Block3x3{};
    Float4 gradient{};
    for (const Incidence& at : vertex_faces[i]) {
      const Membrane& membrane = membranes[at.element];
      const Vec2f* shape = faces[at.element].shape;
      const Vec2f own = shape[at.corner];
      const int next = at.corner == 2 ? 0 : at.corner + 1, last = 3 - next - at.corner;
      const Block3x3 to_next = membrane.hessian(own, shape[next]), to_last = membrane.hessian(own, shape[last]);
      gradient += membrane.gradient(own);
      row[at.slot[next]] += to_next;
      row[at.slot[last]] += to_last;
    }
    for (const Incidence& at : vertex_hinges[i]) {
      const Bending& bending = bendings[at.element];
      const int a = at.corner;
      const Block3x3 to[3] = {bending.hessian(a, a ^ 1), bending.hessian(a, a ^ 2), bending.hessian(a, a ^ 3)};
      gradient += bending.gradient(a);
      for (int k = 1; k < 4; ++k) row[at.slot[a ^ k]] += to[k - 1];
    }
    for (const Link& link : links[i]) {
      if (link.round > round) continue;
      const Float4 offset = difference(x[i], x[link.other]);
      const PointTerm term = link.stiffness > 0 ? cord(offset, link.rest_length, link.stiffness)
                                                : stitch(offset, tension, stride, HessianKind::safe);
      gradient += term.gradient;
      row[link.slot] += term.hessian * -1;
    }
    // None of these resists a translation.
    Block3x3 others{};
    for (int k = 1; k < length; ++k) others += row[k];
    row[0] = others * -1;
    force[i] = gradient * -1;
  });
  assemble_rods_and_solids(state, iteration);
}

void evaluate_strain_limits(State& state) {
  const MatrixView matrix = state.matrix.view();
  const Vec3d* x = state.x.data();
  const RestFace* faces = state.faces.data();
  const float* limit = state.strain_limit.data();
  const Membrane* membranes = state.membranes.data();
  for_each(state.faces.size(), [=, limits = state.limits.data(), near = state.near_limit.data()] TOILE_KERNEL(int i) {
    const RestFace& face = faces[i];
    const Deformation& f = membranes[i].deformation();
    const float gap = greater(limit[i] - largest_strain(f), 1e-5F);
    // From halfway to the limit (τ = ε̂, section 3.6): starting at zero strain would stiffen the fabric's own modulus.
    const float max_gap = limit[i] / 2;
    near[i] = gap < max_gap ? 1 : 0;
    if (gap < max_gap)
      limits[i] = StrainLimit(f, limit[i], max_gap,
                              dynamic_stiffness(face.mass, gap, stiffness_against_growth(face, x, matrix)));
  });
}

void assemble_dynamics(State& state, const Iteration& iteration) {
  const MatrixView matrix = state.matrix.view();
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const Float4* velocity = state.velocity.data();
  const Float4* mean_velocity = state.mean_velocity.data();
  const Float4* acceleration = state.mean_acceleration.data();
  const Float4* areas = state.face_areas.data();
  const Core* cores = state.broad.cores.size() > 0 ? state.broad.cores.data() : nullptr;
  const Float4* expected = state.move.data();
  const float* mass = state.mass.data();
  const RestFace* faces = state.faces.data();
  const StrainLimit* limits = state.limits.data();
  const int* near_limit = state.near_limit.data();
  const BoundaryCondition* conditions = state.tethers.size() > 0 ? state.tethers.data() : nullptr;
  const ListsView<Incidence> vertex_faces = state.vertex_faces.view();

  const StepSettings& settings = iteration.settings;
  const float h = iteration.seconds;
  const Integration time = integration_for(state, iteration);
  const float carried = settings.momentum ? time.implicit : 0;
  const auto dragged = static_cast<float>(1 + settings.drag_per_second * time.implicit);
  const Float4 fall = packed(settings.gravity.as<float>()) * square(time.implicit);
  const Float4 blown = packed(settings.wind.as<float>()) * h;
  const bool air = settings.air && settings.momentum;
  for_each(state.cloth_vertices, [=, force = state.force.data()] TOILE_KERNEL(int i) {
    Block3x3* row = &matrix.diagonal(i);
    const Float4 moved = difference(x[i], before[i]);
    const float inertia = mass[i] / square(time.implicit);
    const Float4 stepped = moved - mean_velocity[i] * time.coasting;
    PointTerm term{(stepped * dragged - (velocity[i] + acceleration[i] * time.coasting) * carried - fall) * inertia,
                   identity_times(inertia * dragged)};
    Float4 area{};
    for (const Incidence& at : vertex_faces[i]) {
      area += areas[at.element];
      if (near_limit[at.element] == 0) continue;
      const RestFace& face = faces[at.element];
      term.gradient += gather_face(limits[at.element], face, at, row);
      term.hessian += above_rounding(limits[at.element].hessian(face.shape[at.corner], face.shape[at.corner])) * 3;
    }
    if (air) {
      const Float4 through_air = moved + expected[i] - blown;
      // A rod is taken to face the wind however it lies.
      const bool is_rod = cores != nullptr && cores[i].rod >= 0;
      term += air_drag(packed(normalized(unpacked(is_rod ? through_air : area))),
                       is_rod ? cores[i].frontal_area : norm(unpacked(area)) / 3, moved - blown, through_air, h);
    }
    if (conditions != nullptr) term += boundary_spring(difference(x[i], conditions[i].point), conditions[i]);
    row[0] += term.hessian;
    force[i] -= term.gradient;
  });
}

void assemble_system(State& state, const Iteration& iteration) {
  {
    const DeviceTimer timer(state.statistics.collision_seconds);
    find_contacts(state, iteration);
    plan_colliders(state, iteration);
#ifdef TOILE_SIMD
    state.collider_push = state.longest_push.fetch(0);
#endif
  }
  const DeviceTimer timer(state.statistics.assembly_seconds);
  assemble_elasticity(state, iteration);
  evaluate_strain_limits(state);
  evaluate_contacts(state, iteration);
  assemble_dynamics(state, iteration);
  assemble_contacts(state);
}

}  // namespace toile::sim::inline TOILE_BACKEND
