#include "sim/newton/line_search.hpp"

#include "core/progress.hpp"
#include "sim/contact/ccd.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

// Each of these shortens `state.longest_search`.

void stop_at_strain_limit(State& state) {
  const Vec3d* x = state.x.data();
  const Float4* move = state.move.data();
  const RestFace* faces = state.faces.data();
  const float* limit = state.strain_limit.data();
  reduce_then(
      state.faces.size(), kSearchExtension, Least{},
      [=] TOILE_KERNEL(int i) -> float {
        const RestFace& face = faces[i];
        const Deformation f = deformation_of(face, x);
        const Deformation change = deformation_of(face, move[face.vertex[1]] - move[face.vertex[0]],
                                                  move[face.vertex[2]] - move[face.vertex[0]]);
        return time_within_limit(f, change, limit[i], kSearchExtension);
      },
      Store<float>{state.longest_search.data()});
}

void stop_at_floor(State& state, double max_gap) {
  float* search = state.longest_search.data();
  reduce_then(
      state.cloth_vertices, kSearchExtension, Least{},
      [=, x = state.x.data(), move = state.move.data()] TOILE_KERNEL(int i) -> float {
        const float longest = *search;
        const double room = x[i].y - minimum_separation(x[i].y, max_gap);
        return x[i].y > 0 && -move[i][1] * longest > room ? static_cast<float>(room / -move[i][1]) : longest;
      },
      Store<float>{search});
}

void stop_at_impact(State& state) {
  float* search = state.longest_search.data();
  const Vec3d* x = state.x.data();
  const Float4* move = state.move.data();
  reduce_then(
      state.broad.pairs.size(), kSearchExtension, Least{},
      [=, pairs = state.broad.pairs.data()] TOILE_KERNEL(int i) -> float {
        const Pair& pair = pairs[i];
        Vec3d at[4];
        Vec3d by[4];
        for (int k = 0; k < 4; ++k) {
          at[k] = x[pair.vertex[k]];
          by[k] = unpacked(move[pair.vertex[k]]).as<double>();
        }
        return static_cast<float>(time_of_impact(pair.kind, at, by, pair.reach, *search));
      },
      [=] TOILE_KERNEL(float time) { *search = lesser(*search, time); });
}

}  // namespace

float constraint_line_search(State& state, const Iteration& iteration) {
  const ScopedTimer timer(state.statistics.collision_seconds);
  const StepSettings& settings = iteration.settings;
  stop_at_strain_limit(state);
  if (settings.floor) stop_at_floor(state, settings.collider_reach);
  find_pairs(state.broad, state.x, state.move, kSearchExtension, state.colliders_move,
             static_cast<float>(settings.collider_reach), state.longest_search.data());
  stop_at_impact(state);
  return state.longest_search.fetch(0) / kSearchExtension;
}

void advance(State& state, float share) {
  const int moving = state.colliders_move ? state.x.size() : state.cloth_vertices;
  for_each(moving, [=, x = state.x.data(), move = state.move.data()] TOILE_KERNEL(int i) {
    x[i] += unpacked(move[i]).as<double>() * share;
    move[i] = move[i] * (1 - share);
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
