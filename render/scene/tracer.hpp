// Embree, behind one class.
#pragma once

#include <array>
#include <functional>
#include <limits>
#include <memory>
#include <span>

#include "core/geometry/mesh.hpp"

struct RTCSceneTy;

namespace toile {

inline constexpr float kFarAway = std::numeric_limits<float>::infinity();

struct Ray {
  Vec3f origin, direction;
  float reach = kFarAway;  ///< the greatest distance of a hit: pbrt's tMax
};

struct Hit {
  int surface = -1, face = 0;
  float distance = kFarAway, u = 0, v = 0;  ///< u and v weigh the face's second and third corners

  explicit operator bool() const { return surface >= 0; }
};

/// On a curve, `face` is the segment, u is the share along it, and v holds the normal, which this unpacks.
Vec3f normal_of_curve(const Hit& hit);

struct PlyCurves;

struct Triangles {
  std::span<const Vec3f> points;
  std::span<const Triangle> faces;
  /// The chance that a ray stops at a hit, for a surface with holes. The tracer keeps it, and calls it on any thread.
  std::function<float(const Hit&)> opacity;
  const PlyCurves* curves = nullptr;  ///< in place of the triangles
};

inline constexpr int kPacketSize = 8;

/// Keeps its own copy of the triangles. Safe to share between threads.
class Tracer {
 public:
  explicit Tracer(const std::vector<Triangles>& surfaces);

  Hit first_hit(const Ray& ray) const;
  /// A ray packet: much faster than one at a time, for coherent rays.
  std::array<Hit, kPacketSize> first_hits(const std::array<Ray, kPacketSize>& rays) const;
  bool blocked(const Ray& ray) const;
  /// For endless rays from one point, by the x, y and z of their directions. Where `open` is above 0 the ray is traced,
  /// and `open` becomes 0 if it is blocked.
  using Lanes = std::array<float, kPacketSize>;
  void shade(Vec3f origin, const std::array<Lanes, 3>& directions, Lanes& open) const;

 private:
  std::shared_ptr<RTCSceneTy> scene_;
  std::vector<char> is_curves_;
};

}  // namespace toile
