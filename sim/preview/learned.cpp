#include "sim/preview/learned.hpp"

#include <algorithm>
#include <set>

#include "sim/preview/layered.hpp"

namespace toile::sim::preview {
namespace {

using Track = std::vector<Float4>;  ///< a point in each frame

std::vector<Float4> packed_points(const std::vector<Vec3f>& points) {
  std::vector<Float4> all(points.size());
  std::ranges::transform(points, all.begin(), packed);
  return all;
}

/// The frames that are learned from.
struct Examples {
  Examples(const Drape& drape, const Rehearsal& rehearsal)
      : first(rehearsal.lead_in_frames * 2 / 3), nodes(drape.patches.centres.size()) {
    Skin skin(drape.body);
    for (std::size_t frame = first; frame < rehearsal.body.size(); ++frame) {
      skin.move_to(packed_points(rehearsal.body[frame]));
      joints.push_back(skin.joints);
      for (std::size_t i = 0; i < nodes.size(); ++i)
        nodes[i].push_back(packed(rehearsal.cloth[frame][drape.patches.centres[i]]));
    }
  }
  int count() const { return static_cast<int>(joints.size()); }

  int first;
  std::vector<std::vector<Frame>> joints;
  std::vector<Track> nodes;
};

/// How one joint alone would carry a node, and by how much it misses in each frame.
struct Candidate {
  int joint;
  Float4 on_joint;
  Track misses;
};

Candidate candidate_for(const Examples& examples, int node, int joint) {
  Candidate candidate{joint};
  const Track& track = examples.nodes[node];
  for (int i = 0; i < examples.count(); ++i)
    candidate.on_joint += examples.joints[i][joint].local(track[i]) / static_cast<float>(examples.count());
  for (int i = 0; i < examples.count(); ++i)
    candidate.misses.push_back(examples.joints[i][joint](candidate.on_joint) - track[i]);
  return candidate;
}

/// Section 4.1.2. Joints are blended in one at a time, each the one that lessens the misses most. Gives those.
Track fit_to_joints(const std::vector<Candidate>& candidates, Node& node) {
  Track misses(candidates[0].misses.size());
  for (int k = 0; k < kBlended; ++k) {
    const Candidate* best = candidates.data();
    float least = HUGE_VALF, best_share = 0;
    for (const Candidate& candidate : candidates) {
      Float4 now{}, along{}, apart{};
      for (std::size_t i = 0; i < misses.size(); ++i) {
        const Float4 change = candidate.misses[i] - misses[i];
        now += misses[i] * misses[i];
        along += misses[i] * change;
        apart += change * change;
      }
      const float share = k == 0 ? 1 : clamped(-sum3(along) / (sum3(apart) + 1e-20F), 0.F, 0.5F);
      const float left = sum3(now + along * (2 * share) + apart * square(share));
      if (left < least) std::tie(least, best, best_share) = std::tuple(left, &candidate, share);
    }
    for (std::size_t i = 0; i < misses.size(); ++i) misses[i] = mix(misses[i], best->misses[i], best_share);
    for (float& weight : node.joints.weight) weight *= 1 - best_share;
    node.joints.index[k] = best->joint;
    node.joints.weight[k] = best_share;
    node.on_joint[k] = best->on_joint;
  }
  return misses;
}

/// Sections 4.1.2 and 4.1.4: the misses give the region and the hull.
void learn_node(const Drape& drape, const Graph& graph, const Examples& examples, int index, Node& node) {
  constexpr float kClingingMiss = 0.004F;
  constexpr float kFloatingMiss = 0.03F;
  constexpr float kHullPerMiss = 6;
  constexpr float kFurthestJoint = 0.3F;
  std::set<int> joints;
  for (const Arc& arc : graph.within(index, kFurthestJoint))
    joints.insert(drape.skin.patches.of(drape.anchors[drape.patches.centres[arc.to]]));
  std::vector<Candidate> candidates;
  candidates.reserve(joints.size());
  for (const int joint : joints) candidates.push_back(candidate_for(examples, index, joint));
  const Track misses = fit_to_joints(candidates, node);
  constexpr float kBackstopPerMiss = 1.5F;
  Float4 squares{};
  node.backstop = 0;
  for (int i = 0; i < examples.count(); ++i) {
    const Float4 miss = examples.joints[i][node.joints.index[0]].turned_back(misses[i]);
    squares += square(miss);
    node.backstop = greater(node.backstop, kBackstopPerMiss * dot3(miss, node.outwards));
  }
  squares /= static_cast<float>(examples.count());
  const float miss = std::sqrt(sum3(squares));
  node.region = miss < kClingingMiss ? Region::clinging : miss < kFloatingMiss ? Region::loose : Region::floating;
  for (int axis = 0; axis < 3; ++axis) node.hull[axis] = kHullPerMiss * std::sqrt(squares[axis] + square(miss) / 4);
  node.hull[3] = 1;
}

std::vector<CoarseState> replay(const Drape& drape, const CoarseMesh& mesh, const Rehearsal& rehearsal, int first) {
  Skin skin(drape.body);
  CoarseCloth cloth(mesh);
  StepSettings settings = drape.worn.settings;
  settings.seconds = rehearsal.frame_seconds;
  std::vector<CoarseState> states;
  for (int frame = 0; frame < std::ssize(rehearsal.body); ++frame) {
    skin.move_to(packed_points(rehearsal.body[frame]));
    cloth.step(skin, settings);
    if (frame < first) continue;
    CoarseState& state = states.emplace_back(CoarseState{cloth.frames()});
    for (int node = 0; node < std::ssize(mesh.nodes); ++node) state.signs.push_back(signs_at(cloth, node));
  }
  return states;
}

}  // namespace

LearnedModel learn(const Drape& drape, const Rehearsal& rehearsal) {
  const Examples examples(drape, rehearsal);
  const Graph graph = graph_of_patches(drape);
  LearnedModel model{layered_mesh(drape)};
  CoarseMesh& mesh = model.mesh;
  parallel_for(graph.size(), 16, [&](int i) { learn_node(drape, graph, examples, i, mesh.nodes[i]); });
  model.wrinkles = learn_wrinkles(replay(drape, mesh, rehearsal, examples.first),
                                  std::span(rehearsal.cloth).subspan(examples.first), drape.patches.blends);
  return model;
}

}  // namespace toile::sim::preview
