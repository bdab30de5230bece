#include "sim/impulses/repulsions.hpp"

#include <algorithm>

#include "sim/device/timer.hpp"
#include "sim/impulses/collisions.hpp"
#include "sim/impulses/pinching.hpp"
#include "sim/newton/assembly.hpp"
#include "sim/newton/contacts.hpp"
#include "sim/newton/direction.hpp"
#include "sim/newton/line_search.hpp"

namespace toile::sim::impulses {
namespace {

struct Repulsion {
  float force, stiffness;
  float pressing;  ///< the force that friction counts on
};

/// Soft at first, so that cloth lifts off freely, and firm enough further in to bear a garment. `most` is its force at
/// no gap. A pair that has crossed is on a plain spring, so that one iteration brings it back.
Repulsion repulsion_at(float gap, float reach, float most) {
  constexpr float kSoftShare = 0.06F;
  constexpr float kRest = 0.3F;        // the depth to which that spring brings it
  constexpr float kPressDepth = 0.5F;  // a deeper one is the iteration's error, and no true load
  const float depth = 1 - gap / reach;
  const auto force_at = [&](float s) { return most * square(s) * mix(square(s), 1.F, kSoftShare); };
  const float pressing = force_at(lesser(depth, kPressDepth));
  if (depth > 1) return {most * (depth - kRest) / (1 - kRest), most / ((1 - kRest) * reach), 0};
  return {force_at(depth), most * depth * mix(4 * square(depth), 2.F, kSoftShare) / reach, pressing};
}

void evaluate_repulsions(State& state, const Iteration& interval) {
  constexpr double kMostAcceleration = 2e4;  // m/s², of a vertex of the mean mass
  const auto most = static_cast<float>(kMostAcceleration * state.total_mass / state.cloth_vertices);
  const ContactMotions motions = contact_motions(state);
  state.contact_terms.resize(state.contacts.size());
  for_each(state.contacts.size(), [&](int i) {
    const Contact& contact = state.contacts.data()[i];
    const Repulsion repulsion = repulsion_at(contact.gap, contact.reach, most);
    state.contact_terms.data()[i] = motions.term(contact, repulsion.force, repulsion.stiffness,
                                                 interval.settings.friction ? repulsion.pressing : 0);
  });
}

/// The strain limit's cubic with a fixed stiffness, and no end: at the limit it adds kFirmness times the membrane's
/// force.
void evaluate_strain_penalties(State& state) {
  constexpr float kFirmness = 4, kBeyond = 10;
  for_each(state.faces.size(), [&](int i) {
    const RestFace& face = state.faces.data()[i];
    const Deformation& f = state.membranes.data()[i].deformation();
    const float limit = state.strain_limit.data()[i], range = limit / 2 + kBeyond;
    state.near_limit.data()[i] = largest_strain(f) > limit / 2 ? 1 : 0;
    if (state.near_limit.data()[i] == 0) return;
    const float modulus = face.area * std::sqrt(face.stretch.x * face.stretch.y);
    state.limits.data()[i] = StrainLimit(f, limit + kBeyond, range, {2 * kFirmness * modulus * range / limit});
  });
}

/// The candidate may have crossings. A pair repels to the side that it came from.
void find_contacts_of_candidate(State& state, const Iteration& interval) {
  const std::vector<Collision> collisions = find_collisions(state, interval.settings);
  find_contacts(state, interval);
  std::vector<Contact> contacts = state.contacts.download();
  std::erase_if(contacts, [before = state.x_before.data()](const Contact& contact) {
    Vec3d offset;
    for (int k = 0; k < 4; ++k)
      offset += contact.vertex[k] < 0 ? Vec3d() : before[contact.vertex[k]] * contact.weight[k];
    return dot(offset, contact.normal.as<double>()) < 0;
  });
  for (const Collision& collision : collisions) {
    Contact contact{
        {}, {}, collision.normal.as<float>(), static_cast<float>(collision.gap(state.x.data())), collision.pair.reach};
    for (int k = 0; k < 4; ++k) {
      contact.weight[k] = static_cast<float>(collision.weight[k]);
      contact.vertex[k] = std::abs(collision.weight[k]) > 1e-6 ? collision.pair.vertex[k] : -1;
    }
    if (contact.gap <= 0) contacts.push_back(contact);
  }
  state.contacts.upload(contacts);
  group_contacts(state);
}

void newton_iteration(State& state, const Iteration& interval) {
  {
    const DeviceTimer timer(state.statistics.assembly_seconds);
    assemble_elasticity(state, interval);
    evaluate_strain_penalties(state);
    evaluate_repulsions(state, interval);
    assemble_dynamics(state, interval);
    assemble_contacts(state);
  }
  solve_for_direction(state, interval);
  advance(state, 1);
}

}  // namespace

void integrate_with_repulsions(State& state, const Iteration& interval, std::string& softened) {
  {
    const DeviceTimer timer(state.statistics.collision_seconds);
    find_contacts(state, interval);
    soften_where_pinching(state, softened);
    plan_colliders(state, interval, softened.data());
  }
  newton_iteration(state, interval);
  for (int pass = 0; pass < interval.settings.passes; ++pass) {
    {
      const DeviceTimer timer(state.statistics.collision_seconds);
      find_contacts_of_candidate(state, interval);
    }
    newton_iteration(state, interval);
  }
}

}  // namespace toile::sim::impulses
