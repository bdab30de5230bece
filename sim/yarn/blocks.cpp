#include "sim/yarn/blocks.hpp"

#include <map>

namespace toile::sim::yarn {
namespace {

constexpr float kConstantDamping = 5, kProportionalDamping = 1500;  // m/s² and 1/s: the paper's Table 1

/// Stops what would come nearer the plane than `height` allows, with Coulomb friction.
Pack3 met_by_plane(const Pack3& velocity, const Pack3& normal, Float8 height, float friction, float step) {
  constexpr float kFastestLift = 0.1F;  // m/s, for yarn that is already too near
  const Float8 towards = dot(velocity, normal),
               stopped = most(least(-height / step, eight(kFastestLift)) - towards, Float8{});
  if (bits_of(stopped > 0) == 0) return velocity;
  const Pack3 sliding = velocity - normal * towards;
  return velocity + normal * stopped -
         sliding * least(friction * stopped * inverse_root(dot(sliding, sliding) + 1e-20F), eight(1));
}

}  // namespace

Blocks::Blocks(Rods& rods, Surroundings surroundings, float size) : rods_(rods), around_(std::move(surroundings)) {
  std::map<std::array<int, 3>, std::vector<int>> cubes;
  for (const Thread& thread : rods.threads) {
    for (int i = 0; i < thread.count; i += 8) {
      const Vec3f middle = rods.places.at(thread.first + lesser(i + 4, thread.count - 1)) / size;
      const auto cube = [](float place) { return static_cast<int>(std::lround(place)); };
      cubes[{cube(middle.y), cube(middle.z), cube(middle.x)}].push_back(thread.first + i);
    }
  }
  for (auto& [cube, packs] : cubes) packs_.push_back(std::move(packs));
  if (around_.props.faces.empty()) return;
  tree_.emplace(around_.props);
  normals_ = Field(rods.lengths.size());
  offsets_.resize(rods.lengths.size());
  leeway_.resize(rods.lengths.size() / 8);
}

[[gnu::flatten]] void Blocks::damp(const std::vector<int>& packs, float step) {
  const Pack3 origin = eight(rods_.places.at(packs[0]));
  Pack3 arms{}, momentum{}, spin{}, squares{}, products{};
  Float8 count{}, speeds2{};
  const Pack3 usual = eight(rods_.velocities.at(packs[0]));
  for (const int first : packs) {
    const Float8 real = eight_floats(&rods_.is_real[first]);
    const Pack3 arm = (rods_.places.pack(first) - origin) * real,
                velocity = (rods_.velocities.pack(first) - usual) * real;
    count += real;
    arms += arm;
    momentum += velocity;
    speeds2 += dot(velocity, velocity);
    spin += cross(arm, velocity);
    squares += arm * arm;
    products += arm * Pack3{arm.y, arm.z, arm.x};
  }
  const Float8 firsts[8] = {arms.x, arms.y, arms.z, momentum.x, momentum.y, momentum.z, count, speeds2};
  const Float8 seconds[8] = {squares.x, squares.y, squares.z, products.x, products.y, products.z, spin.x, spin.y};
  const Float8 sums = sums_across(firsts), f = sums / sums[6], s = sums_across(seconds) / sums[6];
  const Vec3d centre{f[0], f[1], f[2]}, mean{f[3], f[4], f[5]};
  const Vec3d d = Vec3d{s[0], s[1], s[2]} - centre * centre,
              p = Vec3d{s[3], s[4], s[5]} - centre * Vec3d{centre.y, centre.z, centre.x};
  const Vec3d angular = Vec3d{s[6], s[7], sum_of(spin.z) / sums[6]} - cross(centre, mean);
  const double trace = 1.0001 * (d.x + d.y + d.z) + 1e-12;
  const Vec3d x{trace - d.x, -p.x, -p.z}, y{-p.x, trace - d.y, -p.y}, z{-p.z, -p.y, trace - d.z};
  const Vec3d turning =
      (cross(y, z) * angular.x + cross(z, x) * angular.y + cross(x, y) * angular.z) / dot(x, cross(y, z));
  const double nonrigid = std::sqrt(greater(f[7] - norm2(mean) - dot(turning, angular), 1e-20));
  const Float8 share =
      eight(static_cast<float>(lesser(1.0, step * greater<double>(kProportionalDamping, kConstantDamping / nonrigid))));
  const Pack3 rigid = usual + eight((mean - cross(turning, centre)).as<float>()), axis = eight(turning.as<float>());
  for (const int first : packs) {
    const Pack3 velocity = rods_.velocities.pack(first);
    rods_.velocities.put(first, velocity + (rigid + cross(axis, rods_.places.pack(first) - origin) - velocity) * share);
  }
}

void Blocks::look_for_props(int first) {
  const double sight = 20 * around_.radius;
  float nearest = static_cast<float>(sight);
  for (int i = first; i < first + 8; ++i) {
    const Vec3d place = rods_.places.at(i).as<double>();
    const TriangleTree::Nearest found = tree_->nearest(place, sight);  // NOLINT(bugprone-unchecked-optional-access)
    const Vec3d normal = found.face < 0 ? Vec3d() : normalized(place - found.point);
    normals_.set(i, normal.as<float>());
    offsets_[i] = found.face < 0 ? -1 : static_cast<float>(dot(normal, found.point)) + around_.radius;
    if (found.face >= 0) nearest = lesser(nearest, static_cast<float>(norm(place - found.point)));
  }
  leeway_[first / 8] = greater(nearest - around_.radius, around_.radius / 2);
}

[[gnu::flatten]] void Blocks::finish_step(int block, float step) {
  damp(packs_[block], step);
  for (const int first : packs_[block]) {
    const Pack3 places = rods_.places.pack(first);
    Pack3 velocity = rods_.velocities.pack(first);
    if (tree_) {
      leeway_[first / 8] -= step * std::sqrt(most_of(dot(velocity, velocity)));
      if (leeway_[first / 8] <= 0) look_for_props(first);
      const Pack3 normal = normals_.pack(first);
      velocity =
          met_by_plane(velocity, normal, dot(places, normal) - eight_floats(&offsets_[first]), around_.friction, step);
    }
    if (around_.floor)
      velocity = met_by_plane(velocity, eight(Vec3f{0, 1, 0}), places.y - *around_.floor - around_.radius,
                              around_.friction, step);
    rods_.velocities.put(first, velocity);
    rods_.places.put(first, places + velocity * eight(step));
  }
}

}  // namespace toile::sim::yarn
