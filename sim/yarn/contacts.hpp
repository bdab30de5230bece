// All the contact sets of a piece: Kaldor, James and Marschner 2010, §5.3.
#pragma once

#include "sim/yarn/scheduler.hpp"

namespace toile::sim::yarn {

class YarnContacts {
 public:
  YarnContacts(const Rods& rods, const ContactLaw& law, float step)
      : scheduler(rods, law, step), rods_(rods), law_(law) {}

  /// Shares the sets among the fields, each of which one thread adds to.
  void add_forces(std::vector<Field>& forces);
  /// The size of the difference between the last forces and the exact ones, over the size of those.
  double force_error(const std::vector<Field>& forces) const;

  Scheduler scheduler;
  std::int64_t evaluated = 0, rebuilt = 0;  ///< summed over the steps
  float least_distance = 1e9F;              ///< that any evaluation has found

 private:
  struct Set {
    Encounter encounter;
    int model, springs;
  };
  struct alignas(64) Outcome {
    std::vector<int> parted;
    int rebuilt = 0;
    float least_distance = 1e9F;
  };

  void admit_new();
  void evaluate(int begin, int end, Field& field, Outcome& outcome);

  const Rods& rods_;
  ContactLaw law_;
  std::vector<Set> sets_;
  std::vector<LinearContact> models_;
  std::vector<int> spare_models_;
  int changes_ = 0;
};

}  // namespace toile::sim::yarn
