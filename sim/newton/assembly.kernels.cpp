#include "sim/newton/assembly.hpp"

#include "core/progress.hpp"
#include "sim/energy/air.hpp"
#include "sim/energy/links.hpp"
#include "sim/newton/contacts.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

void evaluate_elements(State& state, const Iteration& iteration) {
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const auto bending_scale = static_cast<float>(iteration.settings.starch);
  const float per_second = iteration.settings.momentum ? 1 / iteration.seconds : 0;
  for_each(state.faces.size(), [=, faces = state.faces.data(), membranes = state.membranes.data()] TOILE_KERNEL(int i) {
    const RestFace& face = faces[i];
    const Deformation now = deformation_of(face, x);
    const float viscosity = face.damping * per_second;
    membranes[i] =
        Membrane(face, now, viscosity > 0 ? deformation_of(face, before) : now, viscosity, HessianKind::safe);
  });
  for_each(state.hinges.size(),
           [=, hinges = state.hinges.data(), bendings = state.bendings.data()] TOILE_KERNEL(int i) {
             bendings[i] = Bending(hinges[i], x, before, hinges[i].damping * per_second, bending_scale);
           });
  for_each(state.hinges.size(), [hinges = state.hinges.data(), bendings = state.bendings.data()] TOILE_KERNEL(int i) {
    bendings[i].find_moment(hinges[i], bendings);
  });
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
    for (int k = 0; k < matrix.start[i + 1] - matrix.start[i]; ++k) row[k] = Block3x3{};
    Float4 gradient{};
    for (const Incidence& at : vertex_faces[i])
      gradient += gather_face(membranes[at.element], faces[at.element], at, row);
    for (const Incidence& at : vertex_hinges[i]) {
      const Bending& bending = bendings[at.element];
      for (int k = 0; k < 4; ++k) row[at.slot[k]] += bending.hessian(at.corner, k);
      gradient += bending.gradient(at.corner);
    }
    for (const Link& link : links[i]) {
      if (link.round > round) continue;
      const Float4 offset = difference(x[i], x[link.other]);
      const PointTerm term = link.stiffness > 0 ? cord(offset, link.rest_length, link.stiffness)
                                                : stitch(offset, tension, stride, HessianKind::safe);
      gradient += term.gradient;
      row[0] += term.hessian;
      row[link.slot] += term.hessian * -1;
    }
    force[i] = gradient * -1;
  });
}

void evaluate_strain_limits(State& state) {
  const MatrixView matrix = state.matrix.view();
  const Vec3d* x = state.x.data();
  const RestFace* faces = state.faces.data();
  const float* limit = state.strain_limit.data();
  for_each(state.faces.size(), [=, limits = state.limits.data(), near = state.near_limit.data()] TOILE_KERNEL(int i) {
    const RestFace& face = faces[i];
    const Deformation f = deformation_of(face, x);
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
  const Float4* expected = state.move.data();
  const float* mass = state.mass.data();
  const RestFace* faces = state.faces.data();
  const StrainLimit* limits = state.limits.data();
  const int* near_limit = state.near_limit.data();
  const BoundaryCondition* conditions = state.tethers.size() > 0 ? state.tethers.data() : nullptr;
  const ListsView<Incidence> vertex_faces = state.vertex_faces.view();

  const StepSettings& settings = iteration.settings;
  const float h = iteration.seconds;
  const float carried = settings.momentum ? h : 0;
  const auto dragged = static_cast<float>(1 + settings.drag_per_second * h);
  const Float4 fall = packed(settings.gravity.as<float>()) * square(h);
  const Float4 blown = packed(settings.wind.as<float>()) * h;
  const bool air = settings.air && settings.momentum;
  for_each(state.cloth_vertices, [=, force = state.force.data()] TOILE_KERNEL(int i) {
    Block3x3* row = &matrix.diagonal(i);
    const Float4 moved = difference(x[i], before[i]);
    const float inertia = mass[i] / square(h);
    PointTerm term{(moved * dragged - velocity[i] * carried - fall) * inertia, identity_times(inertia * dragged)};
    Vec3d area;
    for (const Incidence& at : vertex_faces[i]) {
      const RestFace& face = faces[at.element];
      if (near_limit[at.element] != 0) {
        term.gradient += gather_face(limits[at.element], face, at, row);
        term.hessian += above_rounding(limits[at.element].hessian(face.shape[at.corner], face.shape[at.corner])) * 3;
      }
      if (air) area += cross(x[face.vertex[1]] - x[face.vertex[0]], x[face.vertex[2]] - x[face.vertex[0]]);
    }
    if (air)
      term +=
          air_drag(packed(normalized(area).as<float>()), norm(area) / 6, moved - blown, moved + expected[i] - blown, h);
    if (conditions != nullptr) term += boundary_spring(difference(x[i], conditions[i].point), conditions[i]);
    row[0] += term.hessian;
    force[i] -= term.gradient;
  });
}

void assemble_system(State& state, const Iteration& iteration) {
  {
    const ScopedTimer timer(state.statistics.collision_seconds);
    find_contacts(state, iteration);
    plan_colliders(state, iteration);
  }
  const ScopedTimer timer(state.statistics.assembly_seconds);
  assemble_elasticity(state, iteration);
  evaluate_strain_limits(state);
  evaluate_contacts(state, iteration);
  assemble_dynamics(state, iteration);
  assemble_contacts(state);
}

}  // namespace toile::sim::inline TOILE_BACKEND
