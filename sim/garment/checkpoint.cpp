#include <algorithm>
#include <cstring>

#include "sim/garment/sewing.hpp"
#include "sim/garment/simulation.hpp"

namespace toile::sim {
namespace {

template <class T>
void put(std::string& saved, const std::vector<T>& values) {
  const std::size_t count = values.size();
  saved.append(reinterpret_cast<const char*>(&count), sizeof count);
  saved.append(reinterpret_cast<const char*>(values.data()), count * sizeof(T));
}

template <class T>
std::vector<T> take(std::string_view& saved) {
  std::size_t count = 0;
  if (saved.size() >= sizeof count) std::memcpy(&count, saved.data(), sizeof count);
  if (saved.size() < sizeof count || count > (saved.size() - sizeof count) / sizeof(T))
    throw std::runtime_error("the checkpoint is cut off");
  std::vector<T> values(count);
  if (count > 0) std::memcpy(values.data(), saved.data() + sizeof count, count * sizeof(T));
  saved.remove_prefix(sizeof count + count * sizeof(T));
  return values;
}

}  // namespace

std::string Simulation::save() const {
  std::string saved;
  put(saved, ribbed_panels_);
  put(saved, first_scene_.cloth.points);
  put(saved, first_scene_.colliders.points);
  put(saved, first_scene_.moulded_points);
  put(saved, pinned_points_);
  put(saved, pinches_);
  put(saved, folds_);
  put(saved, unturned_rolls_);
  put(saved, std::vector{time_, is_calm_ ? 1.0 : 0.0, impulses_ ? static_cast<double>(*impulses_) : -1.0, setup_.step});
  put(saved, std::vector{statistics()});
  return solver_ ? saved + solver_->save() : saved;
}

void Simulation::resume(std::string_view saved) {
  restore(saved);
  has_nothing_free() ? advance_to(time_) : read_back_and_check();
}

void Simulation::resume_drape(std::string_view saved) {
  restore(saved);
  time_ = -setup_.lead_in;
  for (TimedPinch& pinch : pinches_) pinch.time = time_;
  if (!has_nothing_free()) read_back_and_check();
}

void Simulation::restore(std::string_view saved) {
  Scene& scene = wardrobe_.scene;
  if (!scene.stitches.empty()) wardrobe_.weld();
  for (int garment = 0; garment < wardrobe_.garment_count(); ++garment)
    std::ranges::copy(rolls_of(wardrobe_, setup_.plan, garment), std::back_inserter(scene.creases));
  make_ribbing(take<int>(saved));
  reinforce(wardrobe_, setup_.plan.makeup, setup_.makeup_fabrics);
  if (refines()) refine_mesh();
  const auto replace = [&](std::vector<Vec3d>& points) {
    const std::size_t count = points.size();
    points = take<Vec3d>(saved);
    if (points.size() != count) throw std::runtime_error("the checkpoint is of another scene");
  };
  // The order of the solver's vertices and faces follows from where they were when it was started.
  replace(scene.cloth.points);
  if (has_nothing_free()) {
    take<Vec3d>(saved);
  } else {
    for (const Prop& prop : setup_.props) append(scene.colliders, prop.mesh);
    replace(scene.colliders.points);
  }
  scene.moulded_points = take<Vec3d>(saved);
  pinned_points_ = take<Vec3d>(saved);
  pinches_ = take<TimedPinch>(saved);
  folds_ = take<WornFold>(saved);
  unturned_rolls_ = take<UnturnedRoll>(saved);
  const std::vector<double> numbers = take<double>(saved);
  time_ = numbers.at(0);
  is_calm_ = numbers.at(1) != 0;
  if (numbers.size() > 2 && numbers[2] >= 0) step_by_impulses(static_cast<Impulses>(numbers[2]), numbers.at(3));
  earlier_statistics_ = take<SolverStatistics>(saved).at(0);
  if (has_nothing_free()) return;
  if (has_loose_things()) let_loose();
  start_solver();
  solver_->restore(saved);
}

}  // namespace toile::sim
