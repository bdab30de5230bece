#include "sim/newton/line_search.hpp"

#include "sim/contact/ccd.hpp"
#include "sim/device/timer.hpp"
#include "sim/newton/contacts.hpp"
#include "sim/newton/rods_and_solids.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

// Each of these shortens `state.longest_search`.

struct FaceChange {
  float time, turn_squared;
};

struct JoinChanges {
  TOILE_HD FaceChange operator()(const FaceChange& a, const FaceChange& b) const {
    return {lesser(a.time, b.time), a.turn_squared + b.turn_squared};
  }
};

void stop_at_strain_limit(State& state) {
  const Vec3d* x = state.x.data();
  const Float4* move = state.move.data();
  const RestFace* faces = state.faces.data();
  const float* limit = state.strain_limit.data();
  reduce_then(
      state.faces.size(), FaceChange{kSearchExtension, 0}, JoinChanges{},
      [=] TOILE_KERNEL(int i) -> FaceChange {
        const RestFace& face = faces[i];
        const Deformation f = deformation_of(face, x);
        const Deformation change = change_of(face, move);
        return {time_within_limit(f, change, limit[i], kSearchExtension),
                sum3(change.weft * change.weft + change.warp * change.warp)};
      },
      Store<FaceChange>{reinterpret_cast<FaceChange*>(state.longest_search.data())});
}

void stop_at_floor(State& state, const FloorGaps& floor) {
  float* search = state.longest_search.data();
  reduce_then(
      state.cloth_vertices, kSearchExtension, Least{},
      [=, move = state.move.data()] TOILE_KERNEL(int i) -> float {
        const float longest = *search;
        const double gap = floor.gap(i), room = gap - minimum_separation(gap, floor.max_gap(i));
        return gap > 0 && -move[i][1] * longest > room ? static_cast<float>(room / -move[i][1]) : longest;
      },
      Store<float>{search});
}

void stop_at_impact(State& state) {
  float* search = state.longest_search.data();
  const Vec3d* x = state.x.data();
  const Float4* move = state.move.data();
  reduce_then(
      state.broad.pairs.size(), kSearchExtension, Least{},
      [=, pairs = state.broad.pairs.data(), swell = state.others.swell] TOILE_KERNEL(int i) -> float {
        const Pair& pair = pairs[i];
        if (pair.is_clear != 0) return kSearchExtension;
        Vec3d at[4];
        Vec3d by[4];
        for (int k = 0; k < 4; ++k) {
          at[k] = x[pair.vertex[k]];
          by[k] = unpacked(move[pair.vertex[k]]).as<double>();
        }
        return static_cast<float>(time_of_impact(pair.kind, at, by, pair.reach, *search, pair.offset * swell));
      },
      [=] TOILE_KERNEL(float time) { *search = lesser(*search, time); });
}

}  // namespace

float constraint_line_search(State& state, const Iteration& iteration) {
  const DeviceTimer timer(state.statistics.collision_seconds);
  const StepSettings& settings = iteration.settings;
  stop_at_strain_limit(state);
  stop_before_collapse(state);
  if (settings.floor) stop_at_floor(state, floor_gaps(state, settings));
  find_pairs(state.broad, state.x, state.move, kSearchExtension, state.colliders_move,
             static_cast<float>(settings.collider_reach), state.longest_search.data());
  stop_at_impact(state);
  const std::vector<float> found = state.longest_search.download();
  state.turn_squared = greater(state.turn_squared, found[1]);
  return found[0] / kSearchExtension;
}

void advance(State& state, float share) {
  const int moving = state.colliders_move ? state.x.size() : state.cloth_vertices;
  for_each(moving, [=, x = state.x.data(), move = state.move.data()] TOILE_KERNEL(int i) {
    x[i] += unpacked(move[i]).as<double>() * share;
    move[i] = move[i] * (1 - share);
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
