#include "sim/impulses/pinching.hpp"

#include <algorithm>
#include <set>

namespace toile::sim::impulses {
namespace {

/// Whether contacts lead on from this collider's vertex, through any number of layers, to a collider or the floor.
bool pinches(const State& state, int vertex) {
  const ListsView<int> touching{state.contacts_by_vertex.start.data(), state.contacts_by_vertex.members.data()};
  std::vector<std::pair<int, Vec3f>> pushed{{vertex, {}}};
  std::set<int> seen{vertex};
  while (!pushed.empty()) {
    const auto [from, way] = pushed.back();
    pushed.pop_back();
    for (const int member : touching[from]) {
      const Contact& contact = state.contacts.data()[member / 4];
      const float side = contact.weight[member % 4];
      const Vec3f onwards = contact.normal * (side > 0 ? -1.F : 1.F);
      if (from != vertex && dot(onwards, way) < 0.8F) continue;
      if (std::ranges::none_of(contact.weight, [](float weight) { return weight < 0; })) return true;
      for (int k = 0; k < 4; ++k) {
        if (contact.vertex[k] < 0 || contact.weight[k] * side >= 0) continue;
        if (contact.vertex[k] >= state.cloth_vertices) return true;
        if (seen.insert(contact.vertex[k]).second)
          pushed.emplace_back(contact.vertex[k], from == vertex ? onwards : way);
      }
    }
  }
  return false;
}

}  // namespace

void soften_where_pinching(const State& state, std::string& softened) {
  for (int k = state.flesh_vertices; state.colliders_move && k < std::ssize(softened); ++k) {
    const int vertex = state.cloth_vertices + k;
    const bool moves = !(state.collider_goal.data()[k] == state.x.data()[vertex]);
    if (softened[k] == 0 && moves && pinches(state, vertex)) softened[k] = 1;
  }
}

}  // namespace toile::sim::impulses
