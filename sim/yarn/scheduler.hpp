// Finds runs of yarn as they come into touch: the space-time scheduler of Kaldor, James and Marschner 2010, §5.2.
// Each pair of runs that a grid finds near keeps a bound on its distance, and sleeps for as long as that allows at its
// speed. A run whose velocity changes by more than was allowed for wakes all its pairs. Each pair has its own step to
// wake at, where the paper has bins: the list of them is short enough to scan.
#pragma once

#include "sim/yarn/contact_set.hpp"

namespace toile::sim::yarn {

struct Encounter {
  std::array<int, 2> controls;  ///< where each run's control points begin
  SegmentPairs pairs;
};

class Scheduler {
 public:
  Scheduler(const Rods& rods, const ContactLaw& law, float step);

  /// After each step, for each thread; threads may be noted at the same time.
  void note_motion(int thread);
  /// Then: adds the pairs that have come into touch, which are the caller's until it hands them back.
  void find_new(std::vector<Encounter>& found);
  void hand_back(const Encounter& encounter);

  struct Counts {
    std::int64_t entries = 0, examined = 0, measured = 0;
  };
  Counts counts;  ///< summed over the steps

 private:
  struct Run {
    int thread, segment, segments, controls;
    Vec3f velocity;
    int jolts = 0;  ///< a bit for each of `kJolts` that it has just exceeded
    bool has_left = true;
  };
  /// What examining a pair needs of each run, in one cache line.
  struct alignas(64) Motion {
    Vec3f middle;
    double travel = 0;  ///< the greatest speed of any of it beside its middle, summed over time
    struct Bound {
      Vec3f velocity;
      float beside = 0;  ///< no point's velocity is further from that than this, until the next jolt
    } bounds[2];
  };
  struct Box {
    Vec3f low, high;
  };
  struct alignas(32) Entry {
    int a, b;
    float gap;  ///< when it was last measured, with these two as they were then
    Vec3f apart;
    double travel;
  };

  Encounter encounter_of(const Entry& entry) const;
  Box box_of(const Run& run) const;
  void rasterize();
  void remember(Entry& entry, float gap) const;
  bool examine(int index, Counts& counted);

  const Rods& rods_;
  ContactLaw law_;
  float step_;
  int now_ = 0;
  std::vector<Run> runs_;
  std::vector<int> first_run_;
  std::vector<Motion> motions_;
  std::vector<std::array<Pack3, 2>> allowed_for_;  ///< each run's velocities at its last jolts
  std::vector<Pack3> rasterized_;
  Vec3f drift_;                 ///< of the grid, which follows the cloth's centre
  std::vector<Entry> entries_;  ///< sorted
  std::vector<int> wakes_;      ///< twice the step, plus which of the jolts wakes it sooner
  std::vector<int> first_entry_, first_of_second_, entries_of_second_;
};

}  // namespace toile::sim::yarn
