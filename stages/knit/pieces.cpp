#include "stages/knit/pieces.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/point_grid.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/io/bcc.hpp"
#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/progress.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/threading.hpp"
#include "sim/yarn/dynamics.hpp"
#include "sim/yarn/knit_tests.hpp"
#include "stages/knit/cells.hpp"

namespace toile {
namespace {

constexpr int kMostPieceLoops = 20000, kMostWholeLoops = 3000;
constexpr Vec2<int> kSwatchStitches{24, 30};

Path knit_file(const Path& folder, int piece, int frame) {
  return folder / (frame == 0 ? fmt::format("knit{}.bcc", piece) : fmt::format("knit{}.{:04}.bcc", piece, frame));
}

/// Unless the job says how much: all of a small piece that has no repeat, or else a swatch that shows the repeat.
knit::Knitting knitting_for(const KnitPiece& piece, const knit::Knitting& read,
                            const std::optional<knit::Knitting>& repeat) {
  Vec2<int> size{read.width, read.rows()};
  if (repeat) {
    const auto whole_repeats = [](int least, int each, int most) {
      return lesser(greater((least + each - 1) / each, 2) * each, most);
    };
    size = {whole_repeats(kSwatchStitches.x, repeat->width, 40), whole_repeats(kSwatchStitches.y, repeat->rows(), 48)};
  } else if (read.loops() > kMostWholeLoops) {
    size = {36, 40};
  }
  size = {piece.stitches.value_or(size.x), piece.rows.value_or(size.y)};
  if (const int loops = read.repeats ? size.x * size.y : lesser(size.x * size.y, read.loops());
      loops > kMostPieceLoops) {
    throw InputError(
        piece.source.pattern, "",
        fmt::format("{} stitches are too many to simulate as yarn; the most is {}", loops, kMostPieceLoops),
        "ask for fewer stitches or rows, or make it a garment's fabric");
  }
  return knit::piece_of(read, size);
}

SimulatedKnit knitted(const KnitPiece& piece, const YarnBuild& yarn, nlohmann::json& report) {
  const knit::Knitting read = knit::read_knitting(piece.source.pattern);
  const std::optional<knit::Knitting> repeat = knit::repeat_of(read);
  const knit::Knitting knitting = knitting_for(piece, read, repeat);
  // Yarn that is to move needs only to start near its shape.
  const int points = static_cast<int>(
      std::lround((piece.moves ? 1.15 : 1.33) * clamped(yarn.loop / yarn.diameter, piece.moves ? 10.0 : 15.0, 24.0)));
  const Yarnwork loose =
      knit::threaded(knitting, {yarn.changeover, points, piece.moves && read.repeats}, piece.source.pattern);
  const bool is_cut_out = repeat || knitting.loops() < read.loops();
  const auto [work, is_at_rest] = sim::yarn::relaxed_piece(loose, {knitting.width, knitting.rows()}, yarn, is_cut_out);
  const Vec2d gauge = sim::yarn::gauge_of(work);
  report = {{"stitches", knitting.width}, {"rows", knitting.rows()},  {"loops", work.loops.size()},
            {"relaxed", is_at_rest},      {"wale_mm", 1e3 * gauge.x}, {"course_mm", 1e3 * gauge.y},
            {"loop_mm", 1e3 * yarn.loop}, {"yarn_m", work.length()}};
  return {work, read.colours};
}

SimulatedKnit from_curves(const KnitPiece& piece, nlohmann::json& report) {
  constexpr double kSqueezed = 0.9;  // of its diameter, where yarn lies on yarn
  auto [work, in_metres] = read_bcc(piece.curves);
  const double touching = piece.unit || in_metres ? 0 : touching_distance(work);
  if (!piece.unit && !in_metres && !(touching > 0))
    throw InputError(piece.curves, "", "its curves do not touch, so their unit is unknown", "give unit_mm");
  const double unit = piece.unit.value_or(in_metres ? 1 : kSqueezed * piece.source.yarn.diameter / touching);
  scale(work, unit);
  if (work.length() > 2e7 * piece.source.yarn.diameter)
    throw InputError(piece.curves, "", "its yarn is over 20 million diameters long", "give unit_mm, or a thicker yarn");
  report = {{"unit_mm", 1e3 * unit}, {"yarn_m", work.length()}};
  return {std::move(work)};
}

void put_in_place(Yarnwork& work, const KnitPiece& piece, double diameter) {
  for (Vec3d& point : work.points)
    point = rotated(rotated(rotated(point, {1, 0, 0}, piece.turn.x), {0, 1, 0}, piece.turn.y), {0, 0, 1}, piece.turn.z);
  const Bounds<Vec3d> box = bounds_of(work.points);
  const Vec3d shift = piece.centre.value_or(Vec3d{0, box.size().y / 2 + diameter, 0}) - box.centre();
  for (Vec3d& point : work.points) point += shift;
}

void require_clear(const sim::yarn::YarnScene& scene, const StageContext& stage, int index) {
  const std::optional<TriangleTree> tree =
      scene.props.faces.empty() ? std::nullopt : std::optional<TriangleTree>(scene.props);
  for (const Vec3d& point : scene.work.points) {
    if ((!scene.floor || point.y > 0) && (!tree || tree->nearest(point, scene.yarn.diameter / 2).face < 0)) continue;
    throw InputError(stage.job.table().file(), fmt::format("key knit.{}.centre", index),
                     "the piece starts in the floor or a prop, at " + place_of_point(point), "move it clear");
  }
}

/// With no frames, until it is at rest.
Yarnwork let_fall(const sim::yarn::YarnScene& scene, int frames, const StageContext& stage, int index,
                  nlohmann::json& report) {
  constexpr double kLongestFall = 2, kRestSpeed = 0.02;
  require_clear(scene, stage, index);
  sim::yarn::YarnSimulation simulation(scene);
  const int most = frames > 0 ? frames : static_cast<int>(std::ceil(kLongestFall / scene.frame));
  Progress progress("simulating yarn", most);
  bool is_at_rest = false;
  for (int frame = 1; frame <= most && (frames > 0 || !is_at_rest); ++frame) {
    const std::vector<Vec3d> before = simulation.work().points;
    simulation.advance_frame();
    double furthest = 0;
    for (std::size_t i = 0; i < before.size(); ++i)
      furthest = greater(furthest, norm(simulation.work().points[i] - before[i]));
    is_at_rest = furthest < kRestSpeed * scene.frame;
    if (frames > 0) write_bcc(knit_file(stage.out, index, frame), simulation.work());
    report["frame_ends"].push_back({simulation.statistics().seconds, simulation.statistics().contact_seconds});
    progress.advance();
  }
  const sim::yarn::YarnStatistics counted = simulation.statistics();
  report.update({{"at_rest", is_at_rest},
                 {"segments", counted.segments},
                 {"steps", counted.steps},
                 {"motion_seconds", counted.seconds},
                 {"contact_seconds", counted.contact_seconds},
                 {"contacts", counted.contacts},
                 {"rebuilt_share", counted.rebuilt_share},
                 {"force_error", counted.force_error},
                 {"scheduled", counted.scheduled},
                 {"examined", counted.examined},
                 {"measured", counted.measured},
                 {"least_distance_mm", 1e3 * counted.least_distance},
                 {"most_strain", counted.most_strain}});
  return simulation.work();
}

void write_colours(const Path& file, const SimulatedKnit& knit) {
  nlohmann::json all{{"version", 1}, {"colours", nlohmann::json::array()}};
  for (const Thread& thread : knit.work.threads) all["yarn_of_curve"].push_back(thread.colour);
  for (const std::optional<Vec3f>& colour : knit.colours)
    all["colours"].push_back(colour ? nlohmann::json{colour->x, colour->y, colour->z} : nlohmann::json());
  write_bytes(file, json_text(all));
}

}  // namespace

double touching_distance(const Yarnwork& work) {
  const double segment = work.length() / work.points.size();
  if (!(segment > 1e-12)) return 0;
  const Yarnwork fine = resampled(work, segment / 3);
  std::vector<Vec3f> points;
  points.reserve(fine.points.size());
  for (const Vec3d& point : fine.points) points.push_back((point / segment).as<float>());
  constexpr float kFurthest = 4;
  const PointGrid grid(points, kFurthest);
  std::vector<float> distances;
  for (int i = 0; i < std::ssize(points); i += 1 + static_cast<int>(points.size() / 5000)) {
    float nearest = kFurthest;
    grid.around(points[i], kFurthest, [&](int other) {
      // Further along the yarn than twice the way across: another part of it.
      if (const float distance = norm(points[other] - points[i]); std::abs(other - i) > 6 * distance + 2)
        nearest = lesser(nearest, distance);
    });
    if (nearest < kFurthest) distances.push_back(nearest);
  }
  std::ranges::sort(distances);
  return distances.empty() ? 0 : distances[distances.size() / 2] * segment;
}

void check_knit_piece(const KnitPiece& piece) {
  if (piece.curves.empty()) knit::read_knitting(piece.source.pattern);
  if (!piece.curves.empty()) read_bcc(piece.curves);
}

void simulate_knits(const SimSettings& settings, const Mesh& props, const StageContext& stage) {
  for (int index = 0; index < std::ssize(settings.knits); ++index) {
    const KnitPiece& piece = settings.knits[index];
    const YarnBuild yarn = gauged_yarn(piece.source);
    nlohmann::json report;
    SimulatedKnit knit = piece.curves.empty() ? knitted(piece, yarn, report) : from_curves(piece, report);
    put_in_place(knit.work, piece, yarn.diameter);
    if (piece.moves) {
      knit.work = let_fall({knit.work, yarn, props, settings.floor, piece.friction, piece.tolerance, 1 / settings.fps},
                           settings.frames, stage, index, report);
    }
    write_bcc(knit_file(stage.out, index, 0), knit.work);
    write_colours(knit_file(stage.out, index, 0).replace_extension(".json"), knit);
    stage.report["knits"].push_back(report);
  }
}

SimulatedKnit read_simulated_knit(const Path& folder, int piece, int frame) {
  const Path numbered = knit_file(folder, piece, frame),
             colours = knit_file(folder, piece, 0).replace_extension(".json");
  SimulatedKnit knit{read_bcc(std::filesystem::exists(numbered) ? numbered : knit_file(folder, piece, 0)).work};
  try {
    const nlohmann::json all = json_from(read_bytes(colours));
    for (const nlohmann::json& colour : all.at("colours"))
      knit.colours.push_back(colour.is_null() ? std::nullopt
                                              : std::optional(Vec3f{colour.at(0), colour.at(1), colour.at(2)}));
    for (std::size_t i = 0; i < knit.work.threads.size(); ++i)
      knit.work.threads[i].colour = clamped<int>(all.at("yarn_of_curve").at(i), 0, knit::kMostColours - 1);
  } catch (const nlohmann::json::exception& error) {
    throw InputError(colours, "", std::string("it is damaged: ") + error.what(), "run `toile sim` again");
  }
  return knit;
}

}  // namespace toile
