#include <algorithm>
#include <set>

#include "core/disjoint_sets.hpp"
#include "sim/impulses/responses.hpp"

namespace toile::sim::impulses {
namespace {

/// With the zone's momentum, and if it may turn, its angular momentum. One that holds something fixed stays.
void move_rigidly(Response& response, const std::vector<int>& zone, const std::vector<Vec3d>& wanted, bool turns,
                  bool touches_floor) {
  const Vec3d* before = response.state.x_before.data();
  Vec3d* x = response.state.x.data();
  if (std::ranges::any_of(zone, [&](int vertex) { return response.inverse_mass(vertex) == 0; })) {
    for (const int vertex : zone) x[vertex] = before[vertex];
    return;
  }
  double mass = 0;
  Vec3d centre, shift;
  for (const int vertex : zone) mass += 1 / response.inverse_mass(vertex);
  const auto share = [&](int vertex) { return 1 / (mass * response.inverse_mass(vertex)); };
  for (const int vertex : zone) {
    centre += before[vertex] * share(vertex);
    shift += (wanted[vertex] - before[vertex]) * share(vertex);
  }
  Vec3d momentum;
  Block3x3 inertia{};
  for (const int vertex : zone) {
    const Vec3d arm = before[vertex] - centre;
    const Float4 rough = packed(arm.as<float>());
    momentum += cross(arm, wanted[vertex] - before[vertex]) * share(vertex);
    inertia += (identity_times(dot3(rough, rough)) + outer(-rough, rough)) * static_cast<float>(share(vertex));
  }
  const Vec3d turn =
      turns && !touches_floor ? unpacked(inverse(inertia) * packed(momentum.as<float>())).as<double>() : Vec3d();
  if (touches_floor) shift.y = greater(shift.y, 0.0);
  for (const int vertex : zone)
    x[vertex] = centre + shift + rotated(before[vertex] - centre, normalized(turn), norm(turn));
}

}  // namespace

long move_zones_rigidly(Response& response, const StepSettings& settings) {
  // Vertices go straight, so a zone that turns can still meet itself; one that only shifts cannot.
  constexpr int kTurningRounds = 4;
  const std::vector<Vec3d> wanted = response.state.x.download();
  DisjointSets sets(wanted.size());
  std::set<int> members, on_floor;
  std::map<int, std::vector<int>> zones;
  for (int round = 0;; ++round) {
    const std::vector<Collision> found = find_collisions(response.state, settings);
    bool grows = false;
    for (const Collision& collision : found) {
      const int first = collision.pair.vertex[0];
      for (const int vertex : collision.pair.vertex) {
        grows |= vertex < 0 ? on_floor.insert(first).second : sets.find(vertex) != sets.find(first);
        if (vertex < 0) continue;
        members.insert(vertex);
        sets.join(first, vertex);
      }
    }
    if (found.empty() || (!grows && round > kTurningRounds)) return std::ssize(zones);
    zones.clear();
    for (const int vertex : members) zones[sets.find(vertex)].push_back(vertex);
    for (const auto& [name, zone] : zones) {
      move_rigidly(response, zone, wanted, round < kTurningRounds,
                   std::ranges::any_of(
                       zone, [&](int vertex) { return on_floor.contains(vertex); }));
    }
  }
}

}  // namespace toile::sim::impulses
