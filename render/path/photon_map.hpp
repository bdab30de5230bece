// Photons in a tree of boxes: Jensen 1996, "Global Illumination using Photon Maps". Each has a radius of its own, from
// its neighbours, and spreads all its power within it by Epanechnikov's kernel. So power is kept exactly, and a caustic
// is blurred where it is dim.
#pragma once

#include <span>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

struct Photon {
  Vec3f place, normal;
  Vec3f from;   ///< a unit vector, back along its way
  Vec3f power;  ///< over its kernel's integral, once it has a radius
  float radius = 0;
};

class PhotonMap {
 public:
  explicit PhotonMap(std::vector<Photon> photons = {});

  /// The same photons, each with a radius that takes in about eight others.
  std::vector<Photon> with_radii() const;

  /// Calls `use(from, light)` for each photon that reaches a point. `light` is its irradiance on a card that faces it.
  template <class Use>
  void gather(Vec3f point, Vec3f normal, const Use& use) const {
    const auto visit = [&](const Photon& photon) {
      const Vec3f offset = point - photon.place;
      const float kernel = 1 - norm2(offset) / square(photon.radius);
      if (kernel > 0 && dot(normal, photon.normal) > 0 && std::abs(dot(offset, photon.normal)) < 0.5F * photon.radius)
        use(photon.from, photon.power * (kernel / greater(dot(photon.from, photon.normal), 0.02F)));
    };
    search(1, photons_, point, 0, visit);
  }

 private:
  static constexpr std::size_t kLeafPhotons = 8;

  /// A node's children are at twice its number and the next, and halve its photons.
  Bounds<Vec3f> build(std::size_t node, std::span<Photon> photons);

  template <class Visit>
  void search(std::size_t node, std::span<const Photon> photons, Vec3f point, const float& reach2,
              const Visit& visit) const {
    if (photons.empty() || norm2(greater(boxes_[node].low, lesser(boxes_[node].high, point)) - point) > reach2) return;
    if (photons.size() <= kLeafPhotons) {
      for (const Photon& photon : photons) visit(photon);
      return;
    }
    search(2 * node, photons.first(photons.size() / 2), point, reach2, visit);
    search(2 * node + 1, photons.subspan(photons.size() / 2), point, reach2, visit);
  }

  std::vector<Photon> photons_;
  std::vector<Bounds<Vec3f>> boxes_;
};

}  // namespace toile
