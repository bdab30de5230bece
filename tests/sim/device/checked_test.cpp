#define TOILE_CHECKED
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <csignal>

#include "sim/device/device.hpp"
#include "sim/lab/comparison.hpp"
#include "sim/newton/assembly.hpp"
#include "sim/newton/backends.hpp"

using namespace toile::sim;

TEST_CASE("the checked back end catches a planted race") {
  checked::Buffer<int> values(std::vector<int>(200, 1));
  int* value = values.data();
  CHECK_NOTHROW(checked::for_each(200, [=](int i) { value[i] += i; }));
  CHECK(values.fetch(199) == 200);
  CHECK_THROWS_AS(checked::for_each(200, [=](int i) { value[0] = i; }), std::logic_error);
  CHECK_THROWS_AS(checked::for_each(199, [=](int i) { value[i + 1] += value[i]; }), std::logic_error);
}

TEST_CASE("the checked back end catches a planted host read") {
  const checked::Buffer<int> values(std::vector<int>(4, 7));
  REQUIRE(values.fetch(0) == 7);
  const pid_t child = fork();
  if (child == 0) {
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(SIGSEGV, SIG_DFL);
    _exit(*static_cast<const volatile int*>(values.data()));
  }
  int status = 0;
  waitpid(child, &status, 0);
  REQUIRE(WIFSIGNALED(status));
  CHECK(WTERMSIG(status) == SIGSEGV);
}

TEST_CASE("an iteration of conjugate gradients takes four launches and an eighth of a wait") {
  checked::State state(build_model(comparison_scene()));
  const checked::Iteration iteration{{}, 1.F / 60, 1};
  checked::begin_step(state, iteration);
  checked::assemble_system(state, iteration);
  const auto cost_of = [&](int iterations) {
    checked::forget_guess(state);
    const checked::Traffic before = checked::traffic();
    REQUIRE(checked::solve(state.matrix.view(), state.force, state.move, {0, 0, 0, 0, iterations}, state.pcg) ==
            iterations);
    return std::pair(checked::traffic().launches - before.launches, checked::traffic().waits - before.waits);
  };
  const auto few = cost_of(8), more = cost_of(24);
  CHECK(more.first - few.first == 4 * 16);
  CHECK(few.second == 1);
  CHECK(more.second == 3);
}

TEST_CASE("a Newton iteration waits at most four times beside its linear solve") {
  const std::unique_ptr<Stepper> solver = checked::barrier_solver(build_model(comparison_scene()));
  StepSettings settings;
  settings.floor = true;
  settings.accuracy = 100;  // so that each solve ends at its first wait
  solver->step(settings);
  std::vector<toile::Vec3d> wedge = solver->collider_points();
  for (toile::Vec3d& point : wedge) point.y += 0.02;
  solver->move_colliders(wedge);
  const checked::Traffic before = checked::traffic();
  const long begun = solver->statistics().newton_iterations;
  for (int step = 0; step < 4; ++step) solver->step(settings);
  const long iterations = solver->statistics().newton_iterations - begun;
  REQUIRE(iterations >= 8);
  CHECK(checked::traffic().waits - before.waits <= (1 + 4) * iterations);
  CHECK(checked::traffic().bytes - before.bytes <= 100 * iterations);
}
