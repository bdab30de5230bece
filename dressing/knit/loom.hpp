// Works courses as a machine does, with time running up y, and leaves each loop's legs. A course runs between the beds,
// and at each stitch passes through the loops on the needle. Each loop's two legs then rise side by side, in the layer
// that their moves give them, until a later course knits them. Places are in needles, and up y in courses.
#pragma once

#include <array>

#include "dressing/knit/knitting.hpp"

namespace toile::knit {

inline constexpr double kNeedlePitch = 0.24;  ///< in plain loops
inline constexpr double kLane = -0.13;        ///< the height of a course's yarn, from its stitches
inline constexpr double kTuckLength = 0.85;   ///< in plain loops; assumed

struct LooseLoop {
  std::array<std::vector<Vec3d>, 2> legs;  ///< from the foot up; the first foot is the left one
  std::vector<Vec3d> wrap;                 ///< before it, between two loops that have the same parents
  int course = 0, needle = 0;
  int column = 0;  ///< where it hangs now, counted on past a repeat's edge
  double depth = 0, length = 1;
  Bed bed = kFront;
  bool is_knitted = false, is_crossed = false, is_cast_on = false, is_worked_off = false, is_dropped = false;
  std::vector<int> parents;

  void rise_to(double left, double right, double y, double z) {
    legs[is_crossed].push_back({left, y, z});
    legs[!is_crossed].push_back({right, y, z});
  }
};

class Loom {
 public:
  explicit Loom(const Knitting& knitting) : knitting_(knitting), held_(2 * knitting.width), has_held_(knitting.width) {}

  /// Gives the new loops, from left to right. `lane` is the depth of the course's yarn.
  std::vector<int> work(const Course& course, int number, double lane);

  std::vector<LooseLoop> loops;
  std::size_t corners = 0;

 private:
  struct Travelling {
    std::vector<int> loops;  ///< from back to front
    int slot;
    Move move;
  };

  /// The needle whose loops this one is knitted through.
  int source_of(const Course& course, int needle, Bed bed) const;
  void draw_loop(const Course& course, int number, int needle, Bed bed, Vec2d feet, double lane,
                 const std::vector<std::vector<int>>& before);
  /// The needles over which loops move sideways. All the loops there go by way of their layers.
  std::vector<bool> busy_needles() const;
  void travel(Travelling& stack, int number, double level);
  void move_loops(int number);

  const Knitting& knitting_;
  std::vector<std::vector<int>> held_;  ///< by needle and bed, from back to front
  std::vector<bool> has_held_;
  std::vector<Travelling> travelling_;
};

}  // namespace toile::knit
