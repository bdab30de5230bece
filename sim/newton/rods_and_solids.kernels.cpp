#include "sim/newton/rods_and_solids.hpp"

#include "sim/energy/rod.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

std::vector<float> first_twists(const Model& model) {
  std::vector<float> twists;
  for (const RestJoint& joint : model.joints) twists.push_back(joint.first_twist);
  return twists;
}

/// One rod's joints, with each one's twist in `torque`, which `spread` then replaces.
struct RodTwist {
  const RestJoint* joints;
  float* torque;
  int count;
  bool closed;
  const BoundaryCondition* conditions;  ///< or null
  const Vec3d* x;
  float seconds;

  /// Of the edge before a joint, or after it.
  TOILE_HD bool is_held(int joint, int side) const {
    const int* ends = joints[joint % count].vertex + side;
    return conditions != nullptr && conditions[ends[0]].kind == BoundaryCondition::at_point &&
           conditions[ends[1]].kind == BoundaryCondition::at_point;
  }

  TOILE_HD float spun(int joint, int side) const {
    if (!is_held(joint, side)) return 0;
    const RestJoint& at = joints[joint % count];
    return seconds * dot(conditions[at.vertex[side]].spin, tangents_of(at, x).unit[side]);
  }

  /// The torque is even between two held edges, and nothing towards a free end.
  TOILE_HD void spread() const {
    int start = 0;
    while (closed && start < count && !is_held(start, 0)) ++start;
    for (int first = start, last = first; first < start + count; first = ++last) {
      while (last + 1 < start + count && !is_held(last, 1)) ++last;
      float twist = spun(last, 1) - spun(first, 0);
      float compliance = 0;
      for (int k = first; k <= last; ++k) {
        twist += torque[k % count];
        compliance += 1 / joints[k % count].twist;
      }
      const bool lasts = closed || (is_held(first, 0) && is_held(last, 1));
      for (int k = first; k <= last; ++k) torque[k % count] = lasts ? twist / compliance : 0;
    }
  }
};

void find_torques(State& state, const Iteration& iteration) {
  RodsAndSolids& others = state.others;
  const Vec3d* x = state.x.data();
  const RestJoint* joints = others.joints.data();
  float* torque = others.torque.data();
  const BoundaryCondition* conditions = state.tethers.size() > 0 ? state.tethers.data() : nullptr;
  for_each(others.joints.size(), [=, before = state.x_before.data(), twist = others.twist.data()] TOILE_KERNEL(int i) {
    torque[i] = twist[i] + holonomy(tangents_of(joints[i], before), tangents_of(joints[i], x));
  });
  for_each(others.rods.size(), [=, rods = others.rods.data(), seconds = iteration.seconds] TOILE_KERNEL(int i) {
    const RestRod& rod = rods[i];
    RodTwist{joints + rod.first_joint, torque + rod.first_joint, rod.joints, rod.closed != 0, conditions, x, seconds}
        .spread();
  });
}

/// The share of `offset` that leaves a quarter of ĝ, or else half of the gap that there is now.
TOILE_HD float room_to_swell(float distance, float offset, float max_gap, float swell) {
  const float gap = distance - swell * offset;
  return (distance - clamped(gap / 2, lesser(gap, 0.1F * max_gap), 0.25F * max_gap)) / offset;
}

}  // namespace

RodsAndSolids::RodsAndSolids(const Model& model)
    : vertices(model.other_vertices),
      segments(model.segments),
      joints(model.joints),
      rods(model.rods),
      cells(model.cells),
      vertex_segments(model.vertex_segments),
      vertex_joints(model.vertex_joints),
      vertex_cells(model.vertex_cells),
      twist(first_twists(model)),
      torque(joints.size()),
      stresses(cells.size()),
      swell(model.rods.empty() ? 1 : 0) {}

void swell_rods(State& state, const StepSettings& settings) {
  const float swell = state.others.swell;
  if (swell == 1) return;
  const Vec3d* x = state.x.data();
  const Pair* pairs = state.broad.pairs.data();
  const Core* cores = state.broad.cores.data();
  const float* reach = state.broad.reach.data();
  const int pair_count = state.broad.pairs.size();
  const float room =
      reduce(pair_count + (settings.floor ? state.cloth_vertices : 0), 1.F, Least{}, [=] TOILE_KERNEL(int i) -> float {
        if (const int k = i - pair_count; k >= 0) {
          const auto height = static_cast<float>(x[k].y);
          return cores[k].rod < 0 || height <= 0 ? 1 : room_to_swell(height, cores[k].radius, reach[k], swell);
        }
        if (pairs[i].offset == 0) return 1;
        Vec3d at[4];
        for (int k = 0; k < 4; ++k) at[k] = x[pairs[i].vertex[k]];
        const auto distance = static_cast<float>(norm(closest_points(pairs[i].kind, at).offset));
        return room_to_swell(distance, pairs[i].offset, pairs[i].reach, swell);
      });
  state.others.swell = greater(swell, room);
}

void assemble_rods_and_solids(State& state, const Iteration& iteration) {
  RodsAndSolids& others = state.others;
  if (others.vertices == 0) return;
  find_torques(state, iteration);
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const float per_second = iteration.settings.momentum ? 1 / iteration.seconds : 0;
  NeoHookean* stresses = others.stresses.data();
  for_each(others.cells.size(), [=, cells = others.cells.data()] TOILE_KERNEL(int i) {
    stresses[i] = NeoHookean(cells[i], x, before, cells[i].damping * per_second, HessianKind::safe);
  });

  const MatrixView matrix = state.matrix.view();
  const RestSegment* segments = others.segments.data();
  const RestJoint* joints = others.joints.data();
  const float* torque = others.torque.data();
  const ListsView<Incidence> vertex_segments = others.vertex_segments.view();
  const ListsView<Incidence> vertex_joints = others.vertex_joints.view();
  const ListsView<Incidence> vertex_cells = others.vertex_cells.view();
  const int first = state.cloth_vertices - others.vertices;
  for_each(others.vertices, [=, force = state.force.data()] TOILE_KERNEL(int k) {
    const int i = first + k;
    Block3x3* row = &matrix.diagonal(i);
    for (const Incidence& at : vertex_segments[i]) {
      const int other = segments[at.element].vertex[1 - at.corner];
      const PointTerm term =
          rod_stretch(segments[at.element], difference(x[i], x[other]), difference(before[i], before[other]),
                      kRodDamping * per_second, HessianKind::safe);
      force[i] -= term.gradient;
      row[0] += term.hessian + above_rounding(term.hessian);
      row[at.slot[1 - at.corner]] += term.hessian * -1;
    }
    for (const Incidence& at : vertex_joints[i]) {
      const RodJoint joint(joints[at.element], x, torque[at.element]);
      force[i] -= joint.gradient(at.corner);
      for (int b = 0; b < 3; ++b) row[at.slot[b]] += joint.hessian(at.corner, b);
    }
    for (const Incidence& at : vertex_cells[i]) {
      force[i] -= stresses[at.element].gradient(at.corner);
      for (int b = 0; b < 4; ++b) row[at.slot[b]] += stresses[at.element].hessian(at.corner, b);
    }
  });
}

void stop_before_collapse(State& state) {
  const RodsAndSolids& others = state.others;
  if (others.vertices == 0) return;
  const Vec3d* x = state.x.data();
  const Float4* move = state.move.data();
  const RestSegment* segments = others.segments.data();
  const RestCell* cells = others.cells.data();
  const int segment_count = others.segments.size();
  float* search = state.longest_search.data();
  reduce_then(
      segment_count + others.cells.size(), kSearchExtension, Least{},
      [=] TOILE_KERNEL(int i) -> float {
        if (i >= segment_count) return time_before_flat(cells[i - segment_count], x, move, *search);
        const int a = segments[i].vertex[0], b = segments[i].vertex[1];
        return time_near_length(difference(x[b], x[a]), move[b] - move[a], *search);
      },
      Store<float>{search});
}

void keep_twist(State& state, const Iteration& iteration) {
  RodsAndSolids& others = state.others;
  if (others.joints.size() == 0) return;
  find_torques(state, iteration);
  for_each(others.joints.size(),
           [twist = others.twist.data(), torque = others.torque.data(),
            joints = others.joints.data()] TOILE_KERNEL(int i) { twist[i] = torque[i] / joints[i].twist; });
}

}  // namespace toile::sim::inline TOILE_BACKEND
