#include "sim/garment/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/geometry/plies.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "sim/garment/drawstrings.hpp"
#include "sim/garment/layering.hpp"
#include "sim/garment/sewing.hpp"

namespace toile::sim {
namespace {

constexpr double kHeldSeconds = 0.3, kLongestSettling = 4;
constexpr int kMostStalledSteps = 40;
constexpr double kCalmTurn = 0.1;  // radians in a step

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

Simulation::Simulation(Setup setup)
    : setup_(std::move(setup)), wardrobe_(setup_.garments, setup_.fabrics, setup_.plan), time_(-setup_.lead_in) {
  const Mesh& body = setup_.thin_body.points.empty() || setup_.garments.empty() ? setup_.body : setup_.thin_body;
  wardrobe_.scene.colliders = {body.points, body.faces};
  wardrobe_.scene.flesh_vertices = static_cast<int>(body.points.size());
}

void Simulation::start_solver() {
  const TriangleTree cloth(wardrobe_.scene.cloth);
  for (const Prop& prop : setup_.props) {
    if (const std::vector<Edge> crossings = cloth.crossings(prop.mesh, 100); !crossings.empty()) {
      throw InputError(prop.file, places_of(prop.mesh, crossings), "this prop passes through the cloth",
                       "move it clear");
    }
    append(wardrobe_.scene.colliders, prop.mesh);
  }
  reinforce(wardrobe_, setup_.plan.makeup, setup_.makeup_fabrics);
  first_scene_ = wardrobe_.scene;
  solver_ = make_barrier_solver(first_scene_, setup_.device);
}

bool Simulation::has_nothing_free() const { return setup_.garments.empty() && setup_.loose.empty(); }

/// Strands and solids join once the garments are on, or the growing body would sweep them aside.
void Simulation::let_loose() {
  loose_ = setup_.loose;
  first_scene_.cloth.points = wardrobe_.scene.cloth.points;
  first_scene_.colliders.points = wardrobe_.scene.colliders.points;
  loose_.require_clear(first_scene_);
  hang_drawstrings(wardrobe_, setup_.plan.makeup, loose_);
  loose_.add_to(first_scene_);
  solver_ = make_barrier_solver(first_scene_, setup_.device);
}

/// In steps so short that nothing else moves.
void Simulation::swell_strands() {
  constexpr int kMostSwellingSteps = 300;
  StepSettings settings = step_settings();
  settings.seconds = 5e-4;
  settings.momentum = settings.friction = false;
  settings.gravity = {};
  for (int step = 0; !loose_.strands.empty() && solver_->step(settings).swell < 1; ++step) {
    if (step == kMostSwellingSteps)
      throw Unwearable("the strands have no room for their radius",
                       "lower `radius_mm`, or draw the curves further apart");
  }
}

void Simulation::make_ribbing(const std::vector<int>& panels) {
  constexpr double kRibModulus = 40, kRibLimit = 1.2;
  ribbed_panels_ = panels;
  for (const int panel : panels) {
    Fabric& fabric = wardrobe_.scene.fabric_of_panel[panel];
    fabric.warp_stretch = fabric.weft_stretch = kRibModulus;
    fabric.strain_limit = kRibLimit;
  }
}

/// A cuff that is too short should not cost the picture of a whole gown, so it is stretched on, and reported.
void Simulation::stretch_tight_cuffs() {
  const std::vector<int> cuffs =
      tight_cuffs(wardrobe_.scene, pinches_of(colliders_at(time_), wardrobe_.scene.colliders.points));
  if (cuffs.empty() || !setup_.stretch_cuffs) return;
  make_ribbing(cuffs);
  first_scene_.fabric_of_panel = wardrobe_.scene.fabric_of_panel;
  const std::string state = solver_->save();
  earlier_statistics_ += solver_->statistics();
  solver_ = make_barrier_solver(first_scene_, setup_.device);
  solver_->restore(state);
  pinches_.clear();
  resting_.reset();
  come_to_rest();
}

void Simulation::put_on() {
  if (has_nothing_free()) return advance_to(0);
  if (!wardrobe_.scene.stitches.empty() || !setup_.plan.rolls.empty())
    earlier_statistics_ = sew(wardrobe_, setup_.plan, setup_.device, setup_.body.points);
  start_solver();
  const bool is_dressed = !setup_.thin_body.points.empty() && !setup_.garments.empty();
  if (is_dressed) {
    grow_body(*solver_, wardrobe_, setup_.plan, colliders_at(time_), setup_.floor);
    solver_->set_boundary_conditions(boundary_conditions_for(wardrobe_, setup_.plan, {Hold::support, Hold::pull_on}));
    settle(*solver_, step_settings(), kHeldSeconds);
    solver_->set_boundary_conditions({});
    wardrobe_.scene.cloth.points = solver_->cloth_points();
  }
  pinned_points_ = wardrobe_.scene.cloth.points;
  set_pins(0);
  if (is_dressed) {
    come_to_rest();
    stretch_tight_cuffs();
    ease_ = ease_of(wardrobe_, setup_.plan.girths);
    require_worn(wardrobe_, setup_.plan, pinches_of(colliders_at(time_), wardrobe_.scene.colliders.points));
  }
  if (!setup_.loose.empty() || has_drawstrings(setup_.plan.makeup)) {
    earlier_statistics_ += solver_->statistics();
    let_loose();
    std::ranges::copy(solver_->other_points(), std::back_inserter(pinned_points_));
    set_pins(0);
    swell_strands();
    resting_.reset();
    if (is_dressed && setup_.loose.empty()) come_to_rest();
  }
  if (time_ < 0) advance_to(0);
}

Settled Simulation::come_to_rest() {
  if (!solver_) return {0, 0, true};
  if (!resting_) {
    resting_ = settle(*solver_, step_settings(), kLongestSettling);
    read_back_and_check();
    if (resting_->stuck) {
      throw Unwearable("the cloth is caught, and the steps have shrunk to nothing",
                       "see in the picture where it is crushed, or lies on itself with no gap");
    }
  }
  return *resting_;
}

void Simulation::advance_to(double time) {
  resting_.reset();
  if (!solver_) {
    wardrobe_.scene.colliders.points = colliders_at(time_ = time);
    return;
  }
  const bool colliders_move =
      setup_.body_at || std::ranges::any_of(setup_.props, [](const Prop& prop) { return prop.motion.moves(); });
  const bool is_driven = colliders_move || !loose_.empty() || norm2(setup_.wind) > 0 ||
                         std::ranges::any_of(setup_.pins, [](const Pin& pin) { return pin.motion.moves(); });
  StepSettings settings = step_settings();
  settings.colliders_travel = colliders_move;
  settings.second_order = true;
  for (int stalled = 0; time - time_ > 1e-9;) {
    const double left = time - time_;
    settings.seconds =
        left / std::ceil(left / (is_calm_ ? std::max(setup_.step, setup_.calm_step) : setup_.step) - 1e-6);
    settings.to_spare = left - settings.seconds;
    if (colliders_move) solver_->move_colliders(colliders_at(time_ + settings.seconds));
    set_pins(time_ + settings.seconds);
    const StepResult result = solver_->step(settings);
    time_ += result.seconds;
    is_calm_ = !is_driven && result.share == 1 && result.turn * setup_.calm_step < kCalmTurn * result.seconds;
    stalled = result.share < 0.02 ? stalled + 1 : 0;
    if (stalled > kMostStalledSteps) {
      read_back_and_check();
      throw Unwearable(fmt::format("at {:.2f} s the cloth is caught, and the steps have shrunk to nothing", time_),
                       "see in the picture where it is torn or crushed, and ease the motion or the pins there");
    }
  }
  time_ = time;
  read_back_and_check();
}

void Simulation::set_pins(double time) {
  if (setup_.pins.empty() && loose_.empty()) return;
  std::vector<BoundaryCondition> conditions(pinned_points_.size());
  const Mesh& cloth = wardrobe_.scene.cloth;
  for (const Pin& pin : setup_.pins) {
    std::vector<int> vertices;
    for (int vertex = 0; vertex < std::ssize(cloth.points); ++vertex) {
      if (wardrobe_.garment_at(vertex) == pin.garment) vertices.push_back(vertex);
    }
    hold(pin, vertices, pinned_points_, time, fmt::format("garment {}", pin.garment), conditions);
  }
  loose_.hold_pins(static_cast<int>(cloth.points.size()), pinned_points_, time, conditions);
  solver_->set_boundary_conditions(conditions);
}

std::vector<Vec3d> Simulation::skin_at(double time) const {
  return setup_.body_at ? setup_.body_at(time + setup_.lead_in) : setup_.body.points;
}

std::vector<Vec3d> Simulation::pads_on(const std::vector<Vec3d>& skin) const {
  std::vector<Vec3d> pads;
  if (setup_.plan.padding.empty()) return pads;
  const std::vector<Vec3d> normals = vertex_normals({skin, setup_.body.faces});
  for (const auto& [vertex, height] : setup_.plan.padding) pads.push_back(normals[vertex] * height);
  return pads;
}

std::vector<Vec3d> Simulation::colliders_at(double time) const {
  std::vector<Vec3d> points = skin_at(time);
  const std::vector<Vec3d> pads = pads_on(points);
  for (std::size_t i = 0; i < pads.size(); ++i) points[setup_.plan.padding[i].vertex] += pads[i];
  for (const Prop& prop : setup_.props) {
    const Vec3d centre = bounds_of(prop.mesh.points).centre();
    for (const Vec3d& point : prop.mesh.points) points.push_back(prop.motion.carry(point, centre, time));
  }
  return points;
}

StepSettings Simulation::step_settings() const {
  StepSettings settings;
  settings.floor = setup_.floor;
  settings.wind = setup_.wind;
  settings.passes = setup_.passes;
  settings.accuracy = 2;
  return settings;
}

void Simulation::read_back_and_check() {
  Scene& scene = wardrobe_.scene;
  scene.cloth.points = solver_->cloth_points();
  scene.colliders.points = solver_->collider_points();
  require_no_crossings(scene);
  loose_.set_points(solver_->other_points());
  loose_.require_apart(scene);
  const std::vector<Pinch> now = pinches_of(colliders_at(time_), scene.colliders.points);
  // Places are told apart on the body as it was dressed, since it travels.
  const std::vector<Vec3d> at_rest = now.empty() ? std::vector<Vec3d>() : colliders_at(-setup_.lead_in);
  for (const Pinch& pinch : now) {
    const auto known = std::ranges::find_if(
        pinches_, [&](const TimedPinch& old) { return norm(at_rest[old.pinch.vertex] - at_rest[pinch.vertex]) < 0.1; });
    if (known == pinches_.end()) {
      pinches_.push_back({pinch, time_});
    } else if (pinch.depth > known->pinch.depth) {
      *known = {pinch, time_};
    }
  }
}

std::vector<Garment> Simulation::garments() const {
  std::vector<Garment> garments = wardrobe_.garments();
  if (setup_.plan.makeup.empty()) return garments;
  std::vector<Shell> shells;
  for (std::size_t i = 0; i < garments.size(); ++i)
    shells.push_back({garments[i], setup_.plan.makeup[i].plies, setup_.fabrics[i][0].thickness});
  const std::vector<Garment> plies = lay_plies(shells, wardrobe_.scene.colliders, Crushed::left_out);
  for (std::size_t i = 0; i < garments.size(); ++i) append_plies(garments[i], plies[i]);
  return garments;
}

Mesh Simulation::body() const {
  const auto first = wardrobe_.scene.colliders.points.begin();
  Mesh body{{first, first + std::ssize(setup_.body.points)}, setup_.body.faces};
  // Pads are put on with the garments, so a body that is still thinned has none.
  if (!solver_ || setup_.plan.padding.empty()) return body;
  const std::vector<Vec3d> pads = pads_on(skin_at(time_));
  for (std::size_t i = 0; i < pads.size(); ++i) body.points[setup_.plan.padding[i].vertex] -= pads[i];
  return body;
}

Mesh Simulation::prop(int index) const {
  auto first = wardrobe_.scene.colliders.points.begin() + std::ssize(setup_.body.points);
  for (int i = 0; i < index; ++i) first += std::ssize(setup_.props[i].mesh.points);
  Mesh mesh = setup_.props[index].mesh;
  std::copy_n(first, mesh.points.size(), mesh.points.begin());
  const RigidMotion turn{{}, setup_.props[index].motion.spin, setup_.props[index].motion.until};
  for (auto& corners : mesh.normals) {
    for (Vec3f& normal : corners) normal = turn.carry(normal.as<double>(), {}, time_).as<float>();
  }
  return mesh;
}

SolverStatistics Simulation::statistics() const {
  SolverStatistics total = earlier_statistics_;
  return solver_ ? total += solver_->statistics() : total;
}

std::string Simulation::save() const {
  std::string saved;
  put(saved, first_scene_.cloth.points);
  put(saved, first_scene_.colliders.points);
  put(saved, ribbed_panels_);
  put(saved, pinned_points_);
  put(saved, pinches_);
  put(saved, std::vector{time_, is_calm_ ? 1.0 : 0.0});
  put(saved, std::vector{statistics()});
  return solver_ ? saved + solver_->save() : saved;
}

void Simulation::resume(std::string_view saved) {
  if (!wardrobe_.scene.stitches.empty()) wardrobe_.weld();
  for (int garment = 0; garment < wardrobe_.garment_count(); ++garment)
    std::ranges::copy(rolls_of(wardrobe_, setup_.plan, garment), std::back_inserter(wardrobe_.scene.creases));
  std::vector<Vec3d> points = take<Vec3d>(saved);
  if (points.size() != wardrobe_.scene.cloth.points.size())
    throw std::runtime_error("the checkpoint is of another scene");
  wardrobe_.scene.cloth.points = std::move(points);
  // Layering leaves the body part grown, and the order of its faces in the solver follows from that.
  const std::vector<Vec3d> colliders = take<Vec3d>(saved);
  std::vector<Vec3d>& body = wardrobe_.scene.colliders.points;
  std::copy_n(colliders.begin(), std::min(colliders.size(), body.size()), body.begin());
  make_ribbing(take<int>(saved));
  pinned_points_ = take<Vec3d>(saved);
  pinches_ = take<TimedPinch>(saved);
  const std::vector<double> numbers = take<double>(saved);
  time_ = numbers.at(0);
  is_calm_ = numbers.at(1) != 0;
  earlier_statistics_ = take<SolverStatistics>(saved).at(0);
  if (has_nothing_free()) return advance_to(time_);
  start_solver();
  if (!setup_.loose.empty() || has_drawstrings(setup_.plan.makeup)) let_loose();
  solver_->restore(saved);
  read_back_and_check();
}

}  // namespace toile::sim
