#include "sim/yarn/knit_tests.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "sim/yarn/relaxation.hpp"

namespace toile::sim::yarn {
namespace {

// In loops, and in the bending stiffness over the square of a loop. The needles' pitch is that of KnitDB's machine; the
// rest were fitted to five of its swatches.
constexpr Vec2d kOnTheNeedles{0.232, 0.26};
constexpr double kSetStiffness = 400, kGrip = 250;
constexpr double kStretch = 1e5;  // a few per cent of strain at the hardest pull; stiffer only slows the solve
/// For each course or wale: from a touch to a hard pull.
constexpr std::array kPulls{25.0, 80.0, 220.0, 600.0, 1600.0};

/// The relaxation's units are the yarn's diameter and its bending stiffness.
struct Bench {
  Bench(const YarnBuild& build, Vec2<int> counts)
      : yarn(build),
        stitches(counts.as<double>()),
        loop(build.loop / build.diameter),
        touch{build.firmness, kGrip / square(loop), kStretch / square(loop)} {
    unloaded.set_size = Vec2d{kOnTheNeedles.x * stitches.x, kOnTheNeedles.y * stitches.y} * loop;
    unloaded.set_stiffness =
        Vec2d{stitches.y / stitches.x, stitches.x / stitches.y} * (yarn.set * kSetStiffness / (loop * square(loop)));
  }

  double newtons() const { return yarn.bend / square(yarn.diameter); }

  const YarnBuild& yarn;
  Vec2d stitches;
  double loop;
  YarnTouch touch;
  YarnLoad unloaded;
};

/// A count, not a time, so that the result is the same on any machine.
int iterations_for(const Yarnwork& work, double point_iterations) {
  return static_cast<int>(clamped(point_iterations / work.points.size(), 400.0, 8000.0));
}

Yarnwork scaled(Yarnwork work, double factor) {
  scale(work, factor);
  return work;
}

/// From loose yarn in loops to relaxed yarn in metres.
RelaxedPiece drawn_up(Yarnwork loose, const Bench& bench, double point_iterations) {
  constexpr double kMostStrain = 0.4;
  Relaxation relaxation(scaled(std::move(loose), bench.loop), bench.touch);
  relaxation.tighten(bench.unloaded);
  relaxation.shows_progress = true;
  const bool is_at_rest =
      relaxation.settle(bench.unloaded, iterations_for(relaxation.work(), point_iterations)).is_reached;
  if (greatest_strain(relaxation.work()) > kMostStrain)
    throw std::runtime_error(
        "the yarn could not be drawn up to its length: a loop is held too long or carried too far");
  return {scaled(relaxation.work(), bench.yarn.diameter), is_at_rest};
}

void stretch_cell(KnitCell& cell, const Bench& bench, int way, Progress& progress) {
  const Yarnwork rest = scaled(cell.rest, 1 / bench.yarn.diameter);
  Relaxation relaxation(rest, bench.touch);
  for (const double pull : kPulls) {
    YarnLoad load = bench.unloaded;
    load.pull[way] = pull * bench.stitches[1 - way] / square(bench.loop);
    relaxation.settle(load, iterations_for(rest, 6e6));
    const Yarnwork& now = relaxation.work();
    const Vec3d shrink{rest.period.x / now.period.x, rest.period.y / now.period.y, 1};
    KnitCell::Stretched state{load.pull[way] * bench.newtons() / cell.rest.period[1 - way], 1 / shrink[way] - 1,
                              1 - 1 / shrink[1 - way]};
    Vec3d drift;
    for (std::size_t i = 0; i < rest.points.size(); ++i)
      drift += (now.points[i] * shrink - rest.points[i]) / rest.points.size();
    for (std::size_t i = 0; i < rest.points.size(); ++i)
      state.moves.push_back(((now.points[i] * shrink - rest.points[i] - drift) * bench.yarn.diameter).as<float>());
    const double before = cell.stretched[way].empty() ? 0 : cell.stretched[way].back().strain;
    if (state.strain > before + 1e-4 || (pull == kPulls.back() && before == 0))
      cell.stretched[way].push_back(std::move(state));
    progress.advance();
  }
}

void bend_cell(KnitCell& cell, const Bench& bench, int way) {
  const Yarnwork rest = scaled(cell.rest, 1 / bench.yarn.diameter);
  const double curvature = lesser(0.3 / bench.loop, 1 / rest.period[way]);
  const auto moment = [&](double sign) {
    YarnLoad load = bench.unloaded;
    load.curvature[way] = sign * curvature;
    return Relaxation(rest, bench.touch).settle(load, iterations_for(rest, 6e6)).moment /
           (rest.period.x * rest.period.y);
  };
  const double outward = moment(1), inward = moment(-1);
  // A fabric that is about to buckle has next to no stiffness; its yarns, bent one by one, set a floor.
  const double stiffness = greater((outward - inward) / (2 * curvature), 0.1 / bench.loop);
  cell.bend[way] = stiffness * bench.yarn.bend / bench.yarn.diameter;
  cell.curl[way] = -(outward + inward) / (2 * stiffness * bench.yarn.diameter);
}

double shear_of(const KnitCell& cell, const Bench& bench) {
  constexpr double kShear = 0.15;
  const Yarnwork rest = scaled(cell.rest, 1 / bench.yarn.diameter);
  const auto force = [&](double sign) {
    YarnLoad load = bench.unloaded;
    load.shear = sign * kShear;
    return Relaxation(rest, bench.touch).settle(load, iterations_for(rest, 6e6)).shear_force;
  };
  const double modulus = (force(1) - force(-1)) / (2 * kShear * rest.period.x * rest.period.y);
  return greater(modulus, 10 / (bench.loop * square(bench.loop))) * bench.newtons() / bench.yarn.diameter;
}

}  // namespace

KnitCell relaxed_cell(Yarnwork loose, Vec2<int> stitches, const YarnBuild& yarn) {
  auto [rest, is_at_rest] = drawn_up(std::move(loose), Bench(yarn, stitches), 4e7);
  KnitCell cell{std::move(rest), stitches, is_at_rest};
  cell.density = yarn.mass * cell.rest.length() / (cell.rest.period.x * cell.rest.period.y);
  std::vector<double> depths;
  depths.reserve(cell.rest.points.size());
  for (const Vec3d& point : cell.rest.points) depths.push_back(point.z);
  std::ranges::sort(depths);
  cell.back = yarn.diameter / 2 - depths[depths.size() / 50];
  cell.thickness = cell.back + depths[depths.size() - 1 - depths.size() / 50] + yarn.diameter / 2;
  return cell;
}

void measure(KnitCell& cell, const YarnBuild& yarn) {
  const Bench bench(yarn, cell.stitches);
  Progress progress("testing the knit", 2 * kPulls.size() + 6);
  parallel_chunks(5, [&](int test) {
    if (test < 2) return stretch_cell(cell, bench, test, progress);
    if (test < 4) bend_cell(cell, bench, test - 2);
    if (test == 4) cell.shear = shear_of(cell, bench);
    progress.advance(2);
  });
}

RelaxedPiece relaxed_piece(Yarnwork loose, Vec2<int> stitches, const YarnBuild& yarn, bool on_needles) {
  Bench bench(yarn, stitches);
  bench.unloaded.on_needles = on_needles;
  // A shaped piece is let take its own form.
  if (!on_needles) bench.unloaded.set_stiffness *= 0.3;
  return drawn_up(std::move(loose), bench, 5e7);
}

Vec2d gauge_of(const Yarnwork& piece) {
  std::map<std::array<int, 2>, Vec3d> heads;
  Bounds<Vec2<int>> all;
  for (const Yarnwork::Loop& loop : piece.loops) {
    heads[{loop.needle, loop.row}] = piece.points[loop.head];
    all.add({loop.needle, loop.row});
  }
  Vec2d gauge;
  for (int way = 0; way < 2; ++way) {
    // Over several stitches, or a rib's furrows would count as width.
    std::vector<double> sizes;
    for (int span = clamped(all.size()[way] / 2, 1, 8); span > 0 && sizes.empty(); --span) {
      for (const auto& [place, head] : heads) {
        std::array other = place;
        other[way] += span;
        const Vec2<int> off = Vec2<int>{place[0] + other[0], place[1] + other[1]} - all.low - all.high;
        const bool is_inner =
            3 * std::abs(off.x) <= 2 * all.size().x + 3 && 3 * std::abs(off.y) <= 2 * all.size().y + 3;
        if (is_inner && heads.contains(other)) sizes.push_back(norm(heads.at(other) - head) / span);
      }
    }
    std::ranges::sort(sizes);
    gauge[way] = sizes.empty() ? 0 : sizes[sizes.size() / 2];
  }
  return gauge;
}

}  // namespace toile::sim::yarn
