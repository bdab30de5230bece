#include "sim/yarn/contact_set.hpp"

#include <bit>

#include "core/geometry/rotation.hpp"

namespace toile::sim::yarn {
namespace {

constexpr int kQuadrature = 11, kRunPoints = kRunSegments * kQuadrature, kPaddedPoints = 64;
constexpr Int8 kLanes{0, 1, 2, 3, 4, 5, 6, 7};

/// Each control point's weight at each of a run's quadrature points, both ways round.
struct SplineTable {
  alignas(32) float by_control[8][kPaddedPoints]{};
  alignas(32) float by_point[kPaddedPoints][8]{};

  constexpr SplineTable() {
    for (int point = 0; point < kRunPoints; ++point) {
      const auto weights = catmull_rom((point % kQuadrature + 0.5F) / kQuadrature);
      for (int k = 0; k < 4; ++k)
        by_point[point][point / kQuadrature + k] = by_control[point / kQuadrature + k][point] = weights[k];
    }
  }
};
constexpr SplineTable kSpline;

Pack3 spread(const Pack3& v, int lane) { return eight(lane_of(v, lane)); }

/// Eight quadrature points from `first` on, which lie on at most two segments.
Pack3 points_of(const Pack3& controls, int first) {
  const int low = lesser(first / kQuadrature, 3);
  Pack3 points{};
  for (int k = low; k < low + 5; ++k) points += spread(controls, k) * eight_floats(&kSpline.by_control[k][first]);
  return points;
}

/// A run's segments as straight lines, and how far the spline may bow from each.
struct Chords {
  explicit Chords(const Pack3& controls) : from(lanes_of(controls, (kLanes + 1) & 7)) {
    const Pack3 to = lanes_of(controls, (kLanes + 2) & 7), after = lanes_of(controls, (kLanes + 3) & 7);
    along = to - from;
    const Pack3 bend0 = along - from + controls, bend1 = after - to - along;
    bow = root_of(most(dot(bend0, bend0), dot(bend1, bend1))) / 8;
  }

  Pack3 from, along;
  Float8 bow;
};

/// What one segment of the first run meets.
struct Touch {
  RunPair forces{};
  float push = 0, stiffness = 0;
};

enum class Wanted { distance, forces, springs };

/// Calls `touched(segment, touch)`. `gaps` are the least distances of each run's segments.
template <Wanted kWanted, class Touched>
[[gnu::always_inline]] inline float integrate(RunPair runs, SegmentPairs pairs, const ContactLaw& law,
                                              std::array<Float8, 2>& gaps, const Touched& touched) {
  const Pack3 origin = spread(runs[0], 3);
  runs = {runs[0] - origin, runs[1] - origin};
  const Chords own(runs[0]), other(runs[1]);
  const float reach = law.diameter * (kWanted == Wanted::forces    ? 1
                                      : kWanted == Wanted::springs ? kKeptWithin
                                                                   : 1.2F),
              diameter2 = square(law.diameter);
  const Float8 far = eight(1e3F * law.diameter);
  gaps = {far, far};
  for (int a = 0; a < kRunSegments; ++a) {
    const Int8 may_touch = (static_cast<int>(pairs >> 8 * a & 255) >> kLanes & 1) != 0;
    const Pack3 offset = nearest_places(spread(own.from, a) - other.from, spread(own.along, a), other.along).offset;
    Float8 apart = may_touch ? root_of(dot(offset, offset)) - other.bow - own.bow[a] : far;
    const unsigned near = bits_of(apart < reach);
    if (near != 0) {
      const Pack3 first = points_of(runs[0], a * kQuadrature), second = points_of(runs[0], a * kQuadrature + 8);
      const int end = std::bit_width(near) * kQuadrature;
      Touch touch;
      Float8 nearest = far * far, push{}, stiffness{};
      Pack3 on_points[kQuadrature] = {};
      for (int start = std::countr_zero(near) * kQuadrature; start < end; start += 8) {
        const Int8 segment = (start + kLanes) * 373 >> 12;  // over 11
        const Int8 counts = (static_cast<int>(near) >> segment & 1) != 0;
        Pack3 points = points_of(runs[1], start);
        points.x = counts ? points.x : far;
        const Pack3 from_chord = points - spread(own.from, a), along = spread(own.along, a);
        const Pack3 aside = from_chord - along * within_unit(dot(from_chord, along) / (dot(along, along) + 1e-20F));
        const Float8 clear = root_of(dot(aside, aside)) - own.bow[a];
        if (bits_of(clear < reach) == 0) {
          nearest = least(nearest, clear * clear);
          continue;
        }
        Pack3 on_other{};
#pragma GCC unroll 11
        for (int i = 0; i < kQuadrature; ++i) {
          const Pack3 between = (i < 8 ? spread(first, i) : spread(second, i - 8)) - points;
          const Float8 distance2 = dot(between, between);
          nearest = least(nearest, distance2);
          if constexpr (kWanted != Wanted::distance) {
            // f = D²/d² + d²/D² − 2
            const Float8 ratio = diameter2 / distance2, strength = most(ratio * ratio - 1, Float8{});
            const Pack3 force = between * strength;
            on_other -= force;
            on_points[i] += force;
            if constexpr (kWanted == Wanted::springs) {
              push += strength * root_of(distance2);
              stiffness += strength > 0 ? 3 * strength + 4 : Float8{};
            }
          }
        }
        if (kWanted == Wanted::distance || bits_of(dot(on_other, on_other) > 0) == 0) continue;
        for (int i = 0; i < 8; ++i) touch.forces[1] += spread(on_other, i) * eight_floats(kSpline.by_point[start + i]);
      }
      const float least_distance = std::sqrt(least_of(nearest));
      apart = apart < reach ? eight(least_distance) : apart;
      if (kWanted != Wanted::distance && least_distance < law.diameter) {
        Pack3 on_own[4] = {};
        for (int i = 0; i < kQuadrature; ++i) {
          for (int k = 0; k < 4; ++k) on_own[k] += on_points[i] * eight(kSpline.by_point[i][k]);
        }
        const Float8 xy[8] = {on_own[0].x, on_own[1].x, on_own[2].x, on_own[3].x,
                              on_own[0].y, on_own[1].y, on_own[2].y, on_own[3].y};
        const Float8 z[8] = {on_own[0].z, on_own[1].z, on_own[2].z, on_own[3].z, push, stiffness};
        const Float8 sums_xy = sums_across(xy), sums_z = sums_across(z);
        const Int8 place = kLanes - a, is_own = (place >= 0) & (place < 4);
        const auto placed = [&](Float8 sums, int offset_lanes) {
          return is_own ? lanes_of(sums, (place + offset_lanes) & 7) : Float8{};
        };
        const float scale = 2 * law.stiffness / (diameter2 * square(kQuadrature));
        touch.forces[0] = {placed(sums_xy, 0), placed(sums_xy, 4), placed(sums_z, 0)};
        touched(a, Touch{{touch.forces[0] * eight(scale), touch.forces[1] * eight(scale)},
                         sums_z[4] * scale,
                         sums_z[5] * scale});
      }
    }
    gaps[0][a] = least_of(apart);
    gaps[1] = least(gaps[1], apart);
  }
  return least_of(gaps[1]);
}

/// From each segment's share to each control point's, by the integrals of the basis functions' sizes.
Float8 by_control_point(Float8 shares) {
  constexpr float kWeights[4] = {0.042F, 0.542F, 0.542F, 0.042F};
  Float8 sum{};
  shares = kLanes < kRunSegments ? shares : Float8{};
  for (int k = 0; k < 4; ++k) sum += lanes_of(shares, (kLanes - k) & 7) * kWeights[k];
  return sum;
}

}  // namespace

[[gnu::flatten]] float distance_between(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law) {
  std::array<Float8, 2> gaps{};
  return integrate<Wanted::distance>(runs, pairs, law, gaps, [](int, const Touch&) {});
}

[[gnu::flatten]] float exact_contact(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law, RunPair& forces) {
  std::array<Float8, 2> gaps{};
  forces = {};
  return integrate<Wanted::forces>(runs, pairs, law, gaps, [&](int, const Touch& touch) {
    forces[0] += touch.forces[0];
    forces[1] += touch.forces[1];
  });
}

[[gnu::flatten]] float LinearContact::rebuild(const RunPair& runs, SegmentPairs pairs, const ContactLaw& law) {
  std::array<Float8, 2> gaps{};
  count_ = 0;
  const float nearest = integrate<Wanted::springs>(runs, pairs, law, gaps, [&](int, const Touch& touch) {
    if (!(touch.push > 0)) return;
    pushes_[count_] = touch.push / Way::kOne;
    stiffnesses_[count_] = touch.stiffness / square(Way::kOne);
    ways_[count_++] =
        Way({touch.forces[0] * eight(Way::kOne / touch.push), touch.forces[1] * eight(Way::kOne / touch.push)});
  });
  // Eq. 6 for the segments in touch. The others may go a quarter of the way to touching, which is how the set finds
  // what else its tile has to tell.
  const float allowed = law.tolerance * square(lesser(nearest, law.diameter)) / law.diameter;
  for (int run = 0; run < 2; ++run) {
    const Float8 weights = by_control_point(1 / most((gaps[run] - law.diameter) / 4, eight(allowed)));
    allowed2_[run] = 1 / (weights * weights);
  }
  key_ = std::countr_zero(bits_of(allowed2_[0] == least_of(allowed2_[0])) | 128);
  key_move_ = {};
  shape_ = runs;
  return nearest;
}

/// One Gauss-Newton step towards the polar decomposition, which is enough so near the last one.
[[gnu::flatten]] bool LinearContact::turn_to(const RunPair& runs) {
  const Pack3 from = spread(shape_[0], key_), to = spread(runs[0], key_);
  RunPair old{shape_[0] - from, shape_[1] - from};
  const RunPair now{runs[0] - to, runs[1] - to};
  const std::array weights{1 / allowed2_[0], 1 / allowed2_[1]};
  const Pack3 old_sum = old[0] * weights[0] + old[1] * weights[1], new_sum = now[0] * weights[0] + now[1] * weights[1];
  const Float8 firsts[8] = {old_sum.x, old_sum.y, old_sum.z, new_sum.x, new_sum.y, new_sum.z, weights[0] + weights[1]};
  const Float8 sums = sums_across(firsts), means = sums / sums[6];
  const Pack3 old_centre{eight(means[0]), eight(means[1]), eight(means[2])},
      centre{eight(means[3]), eight(means[4]), eight(means[5])};
  Pack3 torque{}, squares{}, products{};
  for (int run = 0; run < 2; ++run) {
    const Pack3 arm = old[run] -= old_centre, weighted = arm * weights[run];
    torque += cross(weighted, now[run] - centre);
    squares += weighted * arm;
    products += weighted * Pack3{arm.y, arm.z, arm.x};
  }
  const Float8 seconds[8] = {squares.x, squares.y, squares.z, products.x, products.y, products.z, torque.x, torque.y};
  const Float8 m = sums_across(seconds) / sums[6];
  const double trace = 1.001 * (m[0] + m[1] + m[2]);
  const Vec3d x{trace - m[0], -m[3], -m[5]}, y{-m[3], trace - m[1], -m[4]}, z{-m[5], -m[4], trace - m[2]};
  const Vec3d spin =
      (cross(y, z) * double{m[6]} + cross(z, x) * double{m[7]} + cross(x, y) * double{sum_of(torque.z) / sums[6]}) /
      dot(x, cross(y, z));
  const Rotation turn = Rotation{1, spin / 2}.unit();
  const auto column = [&](Vec3d axis) { return eight(turn(axis).as<float>()); };
  const Pack3 columns[3] = {column({1, 0, 0}), column({0, 1, 0}), column({0, 0, 1})};
  const auto turned = [&](const Pack3& v) { return columns[0] * v.x + columns[1] * v.y + columns[2] * v.z; };

  // With some room to spare, or it would be turned again at every step.
  constexpr float kRoom2 = 0.8F;
  for (int run = 0; run < 2; ++run) {
    old[run] = turned(old[run]) + centre;
    if (bits_of(dot(now[run] - old[run], now[run] - old[run]) <= kRoom2 * allowed2_[run]) != 255) return false;
  }
  shape_ = {old[0] + to, old[1] + to};
  key_move_ = lane_of(runs[0], key_) - lane_of(shape_[0], key_);
  for (int i = 0; i < count_; ++i) ways_[i] = Way({turned(ways_[i].of_run(0)), turned(ways_[i].of_run(1))});
  return true;
}

}  // namespace toile::sim::yarn
