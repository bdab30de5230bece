#include "sim/preview/layered.hpp"

#include <algorithm>
#include <map>

#include "sim/model/rest_shape.hpp"

namespace toile::sim::preview {
namespace {

struct Patch {
  float gap = 0;      ///< the mean
  float bearing = 0;  ///< N: how hard the drape presses on what is under it
  float bend = 0;     ///< N·m
};

std::vector<Patch> weigh(const Drape& drape, std::vector<Node>& nodes) {
  const Scene& scene = drape.worn.scene;
  std::vector<Patch> patches(nodes.size());
  const std::vector<RestFace> faces = rest_faces(scene);
  for (std::size_t face = 0; face < faces.size(); ++face) {
    const Fabric fabric = scene.fabric_of_face(face);
    for (const int vertex : faces[face].vertex) {
      const int i = drape.patches.of(vertex);
      const float area = faces[face].area / 3;
      nodes[i].mass += faces[face].mass / 3;
      nodes[i].area += area;
      nodes[i].friction = static_cast<float>(fabric.friction);
      patches[i].gap += drape.gaps[vertex] * area;
      patches[i].bend += static_cast<float>(std::sqrt(fabric.warp_bend * fabric.weft_bend)) * area;
    }
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    nodes[i].mass = greater(nodes[i].mass, 1e-9F);
    patches[i].gap /= nodes[i].area + 1e-12F;
    patches[i].bend /= nodes[i].area + 1e-12F;
  }
  for (const ContactForce& touch : drape.worn.loads.touches) {
    if (std::ranges::none_of(touch.vertex, [&](int vertex) { return vertex >= drape.size(); })) continue;
    for (int k = 0; k < 4; ++k) {
      if (touch.vertex[k] >= 0 && touch.vertex[k] < drape.size())
        patches[drape.patches.of(touch.vertex[k])].bearing += touch.force * std::abs(touch.weight[k]);
    }
  }
  return patches;
}

/// The patch's folds stand between its centre and the skin.
float clearance_of(const Drape& drape, int patch, bool floats) {
  constexpr float kDeepestFold = 0.02F;
  const int centre = drape.patches.centres[patch];
  float fold = 0;
  for (const int vertex : drape.members[patch])
    fold = greater(fold, dot3(drape.points[centre] - drape.points[vertex], drape.normals[centre]));
  constexpr float kMesh = 0.016F;  // or an ankle would slip between two nodes
  return lesser(drape.gaps[centre], greater(drape.rooms[centre] + lesser(fold, kDeepestFold),
                                            floats ? lesser(kMesh, drape.gaps[centre] / 4) : 0));
}

/// Section 3.1: the weights of the skin beneath. Cloth that stands off takes them from further round.
Blend joints_of(const Drape& drape, const Graph& graph, int patch, float gap) {
  std::map<int, float> weights;
  const float radius = lesser(3 * gap, 0.15F) + 1e-3F;
  for (const Arc& arc : graph.within(patch, radius)) {
    const Blend& under = drape.skin.patches.blends[drape.anchors[drape.patches.centres[arc.to]]];
    for (int k = 0; k < kBlended; ++k) weights[under.index[k]] += under.weight[k] * (1 - arc.length / radius);
  }
  std::vector<std::pair<int, float>> heaviest(weights.begin(), weights.end());
  std::ranges::stable_sort(heaviest, std::greater(), &std::pair<int, float>::second);
  heaviest.resize(kBlended, {heaviest[0].first, 0});
  float total = 0;
  for (const auto& [joint, weight] : heaviest) total += weight;
  Blend blend{};
  for (int k = 0; k < kBlended; ++k) {
    blend.index[k] = heaviest[k].first;
    blend.weight[k] = heaviest[k].second / total;
  }
  return blend;
}

/// The mean gap round a limb, or across the chest: how far the cloth there can move.
float slack_at(const Graph& graph, const std::vector<Patch>& patches, int patch) {
  constexpr float kRound = 0.16F;
  float sum = 0, total = 0;
  for (const Arc& arc : graph.within(patch, kRound)) {
    sum += patches[arc.to].gap * (1 - arc.length / kRound);
    total += 1 - arc.length / kRound;
  }
  return sum / total;
}

/// Cloth floats where it spans from one limb to another, and so does all that hangs with it.
void find_floating(const Drape& drape, const Graph& graph, std::vector<Node>& nodes) {
  constexpr float kApartOnSkin = 0.35F;
  constexpr float kHungFrom = 0.2F;  // above the span
  const auto joint_under = [&](int patch) {
    return drape.skin.patches.of(drape.anchors[drape.patches.centres[patch]]);
  };
  std::vector<std::pair<float, int>> spans;
  for (const auto& [a, b] : drape.patches.borders) {
    if (drape.skin.between(joint_under(a), joint_under(b)) > kApartOnSkin)
      spans.emplace_back(nodes[a].rest[1] + kHungFrom, a);
  }
  std::ranges::sort(spans, std::greater());
  for (const auto& [level, first] : spans) {
    for (std::vector<int> open{first}; !open.empty();) {
      const int patch = open.back();
      open.pop_back();
      if (nodes[patch].region != Region::loose || nodes[patch].rest[1] > level) continue;
      nodes[patch].region = Region::floating;
      for (const Arc& arc : graph[patch]) open.push_back(arc.to);
    }
  }
}

/// Both stiffnesses go as a plate's would over a patch. They are far greater, since they stand for the folds in it.
void add_springs(const Drape& drape, const std::vector<Patch>& patches, CoarseMesh& mesh) {
  constexpr float kZigzag = 1.12F;  // a way along a mesh's edges, over the straight one
  constexpr float kFolding = 1000;
  constexpr float kBending = 1000;
  constexpr float kSpan = 0.05F;
  const auto plate = [&](int i) {
    return patches[i].bend * mesh.nodes[i].area / (mesh.nodes[i].mass * square(square(kSpan)));
  };
  for (int i = 0; i < std::ssize(patches); ++i) mesh.nodes[i].bending = kBending * plate(i);
  for (std::size_t i = 0; i < drape.patches.borders.size(); ++i) {
    const auto [a, b] = drape.patches.borders[i];
    const float rest = length(mesh.nodes[a].rest - mesh.nodes[b].rest);
    mesh.springs.push_back(
        {{a, b}, rest, greater(rest, drape.border_lengths[i] / kZigzag), kFolding * (plate(a) + plate(b)) / 2});
  }
}

}  // namespace

Graph graph_of_patches(const Drape& drape) {
  std::vector<Vec3d> centres;
  for (const int centre : drape.patches.centres) centres.push_back(drape.worn.scene.cloth.points[centre]);
  return {centres, drape.patches.borders};
}

CoarseMesh layered_mesh(const Drape& drape) {
  constexpr float kClingingSlack = 0.003F;
  constexpr float kClingingLoad = 12;                      // times its own weight
  constexpr float kHullPerSlack = 5, kFreeSlack = 0.025F;  // closer than that, friction and layers hold cloth back
  CoarseMesh mesh{std::vector<Node>(drape.patches.centres.size())};
  const std::vector<Patch> patches = weigh(drape, mesh.nodes);
  const Graph graph = graph_of_patches(drape);
  const auto gravity = static_cast<float>(norm(drape.worn.settings.gravity));
  for (int i = 0; i < graph.size(); ++i) {
    Node& node = mesh.nodes[i];
    node.rest = drape.points[drape.patches.centres[i]];
    for (const int vertex : drape.members[i])
      node.facing += outer(drape.normals[vertex], drape.normals[vertex] / static_cast<float>(drape.members[i].size()));
    std::ranges::fill(node.on_joint, node.rest);
    node.joints = joints_of(drape, graph, i, patches[i].gap);
    const float slack = slack_at(graph, patches, i);
    const bool clings = slack < kClingingSlack || patches[i].bearing > kClingingLoad * gravity * node.mass;
    node.region = clings ? Region::clinging : Region::loose;
    node.outwards = drape.skin.surface.normal(drape.anchors[drape.patches.centres[i]]);
    node.backstop = drape.gaps[drape.patches.centres[i]];
    node.hull = Float4{} + kHullPerSlack * slack * lesser(slack / kFreeSlack, 1.0F);
  }
  find_floating(drape, graph, mesh.nodes);
  for (int i = 0; i < graph.size(); ++i)
    mesh.nodes[i].clearance = clearance_of(drape, i, mesh.nodes[i].region == Region::floating);
  add_springs(drape, patches, mesh);
  return mesh;
}

}  // namespace toile::sim::preview
