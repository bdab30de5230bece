#include "sim/yarn/rods.hpp"

#include "core/geometry/rotation.hpp"

namespace toile::sim::yarn {
namespace {

/// For one thread, from the start of its halo. It stays in the cache from thread to thread.
struct RodScratch {
  Field tangents, before, after;
  std::array<std::vector<float>, 6> rows;

  void fit(std::size_t size) {
    if (size <= rows[0].size()) return;
    tangents = before = after = Field(size);
    rows.fill(std::vector<float>(size));
  }
};

RodScratch& scratch_for(const Thread& thread) {
  thread_local RodScratch scratch;
  scratch.fit(thread.count + 2 * Rods::kHalo + 16);
  return scratch;
}

Float8 inverse_length(const Pack3& v) { return inverse_root(dot(v, v) + 1e-24F); }

/// Draws the rest shape along behind the bend, and gives what is left between them.
Vec2<Float8> elastic_part(Vec2<Float8> bend, float* rest_x, float* rest_y, const RodMaterial& material) {
  const auto within = [](Vec2<Float8> v, float radius) {
    return v * least(radius * inverse_root(dot(v, v) + 1e-20F), eight(1));
  };
  const Vec2<Float8> old{eight_floats(rest_x), eight_floats(rest_y)};
  const Vec2<Float8> rest = within(bend - within(bend - old, material.plastic), material.most_plastic);
  put_eight(rest_x, rest.x);
  put_eight(rest_y, rest.y);
  return bend - rest;
}

}  // namespace

Rods::Rods(const Yarnwork& work, Vec3d origin, const RodMaterial& material)
    : threads(work.threads), material_(material) {
  int size = 0;
  for (Thread& thread : threads) {
    thread.first = size + kHalo;
    size += (thread.count + 7) / 8 * 8 + 2 * kHalo;
  }
  size += 16;
  places = velocities = frames_ = Field(size);
  is_real = lengths = rest_twists_ = hinges_ = std::vector<float>(size);
  rest_bends_.fill(lengths);
  for (std::size_t t = 0; t < threads.size(); ++t) {
    const Thread& thread = threads[t];
    for (int i = 0; i < thread.count; ++i) {
      places.set(thread.first + i, (work.point(work.threads[t], i) - origin).as<float>());
      is_real[thread.first + i] = 1;
      lengths[thread.first + i] =
          i < thread.segments() ? static_cast<float>(work.lengths[work.threads[t].first + i]) : 0;
    }
    fill_halo(thread, places);
    if (thread.ends == Thread::Ends::ring) fill_halo(thread, lengths, kHalo);
    for (int i = thread.first - 8; i < thread.first + thread.count + 16; ++i)
      hinges_[i] = lengths[i - 1] * lengths[i] > 0 ? 2 / (lengths[i - 1] + lengths[i]) : 0;
    lay_frames(thread);
    bend_and_twist(thread, true);
  }
}

/// With no twist, or round a ring with the least that closes it.
void Rods::lay_frames(const Thread& thread) {
  const auto tangent = [&](int i) {
    return normalized(places.at(thread.first + i + 1) - places.at(thread.first + i)).as<double>();
  };
  std::vector<Vec3d> frames{Rotation::between({0, 0, 1}, tangent(0))({1, 0, 0})};
  const bool is_ring = thread.ends == Thread::Ends::ring;
  for (int i = 1; i < thread.segments() + is_ring; ++i)
    frames.push_back(Rotation::between(tangent(i - 1), tangent(i))(frames.back()));
  const double gap =
      is_ring ? std::atan2(dot(cross(frames.back(), frames[0]), tangent(0)), dot(frames.back(), frames[0])) : 0;
  for (int i = 0; i < thread.segments(); ++i)
    frames_.set(thread.first + i, rotated(frames[i], tangent(i), gap * i / thread.count).as<float>());
}

void Rods::fill_halo(const Thread& thread, std::vector<float>& values, int width) const {
  float* own = &values[thread.first];
  const bool is_ring = thread.ends == Thread::Ends::ring;
  for (int i = 0; i < width; ++i) {
    own[-1 - i] = own[is_ring ? thread.count - 1 - i : 0];
    own[thread.count + i] = own[is_ring ? i : thread.count - 1];
  }
}

void Rods::fill_halo(const Thread& thread, Field& field, int width) const {
  for (std::vector<float>* values : {&field.x, &field.y, &field.z}) fill_halo(thread, *values, width);
}

/// Leaves the energy's gradient by each segment in the scratch's `after`.
[[gnu::flatten]] void Rods::bend_and_twist(const Thread& thread, bool takes_set) {
  RodScratch& scratch = scratch_for(thread);
  auto &inverse = scratch.rows[0], &torque_before = scratch.rows[1], &torque_after = scratch.rows[2];
  const int base = thread.first - kHalo, end = kHalo + thread.count;
  fill_halo(thread, frames_, 2);
  for (std::vector<float>& bends : rest_bends_) fill_halo(thread, bends, 2);
  for (int i = kHalo - 2; i < end + 1; i += 8) {
    const Pack3 edge = places.pack(base + i + 1) - places.pack(base + i), old = frames_.pack(base + i);
    const Float8 scale = inverse_length(edge);
    const Pack3 tangent = edge * scale, frame = old - tangent * dot(old, tangent);
    scratch.tangents.put(i, tangent);
    put_eight(&inverse[i], scale);
    frames_.put(base + i, frame * inverse_length(frame));
  }
  for (int i = kHalo - 1; i < end + 1; i += 8) {
    const int at = base + i;
    const Pack3 t0 = scratch.tangents.pack(i - 1), t1 = scratch.tangents.pack(i), u0 = frames_.pack(at - 1),
                u1 = frames_.pack(at);
    const Pack3 v0 = cross(t0, u0), v1 = cross(t1, u1);
    const Float8 cosine = dot(t0, t1), opening = 1 / (1.001F + cosine), hinge = eight_floats(&hinges_[at]);
    const Pack3 binormal = cross(t0, t1) * (2 * opening);
    const Vec2<Float8> bend0{dot(binormal, u0), dot(binormal, v0)}, bend1{dot(binormal, u1), dot(binormal, v1)};
    const Float8 twist = dot(u0, t1) * opening * dot(t0, v1) - dot(u0, v1);
    if (takes_set) put_eight(&rest_twists_[at], twist);
    const Float8 half = hinge * (material_.bend / 2),
                 torsion = hinge * material_.twist * (twist - eight_floats(&rest_twists_[at]));
    const Vec2<Float8> e0 = elastic_part(bend0, &rest_bends_[0][at], &rest_bends_[1][at], material_) * half;
    const Vec2<Float8> e1 = elastic_part(bend1, &rest_bends_[2][at], &rest_bends_[3][at], material_) * half;
    const Pack3 moment = u0 * e0.x + v0 * e0.y + u1 * e1.x + v1 * e1.y, wound = binormal * (torsion / 2);
    const Float8 work = dot(moment, binormal);
    const Pack3 g0 = (cross(t1, moment) * eight(2) - t1 * work) * opening,
                g1 = (cross(moment, t0) * eight(2) - t0 * work) * opening;
    const auto by_edge = [&](const Pack3& g, const Pack3& t, int segment) {
      return (g - t * dot(g, t) + wound) * (hinge > 0 ? eight_floats(&inverse[segment]) : Float8{});
    };
    scratch.before.put(i, by_edge(g0, t0, i - 1));
    scratch.after.put(i, by_edge(g1, t1, i));
    put_eight(&torque_before[i], cross(e0, bend0) - torsion);
    put_eight(&torque_after[i], cross(e1, bend1) + torsion);
  }
  for (int i = kHalo - 1; i < end; i += 8) {
    scratch.after.put(i, scratch.after.pack(i) + scratch.before.pack(i + 1));
    const Float8 torque = eight_floats(&torque_after[i]) + eight_floats(&torque_before[i + 1]);
    const Float8 turn = torque * eight_floats(&lengths[base + i]) * (-1 / (3 * material_.twist + 4 * material_.bend));
    const Pack3 frame = frames_.pack(base + i);
    frames_.put(base + i, frame + cross(scratch.tangents.pack(i), frame) * turn);
  }
}

/// The tridiagonal system is solved by four rounds of cyclic reduction. In a knit's curves, a tension has died away
/// within those 16 segments; in a straight yarn, the next steps take up what is left.
[[gnu::flatten]] void Rods::keep_lengths(const Thread& thread, float step) {
  RodScratch& scratch = scratch_for(thread);
  const int base = thread.first - kHalo, begin = kHalo - 17, end = kHalo + thread.count + 16;
  float *link = scratch.rows[0].data(), *pivot = scratch.rows[1].data(), *error = scratch.rows[2].data();
  float *next_link = scratch.rows[3].data(), *next_pivot = scratch.rows[4].data(), *next_error = scratch.rows[5].data();
  fill_halo(thread, velocities);
  for (int i = begin; i < end; i += 8) {
    const int at = base + i;
    const Pack3 edge =
        places.pack(at + 1) - places.pack(at) + (velocities.pack(at + 1) - velocities.pack(at)) * eight(step);
    const Float8 rest = eight_floats(&lengths[at]), scale = rest > 0 ? inverse_length(edge) : Float8{};
    scratch.tangents.put(i, edge * scale);
    put_eight(error + i, (dot(edge, edge) * scale - rest) / step);
    put_eight(pivot + i, eight(0.5F));
  }
  for (int i = begin; i < end - 1; i += 8)
    put_eight(link + i, dot(scratch.tangents.pack(i), scratch.tangents.pack(i + 1)));
  // `pivot` holds inverses, and `link` the negated coupling to the row `stride` further on.
  for (int stride = 1; stride < 16; stride *= 2) {
    for (int i = begin + 2 * stride - 1; i < end - 2 * stride + 1; i += 8) {
      const Float8 below = eight_floats(link + i - stride), above = eight_floats(link + i);
      const Float8 down = below * eight_floats(pivot + i - stride), up = above * eight_floats(pivot + i + stride);
      const Float8 own = eight_floats(pivot + i);
      put_eight(next_pivot + i, own / (1 - own * (down * below + up * above)));
      put_eight(next_error + i, eight_floats(error + i) + down * eight_floats(error + i - stride) +
                                    up * eight_floats(error + i + stride));
      put_eight(next_link + i, up * eight_floats(link + i + stride));
    }
    std::swap(link, next_link), std::swap(pivot, next_pivot), std::swap(error, next_error);
  }
  const auto tension = [&](int i) {
    return scratch.tangents.pack(i) * (eight_floats(error + i) * eight_floats(pivot + i));
  };
  for (int i = kHalo; i < kHalo + thread.count; i += 8) {
    const Pack3 velocity = velocities.pack(base + i) + tension(i) - tension(i - 1);
    const Int8 real = eight_floats(&is_real[base + i]) > 0;
    velocities.put(base + i,
                   {real ? velocity.x : Float8{}, real ? velocity.y : Float8{}, real ? velocity.z : Float8{}});
  }
}

void Rods::accelerate(int index, std::vector<Field>& forces, float step, float gravity) {
  const Thread& thread = threads[index];
  bend_and_twist(thread, false);
  const Field& slopes = scratch_for(thread).after;
  const bool is_ring = thread.ends == Thread::Ends::ring;
  for (Field& field : forces) {
    for (const int i : {-1, thread.count, thread.count + 1}) {
      const int own = thread.first + (is_ring ? (i + thread.count) % thread.count : clamped(i, 0, thread.count - 1));
      field.set(own, field.at(own) + field.at(thread.first + i));
      field.set(thread.first + i, {});
    }
  }
  for (int i = 0; i < thread.count; i += 8) {
    Pack3 force = slopes.pack(kHalo + i) - slopes.pack(kHalo + i - 1);
    for (Field& field : forces) {
      force += field.pack(thread.first + i);
      field.put(thread.first + i, {});
    }
    force.y -= gravity * material_.mass;
    velocities.put(thread.first + i, velocities.pack(thread.first + i) + force * eight(step / material_.mass));
  }
  keep_lengths(thread, step);
}

}  // namespace toile::sim::yarn
