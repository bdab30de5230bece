#include "sim/newton/contacts.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

/// As shares of ĝ: the gap at which a collider stops. It slows down from kYieldRange further out.
constexpr float kFleshYieldsAt = 0.2F, kPropYieldsAt = 0.025F, kYieldRange = 1.25F;

/// Under this share of a pair's size, single precision no longer gives its normal.
constexpr float kSmallGap = 0.005F;

/// False if the pair is too close for this precision.
template <class T>
TOILE_HD bool emit_if_in_contact(const Pair& pair, const Vec3d* x, float swell, Emit<Contact>& emit) {
  Vec3<T> at[4];
  for (int k = 1; k < 4; ++k) at[k] = (x[pair.vertex[k]] - x[pair.vertex[0]]).as<T>();
  ClosestOf<T> closest;
  if (pair.kind == PairKind::point_triangle || pair.offset > 0) {
    closest = closest_points(pair.kind, at);
  } else if (!closest_inside_edges(at, closest)) {
    return true;
  }
  const T distance = greater(norm(closest.offset), T(1e-9));
  const T gap = greater(distance - pair.offset * swell, T(1e-9));
  if (gap >= pair.reach) return true;
  if (sizeof(T) == sizeof(float) && square(gap) < square(kSmallGap) * greater(norm2(at[2]), norm2(at[3]))) return false;
  Contact contact{{}, {}, (closest.offset / distance).template as<float>(), static_cast<float>(gap), pair.reach};
  for (int k = 0; k < 4; ++k) {
    contact.weight[k] = static_cast<float>(closest.weight[k]);
    contact.vertex[k] = std::abs(closest.weight[k]) > T(1e-6) ? pair.vertex[k] : -1;
  }
  emit(contact);
  return true;
}

}  // namespace

FloorGaps floor_gaps(const State& state, const StepSettings& settings) {
  return {state.x.data(), state.broad.cores.size() > 0 ? state.broad.cores.data() : nullptr, state.broad.reach.data(),
          static_cast<float>(settings.collider_reach), state.others.swell};
}

void find_contacts(State& state, const Iteration& iteration) {
  const Vec3d* x = state.x.data();
  const Pair* pairs = state.broad.pairs.data();
  const int pair_count = state.broad.pairs.size();
  const FloorGaps floor = floor_gaps(state, iteration.settings);
  const float swell = state.others.swell;
  expand(pair_count + (iteration.settings.floor ? state.cloth_vertices : 0), state.contacts,
         [=] TOILE_KERNEL(int i, Emit<Contact>& emit) {
           if (i < pair_count) {
             if (!emit_if_in_contact<float>(pairs[i], x, swell, emit))
               emit_if_in_contact<double>(pairs[i], x, swell, emit);
             return;
           }
           const int vertex = i - pair_count;
           const auto gap = static_cast<float>(floor.gap(vertex));
           if (gap > 0 && gap < floor.max_gap(vertex))
             emit({{vertex, -1, -1, -1}, {1, 0, 0, 0}, {0, 1, 0}, gap, floor.max_gap(vertex)});
         });
  group_contacts(state);
}

void group_contacts(State& state) {
  const int grouped = state.colliders_move ? state.x.size() : state.cloth_vertices;
  state.contact_keys.resize(4 * state.contacts.size());
  for_each(state.contact_keys.size(),
           [=, keys = state.contact_keys.data(), contacts = state.contacts.data()] TOILE_KERNEL(int i) {
             const int vertex = contacts[i / 4].vertex[i % 4];
             keys[i] = vertex < grouped ? vertex : -1;
           });
  group_by(state.contact_keys, grouped, state.contacts_by_vertex);
}

void plan_colliders(State& state, const Iteration& iteration, const char* softened) {
  const int first = state.cloth_vertices;
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const Vec3d* goal = state.collider_goal.data();
  const Contact* contacts = state.contacts.data();
  const ListsView<int> touching{state.contacts_by_vertex.start.data(), state.contacts_by_vertex.members.data()};
  const int flesh = state.flesh_vertices;
  const bool travelling = iteration.settings.colliders_travel;
  const double share = iteration.share;
  const auto stride = static_cast<float>(iteration.settings.collider_stride);
  reduce_then(
      state.colliders_move ? state.collider_goal.size() : 0, 0.F, Greatest{},
      [=, move = state.move.data()] TOILE_KERNEL(int k) -> float {
        const int i = first + k;
        Float4 wanted = difference(mix(before[i], goal[k], share), x[i]);
        wanted = wanted * (stride / greater(std::sqrt(dot3(wanted, wanted)), stride));
        const bool is_soft = k < flesh || (softened != nullptr && softened[k] != 0);
        const float stop = is_soft ? kFleshYieldsAt : kPropYieldsAt;
        float allowed = 1;
        for (const int member : touching[i]) {
          const Contact& contact = contacts[member / 4];
          const Float4 inward = packed(contact.normal) * (contact.weight[member % 4] > 0 ? -1.F : 1.F);
          const float room = clamped((contact.gap / (contact.reach * stop) - 1) / kYieldRange, 0.F, 1.F);
          if (!travelling || !is_soft) {
            if (dot3(wanted, inward) > 0) allowed = lesser(allowed, room);
          } else if (room < 1) {
            // A walking body must go on with the cloth, and give up only what it would gain on it.
            float retreat = -greater(0.F, contact.reach * stop / 2 - contact.gap);
            for (int corner = 0; corner < 4; ++corner) {
              const int vertex = contact.vertex[corner];
              if (vertex >= 0 && vertex < first)
                retreat += std::abs(contact.weight[corner]) * dot3(move[vertex], inward);
            }
            wanted -= inward * ((1 - room) * greater(0.F, dot3(wanted, inward) - retreat));
          }
        }
        move[i] = wanted * allowed;
        return std::sqrt(dot3(move[i], move[i]));
      },
      Store<float>{state.longest_push.data()});
}

ContactMotions contact_motions(const State& state) {
  return {state.x.data(), state.x_before.data(), state.move.data(), state.friction.data(), state.cloth_vertices};
}

void evaluate_contacts(State& state, const Iteration& iteration) {
  const MatrixView elasticity = state.matrix.view();
  const ContactMotions motions = contact_motions(state);
  const float* mass = state.mass.data();
  const Contact* contacts = state.contacts.data();
  const bool rough = iteration.settings.friction;
  state.contact_terms.resize(state.contacts.size());
  for_each(state.contacts.size(), [=, terms = state.contact_terms.data()] TOILE_KERNEL(int i) {
    const Contact& contact = contacts[i];
    const Barrier barrier = cubic_barrier(contact.gap, contact.reach, contact_stiffness(contact, elasticity, mass));
    terms[i] = motions.term(contact, barrier.force, barrier.stiffness, rough ? barrier.force : 0);
  });
}

void assemble_contacts(State& state) {
  constexpr int kOthers = 3;
  state.matrix.reserve_extra(kOthers * state.contact_keys.size());
  const MatrixView matrix = state.matrix.view();
  const Contact* contacts = state.contacts.data();
  const PointTerm* terms = state.contact_terms.data();
  const ListsView<int> touching{state.contacts_by_vertex.start.data(), state.contacts_by_vertex.members.data()};
  for_each(state.cloth_vertices, [=, force = state.force.data()] TOILE_KERNEL(int i) {
    matrix.extra[i] = {kOthers * touching.start[i], kOthers * touching.start[i]};
    for (const int member : touching[i]) {
      const Contact& contact = contacts[member / 4];
      const PointTerm& term = terms[member / 4];
      const float own = contact.weight[member % 4];
      force[i] -= term.gradient * own;
      matrix.diagonal(i) += above_rounding(term.hessian) * std::abs(own);
      for (int k = 0; k < 4; ++k) {
        const int column = contact.vertex[k];
        if (column >= 0 && column < matrix.rows) matrix.add(i, column, term.hessian * (own * contact.weight[k]));
      }
    }
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
