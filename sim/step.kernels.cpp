// The time step: Algorithm 1 of Ando 2024.
#include <cstring>
#include <numeric>

#include "core/progress.hpp"
#include "sim/assembly.hpp"
#include "sim/backends.hpp"
#include "sim/contact/contacts.hpp"
#include "sim/line_search.hpp"
#include "sim/loads.hpp"

namespace toile::sim::inline TOILE_BACKEND {

State::State(const Model& model)
    : cloth_vertices(model.cloth_vertices),
      flesh_vertices(model.flesh_vertices),
      total_mass(std::accumulate(model.mass.begin(), model.mass.end(), 0.0)),
      mass(model.mass),
      friction(model.friction),
      faces(model.faces),
      hinges(model.hinges),
      vertex_faces(model.vertex_faces),
      vertex_hinges(model.vertex_hinges),
      links(model.links),
      x(model.points),
      x_before(model.points),
      move(x.size()),
      velocity(cloth_vertices),
      strain_limit(std::vector<float>(model.faces.size(), 1e9F)),
      collider_goal(std::vector<Vec3d>(model.points.begin() + cloth_vertices, model.points.end())),
      membranes(faces.size()),
      bendings(hinges.size()),
      limits(faces.size()),
      near_limit(faces.size()),
      matrix(model.columns.start, model.columns.items),
      force(cloth_vertices),
      pcg(cloth_vertices),
      broad(model) {}

namespace {

constexpr int kMostIterations = 24;
constexpr double kWholeStep = 0.9, kLeastShare = 0.25, kSliverSeconds = 0.004;
constexpr float kLimitSlack = 0.012F;

/// A face that starts over its limit gets one just above its strain, which then follows the strain down.
void update_strain_limits(State& state, float loose) {
  const Vec3d* x = state.x.data();
  for_each(state.faces.size(), [=, faces = state.faces.data(), limit = state.strain_limit.data()] TOILE_KERNEL(int i) {
    const float wanted = greater(faces[i].strain_limit, loose);
    if (limit[i] <= wanted) {
      limit[i] = wanted;
      return;
    }
    const float strain = largest_strain(deformation_of(faces[i], x));
    limit[i] = strain < wanted && limit[i] > 1e8F ? wanted : greater(wanted, lesser(limit[i], strain + kLimitSlack));
  });
}

/// The first guess at Newton's direction: each vertex goes on as it went.
void expect_same_velocity(State& state, float seconds) {
  const int cloth_vertices = state.cloth_vertices;
  for_each(state.x.size(), [=, move = state.move.data(), velocity = state.velocity.data()] TOILE_KERNEL(int i) {
    move[i] = i < cloth_vertices ? velocity[i] * seconds : Float4{};
  });
}

struct Motion {
  float largest, total, widest_stitch, total_stitch, lag;
};

struct JoinMotions {
  TOILE_HD Motion operator()(const Motion& a, const Motion& b) const {
    return {greater(a.largest, b.largest), a.total + b.total, greater(a.widest_stitch, b.widest_stitch),
            a.total_stitch + b.total_stitch, greater(a.lag, b.lag)};
  }
};

Motion update_velocities(State& state, float seconds, int round) {
  const int cloth_vertices = state.cloth_vertices;
  const Vec3d* x = state.x.data();
  const Vec3d* before = state.x_before.data();
  const Vec3d* goal = state.collider_goal.data();
  const ListsView<Link> links = state.links.view();
  const int moving = state.colliders_move ? state.x.size() : cloth_vertices;
  return reduce(moving, Motion{}, JoinMotions{}, [=, velocity = state.velocity.data()] TOILE_KERNEL(int i) -> Motion {
    if (i >= cloth_vertices) return {0, 0, 0, 0, static_cast<float>(norm(goal[i - cloth_vertices] - x[i]))};
    velocity[i] = difference(x[i], before[i]) * (1 / seconds);
    const auto distance = static_cast<float>(norm(x[i] - before[i]));
    float widest = 0;
    for (const Link& link : links[i]) {
      if (link.stiffness == 0 && link.round <= round)
        widest = greater(widest, static_cast<float>(norm(x[i] - x[link.other])));
    }
    return {distance, distance, widest, widest, 0};
  });
}

void forget_guess(State& state) {
  for_each(state.cloth_vertices, [move = state.move.data()] TOILE_KERNEL(int i) { move[i] = Float4{}; });
}

template <class Work>
auto timed(double& seconds, const Work& work) {
  struct Tally {
    double& total;
    Stopwatch clock;
    ~Tally() { total += clock.seconds(); }
  } const tally{seconds, {}};
  return work();
}

class Stepper final : public Solver {
 public:
  explicit Stepper(const Model& model) : scene_vertex_(model.scene_vertex), state_(model) {}

  StepResult step(const StepSettings& settings) override {
    Iteration iteration{settings, static_cast<float>(settings.seconds), 1};
    begin(iteration);
    double beta = newton_iteration(iteration);
    if (settings.momentum) {
      for (int count = 1; count < kMostIterations && !is_far_enough(beta, settings); ++count) {
        beta += (1 - beta) * newton_iteration(iteration);
      }
      beta = beta >= kWholeStep ? 1 : greater(beta, 1e-3);
      // The error reduction pass, for the time that was really covered.
      iteration = {settings, static_cast<float>(beta * settings.seconds), static_cast<float>(beta)};
      forget_guess(state_);
      newton_iteration(iteration);
    }
    return finish(iteration, beta);
  }

  void move_colliders(const std::vector<Vec3d>& goal) override {
    state_.collider_goal.upload(goal);
    state_.colliders_move = true;
  }

  void set_tethers(const std::vector<Tether>& tethers) override {
    std::vector<Tether> ordered(tethers.size());
    for (std::size_t i = 0; i < tethers.size(); ++i) ordered[i] = tethers[scene_vertex_[i]];
    state_.tethers.upload(ordered);
  }

  std::vector<Vec3d> cloth_points() const override {
    const std::vector<Vec3d> x = state_.x.download();
    std::vector<Vec3d> points(state_.cloth_vertices);
    for (int i = 0; i < state_.cloth_vertices; ++i) points[scene_vertex_[i]] = x[i];
    return points;
  }

  std::vector<Vec3d> collider_points() const override {
    const std::vector<Vec3d> x = state_.x.download();
    return {x.begin() + state_.cloth_vertices, x.end()};
  }

  Effort effort() const override { return effort_; }

  Loads loads(StepSettings settings) override {
    settings.momentum = settings.friction = false;
    const Iteration iteration{settings, static_cast<float>(settings.seconds), 1};
    begin(iteration);
    const Loads found = measure_loads(state_, iteration);
    Loads ordered = found;
    for (int i = 0; i < state_.cloth_vertices; ++i) ordered.tension[scene_vertex_[i]] = found.tension[i];
    for (Touch& touch : ordered.touches) {
      for (int& vertex : touch.vertex) {
        if (vertex >= 0 && vertex < state_.cloth_vertices) vertex = scene_vertex_[vertex];
      }
    }
    return ordered;
  }

  std::string save() const override {
    std::string saved(1, state_.colliders_move ? '\1' : '\0');
    for_lasting_buffers(state_, [&](const auto& buffer) {
      const auto values = buffer.download();
      saved.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0]));
    });
    return saved;
  }

  void restore(std::string_view saved) override {
    if (saved.size() != save().size()) throw std::runtime_error("the saved state is of another scene");
    state_.colliders_move = saved[0] != 0;
    saved.remove_prefix(1);
    for_lasting_buffers(state_, [&](auto& buffer) {
      const std::size_t bytes = buffer.size() * sizeof(*buffer.data());
      if (bytes > 0) copy_bytes(buffer.data(), saved.data(), bytes);
      saved.remove_prefix(bytes);
    });
    state_.broad.colliders_fitted = false;
    paired_reach_ = 0;
  }

 private:
  template <class AnyState, class Visit>
  static void for_lasting_buffers(AnyState& state, const Visit& visit) {
    visit(state.x);
    visit(state.velocity);
    visit(state.strain_limit);
    visit(state.collider_goal);
  }

  /// A step that would stop just short of a frame goes on instead: a sliver of a step gives noisy velocities.
  static bool is_far_enough(double beta, const StepSettings& settings) {
    const double left = (1 - beta) * settings.seconds + settings.to_spare;
    return beta >= kWholeStep || (beta >= kLeastShare && left > kSliverSeconds);
  }

  void begin(const Iteration& iteration) {
    const auto reach = static_cast<float>(iteration.settings.collider_reach);
    state_.x_before.copy_from(state_.x);
    update_strain_limits(state_, static_cast<float>(iteration.settings.loose_limit));
    expect_same_velocity(state_, iteration.seconds);
    if (reach != paired_reach_) find_pairs(state_.broad, state_.x, state_.move, 0, false, reach);
    paired_reach_ = reach;
  }

  float newton_iteration(const Iteration& iteration) {
    const float push = timed(effort_.collision_seconds, [&] {
      find_contacts(state_, iteration);
      return plan_collider_moves(state_, iteration);
    });
    timed(effort_.assembly_seconds, [&] {
      assemble_elasticity(state_, iteration);
      evaluate_strain_limits(state_);
      evaluate_contacts(state_, iteration);
      assemble_dynamics(state_, iteration);
      assemble_contacts(state_);
    });
    effort_.linear_iterations += timed(effort_.linear_seconds, [&] {
      return solve(state_.matrix.view(), state_.force, state_.move, tolerance(iteration, push), state_.pcg);
    });
    const float alpha = timed(effort_.collision_seconds, [&] { return feasible_share(state_, iteration); });
    advance(state_, alpha);
    ++effort_.newton_iterations;
    return alpha;
  }

  /// The energy bound is that of the whole cloth erring by a small acceleration throughout the step.
  /// A collider's `push` swamps the right-hand side through the stiff barriers, so the measure is then at most the
  /// energy of carrying all the cloth along.
  Tolerance tolerance(const Iteration& iteration, float push) const {
    const double accuracy = iteration.settings.accuracy;
    const double acceleration = 0.1 * accuracy;
    const double carried =
        push > 0 && iteration.settings.momentum ? state_.total_mass * square(push / iteration.seconds + 0.3) : 1e30;
    return {.of_guess = 0.3,
            .relative = 0.01 * accuracy,
            .most_whole = carried,
            .energy = state_.total_mass * square(acceleration * iteration.seconds),
            .most_iterations = static_cast<int>(500 / accuracy)};
  }

  StepResult finish(const Iteration& iteration, double beta) {
    const Motion motion = update_velocities(state_, iteration.seconds, iteration.settings.round);
    if (!std::isfinite(motion.total)) throw std::runtime_error("the solver's numbers are no longer finite");
    if (motion.lag < 1e-7F) state_.colliders_move = false;
    ++effort_.steps;
    return {beta * iteration.settings.seconds,
            beta,
            motion.largest,
            motion.total / state_.cloth_vertices,
            motion.widest_stitch,
            motion.total_stitch,
            motion.lag};
  }

  std::vector<int> scene_vertex_;
  State state_;
  float paired_reach_ = 0;
  Effort effort_;
};

}  // namespace

std::unique_ptr<Solver> solver_for(const Model& model) { return std::make_unique<Stepper>(model); }

}  // namespace toile::sim::inline TOILE_BACKEND
