#include "sim/yarn/contacts.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <memory>

#include "core/parallel.hpp"

namespace toile::sim::yarn {
namespace {

void ask_for_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t kPage = 4096;
  if (std::align(kPage, 1, memory, bytes) != nullptr) madvise(memory, bytes / kPage * kPage, MADV_HUGEPAGE);
}

RunPair runs_of(const Field& field, const Encounter& encounter) {
  return {field.pack(encounter.controls[0]), field.pack(encounter.controls[1])};
}

void add_to(Field& field, const Encounter& encounter, const RunPair& forces) {
  for (int run = 0; run < 2; ++run)
    field.put(encounter.controls[run], field.pack(encounter.controls[run]) + forces[run]);
}

}  // namespace

void YarnContacts::admit_new() {
  std::vector<Encounter> found;
  scheduler.find_new(found);
  for (const Encounter& encounter : found) {
    Set& set = sets_.emplace_back(Set{encounter, 0, -1});
    if (law_.tolerance == 0) continue;
    if (spare_models_.empty()) {
      spare_models_.push_back(static_cast<int>(models_.size()));
      models_.emplace_back();
    }
    set.model = spare_models_.back();
    spare_models_.pop_back();
  }
  // In order along the yarn, and their models in that order too, so that memory is read straight through.
  changes_ += static_cast<int>(found.size());
  if (changes_ < std::ssize(sets_) / 4) return;
  changes_ = 0;
  std::ranges::sort(sets_, {}, [](const Set& set) { return set.encounter.controls; });
  if (law_.tolerance == 0) return;
  std::vector<LinearContact> ordered;
  ordered.reserve(sets_.size() * 3 / 2);
  ask_for_huge_pages(ordered.data(), ordered.capacity() * sizeof(LinearContact));
  for (Set& set : sets_) {
    ordered.push_back(models_[set.model]);
    set.model = static_cast<int>(ordered.size()) - 1;
  }
  models_.swap(ordered);
  spare_models_.clear();
}

[[gnu::flatten]] void YarnContacts::evaluate(int begin, int end, Field& field, Outcome& outcome) {
  constexpr int kAhead = 6;
  RunPair forces;
  for (int i = begin; i < end; ++i) {
    Set& set = sets_[i];
    float distance = law_.diameter;
    if (law_.tolerance == 0) {
      distance = exact_contact(runs_of(rods_.places, set.encounter), set.encounter.pairs, law_, forces);
      add_to(field, set.encounter, forces);
    } else {
      if (i + kAhead < end) models_[sets_[i + kAhead].model].prefetch(sets_[i + kAhead].springs);
      LinearContact& model = models_[set.model];
      if (set.springs >= 0 && model.add_forces(rods_.places, set.encounter.controls, field)) continue;
      const RunPair runs = runs_of(rods_.places, set.encounter);
      if (set.springs < 0 || !model.turn_to(runs)) {
        distance = model.rebuild(runs, set.encounter.pairs, law_);
        set.springs = model.springs();
        ++outcome.rebuilt;
      }
      model.add_forces(rods_.places, set.encounter.controls, field);
    }
    outcome.least_distance = lesser(outcome.least_distance, distance);
    if (distance > kKeptWithin * law_.diameter) outcome.parted.push_back(i);
  }
}

void YarnContacts::add_forces(std::vector<Field>& forces) {
  admit_new();
  const int parts = static_cast<int>(forces.size());
  std::vector<Outcome> outcomes(parts);
  // Dealt out in turn, since the sets that need rebuilding lie together.
  constexpr int kHand = 512;
  const int count = static_cast<int>(sets_.size());
  parallel_chunks(parts, [&](int part) {
    for (int first = part * kHand; first < count; first += parts * kHand)
      evaluate(first, lesser(first + kHand, count), forces[part], outcomes[part]);
  });
  evaluated += count;
  std::vector<int> parted;
  for (const Outcome& outcome : outcomes) {
    rebuilt += outcome.rebuilt;
    least_distance = lesser(least_distance, outcome.least_distance);
    parted.insert(parted.end(), outcome.parted.begin(), outcome.parted.end());
  }
  std::ranges::sort(parted, std::greater());
  for (const int index : parted) {
    scheduler.hand_back(sets_[index].encounter);
    if (law_.tolerance > 0) spare_models_.push_back(sets_[index].model);
    sets_[index] = sets_.back();
    sets_.pop_back();
  }
}

double YarnContacts::force_error(const std::vector<Field>& forces) const {
  Field exact(rods_.lengths.size());
  for (const Set& set : sets_) {
    RunPair found;
    exact_contact(runs_of(rods_.places, set.encounter), set.encounter.pairs, law_, found);
    add_to(exact, set.encounter, found);
  }
  double error = 0, size = 1e-30;
  for (int i = 0; i < std::ssize(rods_.lengths); ++i) {
    Vec3f difference = exact.at(i);
    for (const Field& field : forces) difference -= field.at(i);
    error += norm2(difference);
    size += norm2(exact.at(i));
  }
  return std::sqrt(error / size);
}

}  // namespace toile::sim::yarn
