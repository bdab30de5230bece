#include "sim/preview/coarse_cloth.hpp"

#include <algorithm>

#include "sim/energy/air.hpp"

namespace toile::sim::preview {
namespace {

constexpr int kSubstepsToASearch = 3;
constexpr double kLongestSearchInterval = 1.0 / 120;
constexpr float kSight = 0.035F;

/// Neighbouring springs share a node, and each would wait for the one before it.
std::vector<Spring> interleaved(const std::vector<Spring>& springs, int nodes) {
  std::vector<std::vector<Spring>> rounds;
  std::vector<std::vector<bool>> taken;
  for (const Spring& spring : springs) {
    const auto [a, b] = spring.ends;
    std::size_t round = 0;
    while (round < rounds.size() && (taken[round][a] || taken[round][b])) ++round;
    if (round == rounds.size()) {
      rounds.emplace_back();
      taken.emplace_back(nodes);
    }
    rounds[round].push_back(spring);
    taken[round][a] = taken[round][b] = true;
  }
  std::vector<Spring> all;
  for (const std::vector<Spring>& round : rounds) all.insert(all.end(), round.begin(), round.end());
  return all;
}

/// Out by `depth`, and back along the surface as far as Coulomb's friction takes it.
Float4 contact_move(Float4 normal, float depth, Float4 moved, float friction) {
  const Float4 slip = moved - normal * dot3(moved, normal);
  return normal * depth - slip * lesser(friction * depth / (length(slip) + 1e-12F), 1.F);
}

}  // namespace

Float4 skinned_place(const Node& node, const std::vector<Frame>& joints) {
  Float4 place{};
  for (int k = 0; k < kBlended; ++k) place += joints[node.joints.index[k]](node.on_joint[k]) * node.joints.weight[k];
  return place;
}

CoarseCloth::CoarseCloth(CoarseMesh mesh)
    : mesh_(std::move(mesh)), neighbours_(mesh_.nodes.size()), leaves_(mesh_.nodes.size()), velocity_(leaves_.size()) {
  for (const Node& node : mesh_.nodes) {
    if (node.region != Region::clinging) free_.push_back(static_cast<int>(x_.size()));
    x_.push_back(node.rest);
    inverse_mass_.push_back(node.region == Region::clinging ? 0 : 1 / node.mass);
    places_.push_back({node.rest, node.rest});
    frames_.push_back({.origin = node.rest});
  }
  for (const Spring& spring : mesh_.springs) {
    const auto [a, b] = spring.ends;
    if (inverse_mass_[a] + inverse_mass_[b] > 0) springs_.push_back(spring);
    neighbours_[a].push_back(b);
    neighbours_[b].push_back(a);
  }
  springs_ = interleaved(springs_, static_cast<int>(x_.size()));
  find_rest_shape();
}

void CoarseCloth::find_rest_shape() {
  // Directions in which the neighbours spread less than this, as they do along the normal, are taken to be rigid.
  constexpr float kThin = 0.015F;
  spreads_.assign(x_.size(), Block3x3{});
  stretches_.assign(x_.size(), identity_times(1));
  inverse_spreads_.clear();
  bends_.clear();
  weights_.clear();
  for (int i = 0; i < std::ssize(x_); ++i) {
    const auto count = static_cast<float>(neighbours_[i].size());
    const auto offset = [&](int other) { return mesh_.nodes[other].rest - mesh_.nodes[i].rest; };
    Float4 mean{};
    for (const int other : neighbours_[i]) {
      spreads_[i] += outer(offset(other), offset(other));
      mean += offset(other) / count;
    }
    inverse_spreads_.push_back(inverse(spreads_[i] + identity_times(square(kThin))));
    if (count < 3) continue;
    const Float4 lean = inverse(spreads_[i] + outer(mean * -count, mean) + identity_times(square(kThin))) * mean;
    Bend bend{{}, i, static_cast<int>(weights_.size()), inverse_mass_[i]};
    for (const int other : neighbours_[i]) {
      const float weight = weights_.emplace_back(1 / count - dot3(lean, offset(other) - mean));
      bend.rest += offset(other) * weight;
      bend.lightness += square(weight) * inverse_mass_[other];
    }
    if (bend.lightness > 0) bends_.push_back(bend);
  }
}

/// This resists short waves far more than long ones, so the mesh shrinks smoothly where cloth would fold.
void CoarseCloth::unbend(float seconds) {
  for (const Bend& bend : bends_) {
    const int i = bend.node;
    const float* weight = &weights_[bend.first_weight];
    const std::vector<int>& others = neighbours_[i];
    Float4 excess = -(frames_[i].turn * bend.rest);
    for (std::size_t k = 0; k < others.size(); ++k) excess += (x_[others[k]] - x_[i]) * weight[k];
    const float give = mesh_.nodes[i].bending * square(seconds);
    const Float4 impulse = excess * (give / ((1 + give) * bend.lightness));
    x_[i] += impulse * inverse_mass_[i];
    for (std::size_t k = 0; k < others.size(); ++k) x_[others[k]] -= impulse * (weight[k] * inverse_mass_[others[k]]);
  }
}

void CoarseCloth::rest_here() {
  for (std::size_t i = 0; i < x_.size(); ++i) {
    frames_[i] = {.origin = mesh_.nodes[i].rest = x_[i]};
    velocity_[i] = Float4{};
  }
  find_rest_shape();
}

void CoarseCloth::step(const Skin& skin, const StepSettings& settings) {
  const auto seconds = static_cast<float>(settings.seconds);
  for_each(static_cast<int>(x_.size()), [&](int i) {
    places_[i] = {places_[i].to, skinned_place(mesh_.nodes[i], skin.joints)};
    if (inverse_mass_[i] == 0) return;
    const Trajectory coasting{x_[i], x_[i] + velocity_[i] * seconds};
    skin.surface.gather(coasting, coasting, kSight, leaves_[i]);
  });
  const int searches = static_cast<int>(std::ceil(settings.seconds / kLongestSearchInterval - 1e-6));
  const int count = searches * kSubstepsToASearch;
  for (int i = 0; i < count; ++i) {
    if (i % kSubstepsToASearch == 0) {
      find_touches(skin, static_cast<float>(i) / count, seconds);
      feel_air_and_neighbours(settings, seconds / searches);
    }
    substep(skin, settings, (i + 1.F) / count, seconds / count);
  }
  turn_frames(skin);
}

void CoarseCloth::find_touches(const Skin& skin, float share, float seconds) {
  touches_.resize(free_.size());
  for_each(static_cast<int>(free_.size()), [&](int k) {
    const int i = free_[k];
    touches_[k].node = -1;
    const std::optional<Foot> foot = skin.surface.foot(leaves_[i], x_[i], 2 * kSight, share);
    if (!foot) return;
    const Trajectory& path = skin.surface.path(foot->vertex);
    touches_[k] = {foot->normal, x_[i] + foot->normal * (mesh_.nodes[i].clearance - foot->height),
                   (path.to - path.from) / seconds, i};
  });
  std::erase_if(touches_, [](const Touch& touch) { return touch.node < 0; });
}

/// A coarse mesh has none of the small folds that take the energy out of cloth, so neighbours drag on each other.
void CoarseCloth::feel_air_and_neighbours(const StepSettings& settings, float seconds) {
  constexpr float kViscosity = 50;      // 1/s
  constexpr float kFoldedDrag = 1.35F;  // folds catch more air than their normals say
  const Float4 wind = packed(settings.wind.as<float>());
  before_ = velocity_;
  for (const int i : free_) {
    const Node& node = mesh_.nodes[i];
    Float4 pull{};
    for (const int other : neighbours_[i]) pull += before_[other] - before_[i];
    velocity_[i] +=
        pull * (lesser(kViscosity * seconds, 0.9F) / greater(1.F, static_cast<float>(neighbours_[i].size())));
    const Float4 through_air = frames_[i].turned_back(velocity_[i] - wind), rise = node.facing * through_air;
    const float exposure = kFoldedDrag * seconds * node.area / node.mass;
    const float plate = kPlateDrag * std::sqrt(std::abs(dot3(rise, through_air))) * exposure,
                slowed = kSkinDrag * exposure;
    velocity_[i] -= frames_[i].turn * (rise * (plate / (1 + plate)) + through_air * (slowed / (1 + slowed)));
    velocity_[i] /= 1 + static_cast<float>(settings.drag_per_second) * seconds;
  }
}

void CoarseCloth::substep(const Skin& skin, const StepSettings& settings, float share, float seconds) {
  constexpr float kFastestEscape = 1.5F;  // m/s, of a node that finds itself under the skin
  const Float4 gravity = packed(settings.gravity.as<float>());
  before_ = x_;
  for (std::size_t i = 0; i < x_.size(); ++i) {
    x_[i] = inverse_mass_[i] == 0 ? mix(places_[i].from, places_[i].to, share)
                                  : x_[i] + (velocity_[i] + gravity * seconds) * seconds;
  }
  unbend(seconds);
  for (const Spring& spring : springs_) {
    const auto [a, b] = spring.ends;
    const Float4 along = x_[b] - x_[a];
    const float now = length(along) + 1e-9F, give = spring.stiffness * square(seconds);
    const float excess = greater((now - spring.rest) * lesser(give, 1.F), now - spring.longest);
    const Float4 impulse = along * (excess / (now * (inverse_mass_[a] + inverse_mass_[b])));
    x_[a] += impulse * inverse_mass_[a];
    x_[b] -= impulse * inverse_mass_[b];
  }
  for (const int i : free_) {
    const Node& node = mesh_.nodes[i];
    if (node.region != Region::loose) continue;
    const Frame& joint = skin.joints[node.joints.index[0]];
    const Float4 offset = joint.turned_back(x_[i] - mix(places_[i].from, places_[i].to, share));
    const Float4 stopped = offset + node.outwards * greater(-node.backstop - dot3(offset, node.outwards), 0.F);
    x_[i] += joint.turn * (stopped / greater(length(stopped / node.hull), 1.F) - offset);
  }
  for (Touch& touch : touches_) {
    const int i = touch.node;
    touch.point += touch.velocity * seconds;
    const Float4 moved = x_[i] - before_[i] - touch.velocity * seconds;
    const float depth =
        lesser(dot3(touch.point - x_[i], touch.normal), kFastestEscape * seconds - dot3(moved, touch.normal));
    if (depth > 0) x_[i] += contact_move(touch.normal, depth, moved, mesh_.nodes[i].friction);
  }
  for (std::size_t i = 0; i < x_.size(); ++i) {
    if (const float depth = static_cast<float>(settings.collider_reach) - x_[i][1]; settings.floor && depth > 0)
      x_[i] += contact_move(Float4{0, 1, 0, 0}, depth, x_[i] - before_[i], mesh_.nodes[i].friction);
    velocity_[i] = (x_[i] - before_[i]) / seconds;
  }
}

void CoarseCloth::turn_frames(const Skin& skin) {
  constexpr float kTowardsSkin = 1e-4F;  // m²; a strap's nodes lie in a line, and say nothing of its twist
  for_each(static_cast<int>(x_.size()), [&](int i) {
    const Node& node = mesh_.nodes[i];
    Block3x3 covariance{};
    for (const int other : neighbours_[i]) covariance += outer(x_[other] - x_[i], mesh_.nodes[other].rest - node.rest);
    const Frame& guide = node.region == Region::floating ? frames_[i] : skin.joints[node.joints.index[0]];
    const Block3x3 turn = rotation_of(covariance + guide.turn * kTowardsSkin);
    frames_[i] = {turn, x_[i]};
    stretches_[i] = turn + product(covariance + product(turn, spreads_[i]) * -1, inverse_spreads_[i]);
  });
}

}  // namespace toile::sim::preview
