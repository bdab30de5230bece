// A two-bed machine that carries out knitout's operations, and notes them as courses and moves. Racking carries the
// back bed's loops past the front bed's, which is how it learns which side of a cable is on top.
#pragma once

#include <map>
#include <string>

#include "dressing/knit/knitting.hpp"

namespace toile::knit {

/// In order from front to back.
enum class Holder : int { front, front_slider, back_slider, back };

struct MachineNeedle {
  Holder holder;
  int number;

  bool is_in_front() const { return holder <= Holder::front_slider; }
  auto operator<=>(const MachineNeedle&) const = default;
};

/// An operation that no machine could do, or that toile lacks.
struct MachineFault {
  std::string cause, remedy;
};

class Machine {
 public:
  void rack(double racking);
  /// `action` is knit, tuck or split; a split's old loops then go `to` that needle.
  void work(Action action, bool rightwards, MachineNeedle needle, int yarn, MachineNeedle to = {});
  void transfer(MachineNeedle from, MachineNeedle to);
  void drop(MachineNeedle needle);
  void cut(int yarn) { is_cut_[yarn] = true; }
  Knitting finished();

 private:
  /// The loops that one needle held when the last course ended.
  struct Stack {
    int column;
    Bed bed;
    bool was_split;
  };
  struct Pass {
    Course course;
    std::map<std::pair<int, int>, Needle> needles;  ///< by column and bed
  };

  int column_of(MachineNeedle needle) const;
  void spend(std::size_t steps);
  void end_course();
  void end_moves();
  std::vector<int> layers_of(const std::vector<std::optional<MachineNeedle>>& ends) const;

  std::vector<Pass> passes_;
  std::map<MachineNeedle, std::vector<int>> held_;  ///< stacks, from front to back
  std::vector<Stack> stacks_;
  std::vector<std::pair<MachineNeedle, MachineNeedle>> splits_;
  /// For two stacks, the quarter turns that they have made round each other.
  std::map<std::pair<int, int>, int> turns_;
  std::vector<bool> is_cut_ = std::vector<bool>(kMostColours, true);
  int racking_ = 0, last_column_ = 0;
  bool in_course_ = false;
  std::size_t spent_ = 0;
};

}  // namespace toile::knit
