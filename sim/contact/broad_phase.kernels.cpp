#include "sim/contact/broad_phase.hpp"

#include <algorithm>

#ifdef TOILE_SIMD
#include "sim/contact/search_by_pack.hpp"
#else
#include "sim/contact/search_by_thread.hpp"
#endif

namespace toile::sim::inline TOILE_BACKEND {
namespace {

struct Trees {
  BoxTreeView points, edges, faces;
};

}  // namespace

SurfaceTrees::SurfaceTrees(const CollisionSurface& surface, const std::vector<int>& id_of_vertex)
    : points(surface.points, 1, id_of_vertex),
      edges(surface.edges, 2, id_of_vertex),
      faces(surface.faces, 3, id_of_vertex) {}

void SurfaceTrees::refit(const Trajectory* trajectories, const Core* cores) {
  for (BoxTree* tree : {&points, &edges, &faces}) tree->refit(trajectories, cores);
}

BroadPhase::BroadPhase(const Model& model)
    : cloth_vertices(model.cloth_vertices),
      widest_reach(model.reach.empty() ? 0 : *std::max_element(model.reach.begin(), model.reach.end())),
      reach(model.reach),
      strokes(static_cast<int>(model.points.size())),
      cloth(model.cloth, model.mate),
      colliders(model.colliders, model.mate),
      cores(model.cores) {}

void find_pairs(BroadPhase& broad, const Buffer<Vec3d>& x, const Buffer<Float4>& move, float longest,
                bool colliders_move, float collider_max_gap, const float* bound_on_device) {
  const bool refit_colliders = colliders_move || !broad.colliders_fitted;
  Trajectory* trajectories = broad.strokes.data();
  for_each(refit_colliders ? x.size() : broad.cloth_vertices, [=, at = x.data(), by = move.data()] TOILE_KERNEL(int i) {
    const Float4 from = packed(at[i].as<float>());
    trajectories[i] = {from, from + by[i] * (bound_on_device != nullptr ? lesser(longest, *bound_on_device) : longest)};
  });
  const Core* cores = broad.cores.size() > 0 ? broad.cores.data() : nullptr;
  broad.cloth.refit(trajectories, cores);
  if (refit_colliders) broad.colliders.refit(trajectories);
  broad.colliders_fitted = !colliders_move;

  const Trees cloth{broad.cloth.points.view(), broad.cloth.edges.view(), broad.cloth.faces.view()};
  const Trees fixed{broad.colliders.points.view(), broad.colliders.edges.view(), broad.colliders.faces.view()};
  const PairSearch self{trajectories, broad.reach.data(), cores, broad.widest_reach, false};
  const PairSearch against{trajectories, broad.reach.data(), cores, collider_max_gap, true};
  const int first_edges = search_tasks(cloth.points);
  const int first_faces = first_edges + search_tasks(cloth.edges);
  expand(first_faces + search_tasks(cloth.faces), broad.pairs, [=] TOILE_KERNEL(int i, Emit<Pair>& emit) {
    if (i < first_edges) {
      search_tree<1>(cloth.points, i, cloth.faces, self, emit);
      search_tree<1>(cloth.points, i, fixed.faces, against, emit);
    } else if (i < first_faces) {
      search_tree<2>(cloth.edges, i - first_edges, cloth.edges, self, emit);
      search_tree<2>(cloth.edges, i - first_edges, fixed.edges, against, emit);
    } else {
      search_tree<3>(cloth.faces, i - first_faces, fixed.points, against, emit);
    }
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
