#include "sim/yarn/dynamics.hpp"

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "sim/yarn/blocks.hpp"
#include "sim/yarn/contacts.hpp"
#include "sim/yarn/linking.hpp"

namespace toile::sim::yarn {
namespace {

constexpr double kSegmentsPerLoop = 8.1, kLongestStep = 1.0 / 16200;  // the paper's scarf
constexpr double kLeastSegment = 1.2;        // diameters, so that only neighbours need be kept from touching
constexpr double kContactStiffness = 0.001;  // κ, in the bending stiffness over the diameter to the fourth
constexpr double kBlockLoops = 0.9;          // four wales are about as wide as one loop is long
constexpr float kEarthGravity = 9.81F;
/// Diameters. Two yarns cannot cross without two of their quadrature points coming this near.
constexpr double kCrossingDistance = 0.15;

double spacing_of(const YarnScene& scene) {
  const double loop = scene.work.loops.empty() ? scene.yarn.loop : scene.work.length() / scene.work.loops.size();
  return greater(loop / kSegmentsPerLoop, kLeastSegment * scene.yarn.diameter);
}

int steps_in_frame(const YarnScene& scene) {
  const double fastest_wave = 4 * std::sqrt(scene.yarn.bend / scene.yarn.mass) / square(spacing_of(scene));
  // At 4 m/s, which is a fall of most of a metre, yarn moves a tenth of its diameter.
  return static_cast<int>(
      std::ceil(scene.frame / lesser(lesser(kLongestStep, 0.3 / fastest_wave), scene.yarn.diameter / 40) - 1e-6));
}

Surroundings surroundings_of(const YarnScene& scene, Vec3d origin) {
  Surroundings around{scene.props, {}, static_cast<float>(scene.friction), static_cast<float>(scene.yarn.diameter / 2)};
  for (Vec3d& point : around.props.points) point -= origin;
  if (scene.floor) around.floor = static_cast<float>(-origin.y);
  return around;
}

}  // namespace

struct YarnSimulation::State {
  explicit State(const YarnScene& scene)
      : yarn(scene.yarn),
        work(resampled(scene.work, spacing_of(scene))),
        linking(linking_numbers(scene.work)),
        origin(bounds_of(work.points).centre()),
        steps(steps_in_frame(scene)),
        step(static_cast<float>(scene.frame / steps)),
        mass(static_cast<float>(yarn.mass * spacing_of(scene))),
        rods(work, origin, {mass, static_cast<float>(yarn.bend), static_cast<float>(0.7 * yarn.bend)}),
        contacts(rods,
                 {static_cast<float>(yarn.diameter),
                  static_cast<float>(kContactStiffness * yarn.bend * square(spacing_of(scene) / square(yarn.diameter))),
                  static_cast<float>(scene.tolerance)},
                 step),
        blocks(rods, surroundings_of(scene, origin), static_cast<float>(kBlockLoops * yarn.loop)),
        forces(thread_count(), Field(rods.lengths.size())) {
    for (std::size_t t = 0; t < work.threads.size(); ++t) {
      for (int i = 0; i < work.threads[t].count; ++i) place_of_point.push_back(rods.threads[t].first + i);
    }
    for (const Yarnwork::Clasp& clasp : work.clasps) {
      const double length = greater(norm(work.points[clasp.leg] - work.points[clasp.head]), yarn.diameter);
      if (clasp.is_tied)
        ties.push_back({place_of_point[clasp.leg], place_of_point[clasp.head], static_cast<float>(length)});
    }
  }

  /// The paper's glue, as springs that are as stiff as the step allows.
  void add_ties() {
    for (const auto& [a, b, length] : ties) {
      const Vec3f apart = rods.places.at(a) - rods.places.at(b);
      const Vec3f pull = normalized(apart) * (0.03F * mass / square(step) * greater(norm(apart) - length, 0.F));
      forces[0].set(a, forces[0].at(a) - pull);
      forces[0].set(b, forces[0].at(b) + pull);
    }
  }

  void advance(bool is_checked) {
    const Stopwatch clock;
    contacts.add_forces(forces);
    measured.contact_seconds += clock.seconds();
    const Stopwatch checking;
    if (is_checked) measured.force_error += contacts.force_error(forces);
    const double checked = checking.seconds();

    add_ties();
    const int threads = static_cast<int>(rods.threads.size());
    parallel_for(threads, 2, [&](int t) { rods.accelerate(t, forces, step, kEarthGravity); });
    parallel_for(blocks.count(), 16, [&](int block) { blocks.finish_step(block, step); });
    const Stopwatch noting;
    parallel_for(threads, 4, [&](int t) {
      rods.fill_halo(rods.threads[t], rods.places);
      rods.fill_halo(rods.threads[t], rods.velocities, 8);
      contacts.scheduler.note_motion(t);
    });
    measured.contact_seconds += noting.seconds();
    measured.seconds += clock.seconds() - checked;
    ++measured.steps;
  }

  struct Tie {
    int a, b;
    float length;
  };

  YarnBuild yarn;
  Yarnwork work;
  LinkingNumbers linking;
  Vec3d origin;  ///< single precision is counted from here
  int steps;
  float step, mass;
  Rods rods;
  YarnContacts contacts;
  Blocks blocks;
  std::vector<Field> forces;
  std::vector<int> place_of_point;
  std::vector<Tie> ties;
  YarnStatistics measured;
};

YarnSimulation::YarnSimulation(const YarnScene& scene) : state_(std::make_unique<State>(scene)) {}
YarnSimulation::~YarnSimulation() = default;

void YarnSimulation::advance_frame() {
  State& state = *state_;
  for (int i = 1; i <= state.steps; ++i) state.advance(i == state.steps);
  Yarnwork& work = state.work;
  for (std::size_t i = 0; i < work.points.size(); ++i)
    work.points[i] = state.rods.places.at(state.place_of_point[i]).as<double>() + state.origin;
  state.measured.most_strain = greater(state.measured.most_strain, greatest_strain(work));
  require_same_linking(state.linking, work);
  if (state.contacts.least_distance < kCrossingDistance * state.yarn.diameter)
    throw std::runtime_error("two yarns were pressed so hard together that one may have pulled through");
}

const Yarnwork& YarnSimulation::work() const { return state_->work; }

YarnStatistics YarnSimulation::statistics() const {
  YarnStatistics all = state_->measured;
  const YarnContacts& contacts = state_->contacts;
  const double steps = greater<double>(all.steps, 1);
  for (const Thread& thread : state_->work.threads) all.segments += thread.segments();
  all.steps_per_frame = state_->steps;
  all.contacts = contacts.evaluated / steps;
  all.rebuilt_share = contacts.rebuilt / greater<double>(contacts.evaluated, 1);
  all.scheduled = contacts.scheduler.counts.entries / steps;
  all.examined = contacts.scheduler.counts.examined / steps;
  all.measured = contacts.scheduler.counts.measured / steps;
  all.force_error *= state_->steps / steps;
  all.least_distance = lesser<double>(contacts.least_distance, state_->yarn.diameter);
  return all;
}

}  // namespace toile::sim::yarn
