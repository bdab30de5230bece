#include "render/scene/tracer.hpp"

#include <embree3/rtcore.h>

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "render/path/sampler.hpp"
#include "render/scene/ply_curves.hpp"

namespace toile {
namespace {

void require_no_error(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE) throw std::runtime_error("Embree failed with error " + std::to_string(error));
}

RTCDevice shared_device() {
  static const std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device(rtcNewDevice(nullptr), rtcReleaseDevice);
  require_no_error(device.get());
  return device.get();
}

template <class T>
void fill(RTCGeometry geometry, RTCBufferType type, RTCFormat format, std::span<const T> items) {
  void* buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof(T), items.size());
  require_no_error(shared_device());
  std::ranges::copy(items, static_cast<T*>(buffer));
}

RTCRay converted(const Ray& ray) {
  const auto &o = ray.origin, &d = ray.direction;
  return {o.x, o.y, o.z, 0, d.x, d.y, d.z, 0, ray.reach, ~0U, 0, 0};
}

RTCIntersectContext new_context() {
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  return context;
}

using Opacity = std::function<float(const Hit&)>;

/// Stochastic alpha, as in pbrt-v4: a hash of the hit decides, so the picture does not depend on the threads.
void pass_through_holes(const RTCFilterFunctionNArguments* query) {
  const Opacity& opacity = *static_cast<const Opacity*>(query->geometryUserPtr);
  for (unsigned i = 0; i < query->N; ++i) {
    if (query->valid[i] == 0) continue;
    const RTCHit met = rtcGetHitFromHitN(query->hit, query->N, i);
    const std::uint64_t place =
        std::uint64_t{std::bit_cast<std::uint32_t>(met.u)} << 32 | std::bit_cast<std::uint32_t>(met.v);
    const float chance = static_cast<float>(mixed_bits(place + met.primID) >> 40) * 0x1p-24F;
    if (chance >= opacity({static_cast<int>(met.geomID), static_cast<int>(met.primID), 0, met.u, met.v}))
      query->valid[i] = 0;
  }
}

/// In 29 of a float's bits; so that a hit on a triangle, which is most of them, stays small.
float packed_normal(Vec3f normal) {
  const Vec3<int> steps = (normalized(normal) * 511 + Vec3f{512.5F, 512.5F, 512.5F}).as<int>();
  return std::bit_cast<float>(1U << 30 | static_cast<unsigned>(steps.x << 10 | steps.y | (steps.z / 2) << 20));
}

RTCGeometry geometry_of(const PlyCurves& curves) {
  RTCGeometry geometry = rtcNewGeometry(shared_device(), RTC_GEOMETRY_TYPE_ROUND_LINEAR_CURVE);
  fill<CurvePoint>(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, curves.points);
  fill<std::uint32_t>(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT, curves.segments);
  return geometry;
}

RTCGeometry geometry_of(const Triangles& triangles) {
  RTCGeometry geometry = rtcNewGeometry(shared_device(), RTC_GEOMETRY_TYPE_TRIANGLE);
  fill(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, triangles.points);
  fill(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, triangles.faces);
  return geometry;
}

}  // namespace

Vec3f normal_of_curve(const Hit& hit) {
  const auto bits = std::bit_cast<unsigned>(hit.v);
  return normalized(Vec3f{(bits >> 10 & 1023) - 512.F, (bits & 1023) - 512.F, (bits >> 19 & 1022) - 511.5F});
}

Tracer::Tracer(const std::vector<Triangles>& surfaces) {
  // Embree points to these for as long as the scene lives.
  const auto opacities = std::make_shared<std::vector<Opacity>>(surfaces.size());
  scene_ = {rtcNewScene(shared_device()), [opacities](RTCScene scene) { rtcReleaseScene(scene); }};
  for (unsigned i = 0; i < surfaces.size(); ++i) {
    const PlyCurves* curves = surfaces[i].curves;
    is_curves_.push_back(static_cast<char>(curves != nullptr));
    if (curves != nullptr ? curves->segments.empty() : surfaces[i].faces.empty()) continue;
    RTCGeometry geometry = curves != nullptr ? geometry_of(*curves) : geometry_of(surfaces[i]);
    if (surfaces[i].opacity) {
      (*opacities)[i] = surfaces[i].opacity;
      rtcSetGeometryUserData(geometry, &(*opacities)[i]);
      rtcSetGeometryIntersectFilterFunction(geometry, pass_through_holes);
      rtcSetGeometryOccludedFilterFunction(geometry, pass_through_holes);
    }
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(scene_.get(), geometry, i);
    rtcReleaseGeometry(geometry);
  }
  // Not the high build quality: its spatial splits depend on the threads' timing, and with them ties between faces.
  rtcCommitScene(scene_.get());
  require_no_error(shared_device());
}

Hit Tracer::first_hit(const Ray& ray) const {
  RTCIntersectContext context = new_context();
  RTCRayHit query;
  query.ray = converted(ray);
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  rtcIntersect1(scene_.get(), &context, &query);
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return {};
  return {static_cast<int>(query.hit.geomID), static_cast<int>(query.hit.primID), query.ray.tfar, query.hit.u,
          is_curves_[query.hit.geomID] != 0 ? packed_normal({query.hit.Ng_x, query.hit.Ng_y, query.hit.Ng_z})
                                            : query.hit.v};
}

std::array<Hit, kPacketSize> Tracer::first_hits(const std::array<Ray, kPacketSize>& rays) const {
  RTCIntersectContext context = new_context();
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  alignas(32) std::array<int, kPacketSize> valid{};
  RTCRayHit8 query{};
  for (int i = 0; i < kPacketSize; ++i) {
    valid[i] = -1;
    query.ray.org_x[i] = rays[i].origin.x;
    query.ray.org_y[i] = rays[i].origin.y;
    query.ray.org_z[i] = rays[i].origin.z;
    query.ray.dir_x[i] = rays[i].direction.x;
    query.ray.dir_y[i] = rays[i].direction.y;
    query.ray.dir_z[i] = rays[i].direction.z;
    query.ray.tfar[i] = rays[i].reach;
    query.ray.mask[i] = ~0U;
    query.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
  }
  rtcIntersect8(valid.data(), scene_.get(), &context, &query);
  std::array<Hit, kPacketSize> hits;
  for (int i = 0; i < kPacketSize; ++i) {
    if (query.hit.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
    hits[i] = {static_cast<int>(query.hit.geomID[i]), static_cast<int>(query.hit.primID[i]), query.ray.tfar[i],
               query.hit.u[i], query.hit.v[i]};
    if (is_curves_[hits[i].surface] != 0)
      hits[i].v = packed_normal({query.hit.Ng_x[i], query.hit.Ng_y[i], query.hit.Ng_z[i]});
  }
  return hits;
}

bool Tracer::blocked(const Ray& ray) const {
  RTCIntersectContext context = new_context();
  RTCRay query = converted(ray);
  rtcOccluded1(scene_.get(), &context, &query);
  return query.tfar < 0;
}

void Tracer::shade(Vec3f origin, const std::array<Lanes, 3>& directions, Lanes& open) const {
  RTCIntersectContext context = new_context();
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  alignas(32) std::array<int, kPacketSize> valid;
  RTCRay8 query;
  for (int i = 0; i < kPacketSize; ++i) {
    valid[i] = open[i] > 0 ? -1 : 0;
    query.org_x[i] = origin.x;
    query.org_y[i] = origin.y;
    query.org_z[i] = origin.z;
    query.dir_x[i] = directions[0][i];
    query.dir_y[i] = directions[1][i];
    query.dir_z[i] = directions[2][i];
    query.tnear[i] = query.time[i] = 0;
    query.tfar[i] = kFarAway;
    query.mask[i] = ~0U;
    query.id[i] = query.flags[i] = 0;
  }
  rtcOccluded8(valid.data(), scene_.get(), &context, &query);
  for (int i = 0; i < kPacketSize; ++i) open[i] = query.tfar[i] < 0 ? 0 : open[i];
}

}  // namespace toile
