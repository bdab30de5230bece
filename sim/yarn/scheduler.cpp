#include "sim/yarn/scheduler.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "core/geometry/point_grid.hpp"
#include "core/parallel.hpp"

namespace toile::sim::yarn {
namespace {

constexpr float kOvershoot = 1.25F;  // of a Catmull-Rom spline's movement, over that of its control points
/// m/s. A small change in velocity wakes only the pairs that are near, and a large one all.
constexpr std::array kJolts{0.12F, 0.5F};
constexpr float kFarGap = 0.8F, kLeeway = 2;  // diameters; the second is how far a run may move in the grid
constexpr int kInTouch = std::numeric_limits<int>::max();

}  // namespace

Scheduler::Scheduler(const Rods& rods, const ContactLaw& law, float step) : rods_(rods), law_(law), step_(step) {
  for (int t = 0; t < std::ssize(rods.threads); ++t) {
    const Thread& thread = rods.threads[t];
    first_run_.push_back(static_cast<int>(runs_.size()));
    for (int i = 0; i < thread.segments(); i += kRunSegments)
      runs_.push_back({t, i, lesser(kRunSegments, thread.segments() - i), thread.first + i - 1});
  }
  first_run_.push_back(static_cast<int>(runs_.size()));
  motions_.resize(runs_.size());
  allowed_for_.resize(runs_.size(), {eight(Vec3f{1e3F, 0, 0}), eight(Vec3f{1e3F, 0, 0})});
  rasterized_.resize(runs_.size());
  first_entry_.resize(runs_.size() + 1);
  for (int t = 0; t < std::ssize(rods.threads); ++t) note_motion(t);
  rasterize();
}

[[gnu::flatten]] void Scheduler::note_motion(int thread) {
  for (int r = first_run_[thread]; r < first_run_[thread + 1]; ++r) {
    Run& run = runs_[r];
    const Pack3 places = rods_.places.pack(run.controls), velocities = rods_.velocities.pack(run.controls);
    Motion& motion = motions_[r];
    motion.middle = lane_of(places, 3);
    run.velocity = lane_of(velocities, 3);
    const Pack3 beside = velocities - eight(run.velocity), moved = places - rasterized_[r] - eight(drift_);
    const float spread = kOvershoot * std::sqrt(most_of(dot(beside, beside)));
    motion.travel += spread * step_;
    run.has_left = bits_of(dot(moved, moved) < square(kLeeway * law_.diameter / kOvershoot)) != 255;
    run.jolts = 0;
    for (int size = 0; size < 2; ++size) {
      const Pack3 change = velocities - allowed_for_[r][size];
      if (bits_of(dot(change, change) > square(kJolts[size] / kOvershoot)) == 0) continue;
      run.jolts |= 1 << size;
      allowed_for_[r][size] = velocities;
      motion.bounds[size] = {run.velocity, spread + kJolts[size]};
    }
  }
}

Encounter Scheduler::encounter_of(const Entry& entry) const {
  const Run &a = runs_[entry.a], &b = runs_[entry.b];
  const Thread& thread = rods_.threads[a.thread];
  SegmentPairs pairs = 0;
  for (int i = 0; i < a.segments; ++i) {
    unsigned row = (1U << b.segments) - 1;
    for (int j = 0; j < b.segments && a.thread == b.thread; ++j) {
      const int apart = b.segment + j - a.segment - i;
      if (apart < 2 || (thread.ends == Thread::Ends::ring && apart > thread.count - 2)) row &= ~(1U << j);
    }
    pairs |= SegmentPairs{row} << 8 * i;
  }
  return {{a.controls, b.controls}, pairs};
}

/// Of its Bézier points, which enclose the spline.
Scheduler::Box Scheduler::box_of(const Run& run) const {
  const Pack3 at = rods_.places.pack(run.controls + 1);
  const Pack3 handle = (rods_.places.pack(run.controls + 2) - rods_.places.pack(run.controls)) * eight(1.F / 6);
  const Int8 is_own = Int8{0, 1, 2, 3, 4, 5, 6, 7} <= run.segments;
  Box box;
  for (int c = 0; c < 3; ++c) {
    const Float8 reach = most(handle[c], -handle[c]), first = eight(at[c][0]);
    box.low[c] = least_of(is_own ? at[c] - reach : first);
    box.high[c] = most_of(is_own ? at[c] + reach : first);
  }
  return box;
}

void Scheduler::remember(Entry& entry, float gap) const {
  entry.gap = gap;
  entry.apart = motions_[entry.a].middle - motions_[entry.b].middle;
  entry.travel = motions_[entry.a].travel + motions_[entry.b].travel;
}

void Scheduler::rasterize() {
  const int count = static_cast<int>(runs_.size());
  std::vector<Box> boxes(count);
  std::vector<Vec3f> centres(count);
  float widest = 0;
  for (int r = 0; r < count; ++r) {
    boxes[r] = box_of(runs_[r]);
    centres[r] = (boxes[r].low + boxes[r].high) / 2;
    widest = greater(widest, norm(boxes[r].high - boxes[r].low));
    rasterized_[r] = rods_.places.pack(runs_[r].controls);
  }
  if (!std::isfinite(widest)) throw std::runtime_error("the yarn's motion has blown up");
  drift_ = {};
  const float reach = (1 + 2 * kLeeway) * law_.diameter;
  const PointGrid grid(centres, (widest + reach) / 2);

  constexpr int kChunk = 256;
  std::vector<std::vector<std::pair<Entry, int>>> found((count + kChunk - 1) / kChunk);
  parallel_chunks(static_cast<int>(found.size()), [&](int chunk) {
    std::vector<std::pair<int, float>> near;
    for (int a = chunk * kChunk; a < lesser(count, (chunk + 1) * kChunk); ++a) {
      near.clear();
      grid.around(centres[a], (norm(boxes[a].high - boxes[a].low) + widest) / 2 + reach, [&](int b) {
        if (b < a) return;
        const float apart2 =
            norm2(greater(greater(boxes[a].low - boxes[b].high, boxes[b].low - boxes[a].high), Vec3f{}));
        if (apart2 < square(reach)) near.emplace_back(b, apart2);
      });
      std::ranges::sort(near, {}, &std::pair<int, float>::first);
      int old = first_entry_[a];
      for (const auto& [b, apart2] : near) {
        while (old < first_entry_[a + 1] && entries_[old].b < b) ++old;
        if (old < first_entry_[a + 1] && entries_[old].b == b) {
          found[chunk].emplace_back(entries_[old], wakes_[old]);
        } else {
          remember(found[chunk].emplace_back(Entry{a, b}, 0).first, std::sqrt(apart2) - law_.diameter);
        }
      }
    }
  });
  entries_.clear();
  wakes_.clear();
  first_entry_.assign(count + 1, 0);
  first_of_second_.assign(count + 2, 0);
  for (const auto& some : found) {
    for (const auto& [entry, wake] : some) {
      entries_.push_back(entry);
      wakes_.push_back(wake);
      ++first_entry_[entry.a + 1];
      ++first_of_second_[entry.b + 2];
    }
  }
  wakes_.resize((wakes_.size() + 7) / 8 * 8, kInTouch);
  std::partial_sum(first_entry_.begin(), first_entry_.end(), first_entry_.begin());
  std::partial_sum(first_of_second_.begin(), first_of_second_.end(), first_of_second_.begin());
  entries_of_second_.resize(entries_.size());
  for (int i = 0; i < std::ssize(entries_); ++i) entries_of_second_[first_of_second_[entries_[i].b + 1]++] = i;
}

/// Whether the pair is in touch.
bool Scheduler::examine(int index, Counts& counted) {
  Entry& entry = entries_[index];
  const Motion &a = motions_[entry.a], &b = motions_[entry.b];
  float gap =
      entry.gap - norm(a.middle - b.middle - entry.apart) - static_cast<float>(a.travel + b.travel - entry.travel);
  ++counted.examined;
  if (gap <= lesser(entry.gap / 4, law_.diameter / 4)) {
    const Encounter met = encounter_of(entry);
    gap = distance_between({rods_.places.pack(met.controls[0]), rods_.places.pack(met.controls[1])}, met.pairs, law_) -
          law_.diameter;
    remember(entry, gap);
    ++counted.measured;
  }
  const int size = gap > kFarGap * law_.diameter ? 1 : 0;
  const float closing =
      norm(a.bounds[size].velocity - b.bounds[size].velocity) + a.bounds[size].beside + b.bounds[size].beside;
  wakes_[index] = gap < 0 ? kInTouch : 2 * (now_ + 1 + static_cast<int>(lesser(gap / (closing * step_), 1e4F))) + size;
  return gap < 0;
}

void Scheduler::find_new(std::vector<Encounter>& found) {
  ++now_;
  bool has_left = false;
  Vec3f velocity;
  for (int r = 0; r < std::ssize(runs_); ++r) {
    has_left |= runs_[r].has_left;
    velocity += runs_[r].velocity;
    const int jolts = runs_[r].jolts;
    if (jolts == 0) continue;
    const auto wake = [&](int index) {
      int& due = wakes_[index];
      due = due != kInTouch && (jolts >> (due & 1) & 1) != 0 ? 0 : due;
    };
    for (int i = first_entry_[r]; i < first_entry_[r + 1]; ++i) wake(i);
    for (int i = first_of_second_[r]; i < first_of_second_[r + 1]; ++i) wake(entries_of_second_[i]);
  }
  if (has_left) rasterize();
  drift_ += velocity * (step_ / runs_.size());

  constexpr int kChunk = 1 << 13;
  const int count = static_cast<int>(wakes_.size());
  std::vector<std::pair<std::vector<int>, Counts>> touching((count + kChunk - 1) / kChunk);
  parallel_chunks(static_cast<int>(touching.size()), [&](int chunk) {
    // Listed first, so that each entry can be fetched from memory while those before it are examined.
    thread_local std::vector<int> due(kChunk + 8);
    int* const list = due.data();
    int found_due = 0;
    for (int i = chunk * kChunk; i < lesser(count, (chunk + 1) * kChunk); i += 8) {
      Int8 wakes;
      __builtin_memcpy(&wakes, &wakes_[i], sizeof wakes);
      for (unsigned bits = bits_of(wakes <= 2 * now_ + 1); bits != 0;) list[found_due++] = i + pop_bit(bits);
    }
    Counts counted;
    for (int i = 0; i < found_due; ++i) {
      __builtin_prefetch(&entries_[list[lesser(i + 16, found_due - 1)]]);
      __builtin_prefetch(&motions_[entries_[list[lesser(i + 6, found_due - 1)]].b]);
      if (examine(list[i], counted)) touching[chunk].first.push_back(list[i]);
    }
    touching[chunk].second = counted;
  });
  counts.entries += std::ssize(entries_);
  for (const auto& [indices, counted] : touching) {
    for (const int index : indices) found.push_back(encounter_of(entries_[index]));
    counts.examined += counted.examined;
    counts.measured += counted.measured;
  }
}

void Scheduler::hand_back(const Encounter& encounter) {
  const auto run_at = [&](int controls) {
    return static_cast<int>(std::ranges::lower_bound(runs_, controls, {}, &Run::controls) - runs_.begin());
  };
  const int a = run_at(encounter.controls[0]), b = run_at(encounter.controls[1]);
  for (int i = first_entry_[a]; i < first_entry_[a + 1]; ++i) {
    if (entries_[i].b != b) continue;
    remember(entries_[i], 0);
    wakes_[i] = 0;
  }
}

}  // namespace toile::sim::yarn
