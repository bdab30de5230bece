#include "sim/garment/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/plies.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/progress.hpp"

namespace toile::sim {
namespace {

constexpr double kLongestSettling = 4;
constexpr int kMostStalledSteps = 40;
constexpr double kCalmTurn = 0.1;  // radians in a step

}  // namespace

Simulation::Simulation(Setup setup)
    : setup_(std::move(setup)), wardrobe_(setup_.garments, setup_.fabrics, setup_.plan), time_(-setup_.lead_in) {
  const Mesh& body = setup_.thin_body.points.empty() || setup_.garments.empty() ? setup_.body : setup_.thin_body;
  wardrobe_.scene.colliders = {body.points, body.faces};
  wardrobe_.scene.flesh_vertices = static_cast<int>(body.points.size());
}

void Simulation::add_props() {
  const TriangleTree cloth(wardrobe_.scene.cloth);
  for (const Prop& prop : setup_.props) {
    if (const std::vector<Edge> crossings = cloth.crossings(prop.mesh, 100); !crossings.empty()) {
      throw InputError(prop.file, places_of(prop.mesh, crossings), "this prop passes through the cloth",
                       "move it clear");
    }
    append(wardrobe_.scene.colliders, prop.mesh);
  }
}

void Simulation::start_solver() {
  earlier_statistics_ = statistics();
  solver_.reset();
  first_scene_ = wardrobe_.scene;
  loose_.add_to(first_scene_);
  solver_ =
      impulses_ ? make_impulse_solver(first_scene_, *impulses_) : make_barrier_solver(first_scene_, setup_.device);
  resting_.reset();
}

bool Simulation::has_nothing_free() const { return setup_.garments.empty() && setup_.loose.empty(); }

Settled Simulation::come_to_rest() {
  if (!solver_) return {0, 0, true};
  return resting_ ? *resting_ : rest_for(kLongestSettling);
}

Settled& Simulation::rest_for(double longest) {
  Settled& settled = resting_.emplace(settle(*solver_, step_settings(), longest));
  read_back_and_check();
  if (settled.stuck) {
    throw Unwearable("the cloth is caught, and the steps have shrunk to nothing",
                     "see in the picture where it is crushed, or lies on itself with no gap");
  }
  return settled;
}

void Simulation::advance_to(double time) {
  resting_.reset();
  if (!solver_) {
    wardrobe_.scene.colliders.points = colliders_at(time_ = time);
    return;
  }
  const Stopwatch clock;
  step_to(time);
  if (time > 0) earlier_statistics_.motion_seconds += clock.seconds();
  read_back_and_check();
}

void Simulation::step_to(double time) {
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
}

void Simulation::set_pins(double time) {
  if (is_preview_ || (setup_.pins.empty() && loose_.empty() && hangers_.holds.empty())) return;
  std::vector<BoundaryCondition> conditions = hangers_.holds;
  conditions.resize(pinned_points_.size());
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

std::vector<Vec3d> Simulation::colliders_round(std::vector<Vec3d> skin, double time) const {
  std::vector<Vec3d> points = std::move(skin);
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
  loose_.set_points(solver_->other_points());
  if (is_preview_) return;
  require_no_crossings(scene);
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
  const std::vector<Garment> plies =
      lay_plies(shells, wardrobe_.scene.colliders, is_preview_ ? Crushed::kept : Crushed::left_out);
  for (std::size_t i = 0; i < garments.size(); ++i) append_plies(garments[i], plies[i]);
  return garments;
}

std::vector<Makeup> Simulation::makeup() const {
  std::vector<Makeup> all = setup_.plan.makeup;
  int first_panel = 0;
  for (std::size_t garment = 0; garment < all.size(); ++garment) {
    const int panels = static_cast<int>(setup_.fabrics[garment].size());
    for (const Fabric& fabric : setup_.fabrics[garment]) {
      all[garment].handles.push_back({fabric.density, (fabric.warp_bend + fabric.weft_bend) / 2,
                                      (fabric.warp_stretch + fabric.weft_stretch) / 2, fabric.creasing});
    }
    for (WornFold fold : folds_) {
      fold.panel -= first_panel;
      if (fold.panel >= 0 && fold.panel < panels && !setup_.garments[garment].mesh.flat.empty())
        all[garment].folds.push_back(fold);
    }
    first_panel += panels;
  }
  return all;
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

}  // namespace toile::sim
