// Points sorted into cubes, for finding all the pairs that lie within one cube's width.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile {

class PointGrid {
 public:
  /// The cubes grow where there would be far more of them than points.
  PointGrid(std::span<const Vec3f> points, float width) : bounds_(bounds_of(points)), width_(width) {
    const auto cubes = [&] {
      size_ = (bounds_.size() / width_).as<int>() + Vec3<int>{1, 1, 1};
      return 1.0 * size_.x * size_.y * size_.z;
    };
    width_ = greater(width_, norm(bounds_.size()) * 1e-5F);
    while (cubes() > 16.0 * points.size() + 64) width_ *= 1.15F;
    starts_.assign(size_.x * size_.y * size_.z + 2, 0);
    for (const Vec3f& point : points) ++starts_[index_of(cube_of(point)) + 2];
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    sorted_.resize(points.size());
    for (int i = 0; i < std::ssize(points); ++i) sorted_[starts_[index_of(cube_of(points[i])) + 1]++] = {points[i], i};
  }

  /// Calls `visit(index)` for each point within `radius`, which is at most the width.
  template <class Visit>
  void around(Vec3f centre, float radius, const Visit& visit) const {
    const Vec3f reach{radius, radius, radius};
    const Vec3<int> low = cube_of(centre - reach), high = cube_of(centre + reach);
    for (int z = low.z; z <= high.z; ++z) {
      for (int y = low.y; y <= high.y; ++y) {
        for (int i = starts_[index_of({low.x, y, z})], end = starts_[index_of({high.x, y, z}) + 1]; i < end; ++i) {
          if (norm2(sorted_[i].point - centre) <= square(radius)) visit(sorted_[i].index);
        }
      }
    }
  }

 private:
  struct Entry {
    Vec3f point;
    int index;
  };

  Vec3<int> cube_of(Vec3f point) const {
    const Vec3f last = (size_ - Vec3<int>{1, 1, 1}).as<float>();
    return clamped((point - bounds_.low) / width_, Vec3f{}, last).as<int>();
  }
  int index_of(Vec3<int> cube) const { return (cube.z * size_.y + cube.y) * size_.x + cube.x; }

  Bounds<Vec3f> bounds_;
  float width_;
  Vec3<int> size_;
  std::vector<int> starts_;
  std::vector<Entry> sorted_;
};

}  // namespace toile
