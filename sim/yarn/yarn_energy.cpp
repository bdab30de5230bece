#include "sim/yarn/yarn_energy.hpp"

#include <algorithm>
#include <map>

#include "core/parallel.hpp"

namespace toile::sim::yarn {
namespace {

/// The integral has three points to a segment, between which a yarn could slip: within this share of the diameter, the
/// true distance is kept up as well.
constexpr float kCore = 0.28F, kCoreStiffness = 3;
constexpr double kClaspLength = 1, kGive = 0.5, kTieForce = 10, kYieldStrain = 0.4;

}  // namespace

YarnEnergy::YarnEnergy(const Yarnwork& work, YarnTouch touch) : work_(work), touch_(touch) {
  for (int t = 0; t < std::ssize(work.threads); ++t) {
    const Thread& thread = work.threads[t];
    first_node_.push_back(static_cast<int>(nodes_.size()));
    double arc = 0;
    for (int i = 0; i < thread.count + (thread.ends == Thread::Ends::open ? 0 : 2); ++i) {
      const int point = thread.first + i % thread.count;
      if (i < thread.segments()) {
        segments_.push_back({static_cast<int>(nodes_.size()), t, static_cast<float>(work.lengths[point]), arc});
        arc += work.lengths[point];
      }
      nodes_.push_back({point, {thread.ends == Thread::Ends::next_cell ? i / thread.count : 0, 0}});
    }
    thread_length_.push_back(arc);
  }
  first_node_.push_back(static_cast<int>(nodes_.size()));
  for (const Yarnwork::Clasp& clasp : work.clasps)
    nodes_.insert(nodes_.end(), {{clasp.leg, {}}, {clasp.head, clasp.cell}});
  own_nodes_ = static_cast<int>(nodes_.size());
  if (!work.is_cell()) find_edges();
}

void YarnEnergy::find_edges() {
  std::map<int, std::array<Yarnwork::Loop, 2>> rows;
  int needles = 1;
  for (const Yarnwork::Loop& loop : work_.loops) {
    if (loop.edge != 0) edges_[loop.edge > 0].push_back(loop.head);
    auto& [left, right] = rows.try_emplace(loop.row, std::array{loop, loop}).first->second;
    left = loop.needle < left.needle ? loop : left;
    right = loop.needle > right.needle ? loop : right;
    needles = greater(needles, loop.needle + 1);
  }
  for (const auto& [row, ends] : rows)
    row_ends_.push_back({ends[0].head, ends[1].head, 1.0 * (ends[1].needle - ends[0].needle) / needles});
}

Vec3d YarnEnergy::place_of(const Node& node, const YarnState& state, Vec2d curvature) const {
  const Vec3d flat = state[node.point] + Vec3d{node.cell.x * work_.period.x, node.cell.y * work_.period.y, 0};
  const Vec3d stretch = state.back();
  Vec3d place{flat.x * stretch.x + load.shear * flat.y, flat.y * stretch.y, flat.z};
  if (curvature == Vec2d{}) return place;
  const int way = curvature.x != 0 ? 0 : 1;
  const double angle = curvature[way] * flat[way], radius = stretch[way] / curvature[way];
  place[way] = (radius + flat.z) * std::sin(angle);
  place.z = (radius + flat.z) * std::cos(angle) - radius;
  return place;
}

void YarnEnergy::place_nodes(const YarnState& state) {
  places_.resize(nodes_.size());
  singles_.resize(nodes_.size());
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    places_[i] = place_of(nodes_[i], state, load.curvature);
    singles_[i] = packed(places_[i].as<float>());
  }
}

double YarnEnergy::add_rods(ThreadStiffness* stiffness) {
  double energy = 0;
  for (std::size_t t = 0; t < work_.threads.size(); ++t) {
    const Thread& thread = work_.threads[t];
    Vec3d before;
    double length_before = 0, rest_before = 0;
    for (int i = 0; i < thread.segments() + (thread.ends == Thread::Ends::open ? 0 : 1); ++i) {
      const int node = first_node_[t] + i, point = nodes_[node].point;
      const Vec3d edge = places_[node + 1] - places_[node];
      const double length = norm(edge), rest = work_.lengths[point];
      const Vec3d tangent = edge / length;
      if (i < thread.segments()) {
        // Yarn that is far too long pulls with a steady force, or it would crush what it is hooked on.
        const double strain = length / rest - 1, borne = lesser(strain, kYieldStrain),
                     tension = stretch_stiffness * borne;
        energy += tension * (strain - borne / 2) * rest;
        slopes_[node] -= tangent * tension;
        slopes_[node + 1] += tangent * tension;
        if (stiffness != nullptr) {
          stiffness->segments[point].add(tangent,
                                         stretch_stiffness / rest * kYieldStrain / greater(strain, kYieldStrain),
                                         std::abs(tension) / length);
          stiffness->stretches +=
              Vec2d{square(edge.x * tangent.x), square(edge.y * tangent.y)} * (stretch_stiffness / rest);
        }
      }
      if (i > 0) {
        const double cosine = dot(before, tangent), scale = 4 / (rest + rest_before), opening = 1.001 + cosine;
        energy += scale * (1 - cosine) / opening;
        const double slope = -scale * 2.001 / square(opening);
        const Vec3d on_before = (tangent - before * cosine) * (slope / length_before),
                    on_edge = (before - tangent * cosine) * (slope / length);
        slopes_[node - 1] -= on_before;
        slopes_[node] += on_before - on_edge;
        slopes_[node + 1] += on_edge;
        if (stiffness != nullptr) stiffness->bends[point] = -slope / (length * length_before);
      }
      before = tangent;
      length_before = length;
      rest_before = rest;
    }
  }
  return energy;
}

/// Friction is a spring that gives way at the force of `grip`.
double YarnEnergy::add_clasps(ThreadStiffness* stiffness) {
  double energy = 0;
  int node = first_node_.back();
  for (const Yarnwork::Clasp& clasp : work_.clasps) {
    const Vec3d apart = places_[node] - places_[node + 1];
    const double distance = norm(apart), excess = greater(distance - kClaspLength, 0.0);
    const double force = clasp.is_tied ? kTieForce : touch_.grip, spread = std::sqrt(square(excess) + square(kGive));
    energy += force * (spread - kGive);
    const Vec3d slope = apart * (force * excess / (spread * distance + 1e-12));
    slopes_[node] += slope;
    slopes_[node + 1] -= slope;
    node += 2;
    if (stiffness == nullptr) continue;
    for (const int end : {clasp.leg, clasp.head}) stiffness->points[end].add(normalized(apart), force / spread);
  }
  return energy;
}

/// Each two points give (reach² / distance² − 1)³: soft where the fuzz first touches, and then very hard.
[[gnu::flatten]] void YarnEnergy::press(int pack) {
  const Pair* pairs = &pairs_[8 * pack];
  const Pack3 a = side_by_side([&](int i) { return singles_[pairs[i].a]; }),
              b = side_by_side([&](int i) { return singles_[pairs[i].b]; });
  const Pack3 u = side_by_side([&](int i) { return singles_[pairs[i].a + 1]; }) - a;
  const Pack3 v = side_by_side([&](int i) { return singles_[pairs[i].b + 1]; }) - b, apart = a - b;
  Float8 reach2{}, weight{};
  for (int i = 0; i < 8; ++i) {
    reach2[i] = square(pairs[i].reach * static_cast<float>(fullness));
    weight[i] = pairs[i].weight * static_cast<float>(touch_.firmness);
  }
  const NearestPlaces nearest = nearest_places(apart, u, v);
  const Float8 distance2 = dot(nearest.offset, nearest.offset);
  PairForces& forces = forces_[pack];
  forces.distance = root_of(distance2);
  if (bits_of(distance2 < most(reach2, eight(square(kPairSkin / 2)))) == 0) {
    forces.stiffness = Float8{};
    forces.energy = 0;
    return;
  }
  Float8 energy{}, stiffness{};
  Pack3 total{}, at_s{}, at_t{};
  const auto add = [&](const Pack3& offset, Float8 s, Float8 t, Float8 touch2, Float8 scale) {
    const Float8 inverse = 1 / (dot(offset, offset) + 1e-7F), ratio = touch2 * inverse,
                 excess = most(ratio - 1, Float8{});
    const Float8 common = scale * excess, slope = -6 * common * excess * ratio * inverse;
    energy += common * excess * excess;
    stiffness += 24 * common * ratio * ratio * inverse - 3 * slope;
    total += offset * slope;
    at_s += offset * (slope * s);
    at_t += offset * (slope * t);
  };
  for (const float s : {1.F / 6, 0.5F, 5.F / 6}) {
    const Pack3 from = apart + u * eight(s);
    for (const float t : {1.F / 6, 0.5F, 5.F / 6}) add(from - v * eight(t), eight(s), eight(t), reach2, weight);
  }
  add(nearest.offset, nearest.s, nearest.t, reach2 * square(kCore), eight(kCoreStiffness));

  one_by_one(total - at_s, forces.on[0]);
  one_by_one(at_s, forces.on[1]);
  one_by_one(at_t - total, forces.on[2]);
  one_by_one(-at_t, forces.on[3]);
  forces.stiffness = stiffness;
  forces.normal = nearest.offset * (1 / (forces.distance + 1e-9F));
  forces.energy = sum_of(energy);
}

double YarnEnergy::add_contacts(ThreadStiffness* stiffness) {
  parallel_for(static_cast<int>(forces_.size()), 256, [&](int pack) { press(pack); });
  contact_slopes_.assign(nodes_.size(), Float4{});
  // Yarn that is in no pair is further off than this.
  room_.assign(nodes_.size(), kPairSkin / 2);
  double energy = 0;
  for (std::size_t pack = 0; pack < forces_.size(); ++pack) {
    const PairForces& forces = forces_[pack];
    energy += forces.energy;
    unsigned near = bits_of(forces.stiffness > 0) | bits_of(forces.distance < kPairSkin / 2);
    while (near != 0) {
      const int i = pop_bit(near);
      const Pair& pair = pairs_[8 * pack + i];
      const int ends[4] = {pair.a, pair.a + 1, pair.b, pair.b + 1};
      for (int k = 0; k < 4; ++k) {
        contact_slopes_[ends[k]] += forces.on[k][i];
        room_[ends[k]] = lesser(room_[ends[k]], forces.distance[i]);
      }
      if (stiffness == nullptr) continue;
      const Vec3d normal{forces.normal.x[i], forces.normal.y[i], forces.normal.z[i]};
      for (const int end : ends) stiffness->points[nodes_[end].point].add(normal, 0.4 * forces.stiffness[i]);
    }
  }
  for (std::size_t i = 0; i < nodes_.size(); ++i) slopes_[i] += unpacked(contact_slopes_[i]).as<double>();
  return energy;
}

void YarnEnergy::pull_back(const YarnState& state, YarnState& gradient) const {
  const Vec3d stretch = state.back();
  const int way = load.curvature.x != 0 ? 0 : 1;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    const Vec3d slope = slopes_[i];
    const Vec3d flat = state[node.point] + Vec3d{node.cell.x * work_.period.x, node.cell.y * work_.period.y, 0};
    Vec3d on_point{slope.x * stretch.x, slope.y * stretch.y + slope.x * load.shear, slope.z};
    Vec3d on_cell{slope.x * flat.x, slope.y * flat.y, 0};
    if (const double curvature = load.curvature[way]; curvature != 0) {
      const double sine = std::sin(curvature * flat[way]), cosine = std::cos(curvature * flat[way]);
      on_point[way] = (slope[way] * cosine - slope.z * sine) * (stretch[way] + curvature * flat.z);
      on_point.z = slope[way] * sine + slope.z * cosine;
      on_cell[way] = (on_point.z - slope.z) / curvature;
    }
    gradient[node.point] += on_point;
    if (work_.is_cell()) gradient.back() += on_cell;
  }
}

double YarnEnergy::add_holds(const YarnState& state, YarnState& gradient) const {
  double energy = 0;
  const int count = static_cast<int>(state.size()) - 1;
  if (work_.is_cell()) {
    const Vec3d work{load.pull.x * work_.period.x, load.pull.y * work_.period.y, 0};
    gradient.back() -= work;
    for (int way = 0; way < 2; ++way) {
      const double excess = work_.period[way] * state.back()[way] - load.set_size[way];
      gradient.back()[way] += load.set_stiffness[way] * excess * work_.period[way];
      energy += load.set_stiffness[way] * square(excess) / 2;
    }
    // The cell's middle is where it is pulled and bent, so it must stay there.
    double depth = 0;
    for (int i = 0; i < count; ++i) depth += state[i].z / count;
    for (int i = 0; i < count; ++i) gradient[i].z += depth;
    return energy + count * square(depth) / 2 - dot(work, state.back());
  }
  // The set draws on the two ends of each row, and on the first and last rows.
  for (const auto& [left, right, share] : row_ends_) {
    const double excess = state[right].x - state[left].x - share * load.set_size.x,
                 force = load.set_stiffness.x / row_ends_.size() * excess;
    energy += force * excess / 2;
    gradient[right].x += force;
    gradient[left].x -= force;
  }
  if (edges_[0].empty() || edges_[1].empty()) return energy;
  double excess = -load.set_size.y;
  for (int top = 0; top < 2; ++top) {
    for (const int head : edges_[top]) excess += (2 * top - 1) * state[head].y / edges_[top].size();
  }
  const double spring = load.on_needles ? 1 : 0;
  for (int top = 0; top < 2; ++top) {
    for (const int head : edges_[top]) {
      energy += spring * square(state[head].z) / 2;
      gradient[head] += {0, (2 * top - 1) * load.set_stiffness.y * excess / edges_[top].size(), spring * state[head].z};
    }
  }
  return energy + load.set_stiffness.y * square(excess) / 2;
}

double YarnEnergy::evaluate(const YarnState& state, YarnState& gradient, ThreadStiffness* stiffness) {
  place_nodes(state);
  bool has_strayed = searched_at_.empty();
  for (std::size_t i = 0; i < searched_at_.size(); ++i)
    has_strayed |= norm2(places_[i] - searched_at_[i]) > square(kPairSkin / 2);
  if (has_strayed) find_pairs(state);
  if (stiffness != nullptr) {
    const std::size_t count = work_.points.size();
    *stiffness = {std::vector<Stiffness3>(count), std::vector<Stiffness3>(count), std::vector<double>(count)};
  }
  slopes_.assign(nodes_.size(), {});
  gradient.assign(state.size(), {});
  const double energy = add_rods(stiffness) + add_clasps(stiffness) + add_contacts(stiffness);
  pull_back(state, gradient);
  return energy + add_holds(state, gradient);
}

double YarnEnergy::safe_share(const YarnState& state, const YarnState& step) const {
  constexpr double kProbe = 1e-6;
  YarnState probe = state;
  for (std::size_t i = 0; i < state.size(); ++i) probe[i] += step[i] * kProbe;
  double fastest = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    fastest =
        greater(fastest, norm2(place_of(nodes_[i], probe, load.curvature) - places_[i]) / square(room_[i] + 1e-9));
  return 0.45 * kProbe / (std::sqrt(fastest) + 1e-30);
}

YarnState YarnEnergy::within_room(YarnState step) const {
  const double cell_share = lesser(1.0, 0.02 / (norm(step.back()) * norm(work_.period) + 1e-30));
  step.back() *= cell_share;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Vec3d& move = step[nodes_[i].point];
    if (norm2(move) > square(0.4 * room_[i])) move *= 0.4 * room_[i] / norm(move);
  }
  return step;
}

double YarnEnergy::moment(const YarnState& state) const {
  constexpr double kChange = 1e-4;
  double change = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    change += dot(slopes_[i], place_of(nodes_[i], state, load.curvature * (1 + kChange)) - places_[i]);
  return change / (kChange * (load.curvature.x + load.curvature.y));
}

}  // namespace toile::sim::yarn
