#include "render/path/photon_map.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace toile {

PhotonMap::PhotonMap(std::vector<Photon> photons)
    : photons_(std::move(photons)), boxes_(2 * std::bit_ceil(photons_.size() / kLeafPhotons + 1)) {
  if (!photons_.empty()) build(1, photons_);
}

Bounds<Vec3f> PhotonMap::build(std::size_t node, std::span<Photon> photons) {
  Bounds<Vec3f> places, box;
  for (const Photon& photon : photons) {
    places.add(photon.place);
    for (const float side : {-photon.radius, photon.radius}) box.add(photon.place + Vec3f{side, side, side});
  }
  if (photons.size() > kLeafPhotons) {
    const Vec3f size = places.size();
    const int axis = size.x > greater(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
    std::ranges::nth_element(photons, photons.begin() + std::ssize(photons) / 2, {},
                             [axis](const Photon& photon) { return photon.place[axis]; });
    build(2 * node, photons.first(photons.size() / 2));
    build(2 * node + 1, photons.subspan(photons.size() / 2));
  }
  return boxes_[node] = box;
}

std::vector<Photon> PhotonMap::with_radii() const {
  constexpr float kLeastRadius = 2e-4F, kMostRadius = 0.15F;
  constexpr std::size_t kNeighbours = 12;  // more than the radius takes in, which steadies it
  std::vector<Photon> sized = photons_;
  for (std::size_t i = 0; i < sized.size(); ++i) {
    Photon& photon = sized[i];
    std::array<float, kNeighbours + 1> nearest{};
    nearest.fill(square(kMostRadius));
    // Those beside it in the tree give a first bound.
    float reach2 = sized.size() > kNeighbours ? 0 : nearest.back();
    for (std::size_t k = 0; k <= kNeighbours && sized.size() > kNeighbours; ++k) {
      const std::size_t first = lesser(i - lesser(i, kNeighbours / 2), sized.size() - kNeighbours - 1);
      reach2 = greater(reach2, norm2(photons_[first + k].place - photon.place));
    }
    reach2 = lesser(reach2, nearest.back());
    search(1, photons_, photon.place, reach2, [&](const Photon& other) {
      float distance2 = norm2(other.place - photon.place);
      if (distance2 > reach2) return;
      for (float& kept : nearest) {
        if (distance2 < kept) std::swap(distance2, kept);
      }
      reach2 = lesser(reach2, nearest.back());
    });
    photon.radius = greater(0.8F * std::sqrt(nearest.back()), kLeastRadius);
    photon.power *= static_cast<float>(2 / kPi) / square(photon.radius);
  }
  return sized;
}

}  // namespace toile
