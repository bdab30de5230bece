#include "stages/dress/body_settings.hpp"

#include <map>

#include "core/io/files.hpp"

namespace toile {
namespace {

template <class Value>
std::optional<Value> read_named(const Table& table, std::string_view key, const std::map<std::string, Value>& named) {
  std::vector<std::string> names;
  names.reserve(named.size());
  for (const auto& [name, value] : named) names.push_back(name);
  const auto name = table.choice(key, names);
  return name ? std::optional(named.at(*name)) : std::nullopt;
}

MeshFrame read_mesh_frame(const Table& body) {
  const std::map<std::string, Vec3d> axes{{"x", {1, 0, 0}},   {"y", {0, 1, 0}},   {"z", {0, 0, 1}},
                                          {"+x", {1, 0, 0}},  {"+y", {0, 1, 0}},  {"+z", {0, 0, 1}},
                                          {"-x", {-1, 0, 0}}, {"-y", {0, -1, 0}}, {"-z", {0, 0, -1}}};
  MeshFrame frame;
  frame.metres_per_unit = read_named<double>(
      body, "unit", {{"m", 1}, {"dm", 0.1}, {"cm", 0.01}, {"mm", 0.001}, {"inch", 0.0254}, {"foot", 0.3048}});
  frame.up = read_named(body, "up", axes);
  frame.facing = read_named(body, "facing", axes);
  if (frame.up && frame.facing && dot(*frame.up, *frame.facing) != 0) {
    body.fail("facing", "the body cannot face along its up axis", "name another axis");
  }
  return frame;
}

}  // namespace

BodySource read_body_source(const Table& job, const Path& mesh) {
  const Table body = job.table("body");
  BodySource source{.mesh = mesh_path(body, "mesh").value_or(mesh),
                    .frame = read_mesh_frame(body),
                    .measurements = body.path("measurements").value_or(Path()),
                    .job = job.file()};
  source.pieces.keep = body.texts("keep").value_or(source.pieces.keep);
  source.pieces.set_aside = body.texts("set_aside").value_or(source.pieces.set_aside);
  source.numbers.figure = read_named<Figure>(body, "figure", {{"female", Figure::female}, {"male", Figure::male}});
  std::vector<std::string_view> mannequin_keys{"measurements", "figure"};
  for (const auto& [measure, key, low, high] : kMeasures) {
    source.numbers[measure] = body.number(key, {low, high}).value_or(0) / 100;
    if (measure != Measure::height) mannequin_keys.push_back(key);
  }

  if (source.mesh.empty()) {
    for (const char* key : {"unit", "up", "facing", "keep", "set_aside"}) {
      if (body.has(key)) body.fail(key, "this describes a mesh, and none is given", "set `mesh`, or remove the key");
    }
    return source;
  }
  for (const std::string_view key : mannequin_keys) {
    if (body.has(key)) body.fail(key, "this shapes the mannequin, but `mesh` replaces it", "remove one of the two");
  }
  if (source.numbers[Measure::height] > 0) {
    if (body.has("unit")) body.fail("unit", "`height_cm` already sets the mesh's scale", "remove one of the two");
    source.frame.height = source.numbers[Measure::height];
  }
  return source;
}

std::optional<Path> mesh_path(const Table& table, std::string_view key) {
  auto file = table.path(key);
  if (!file || extension_of(*file) != ".gltf") return file;
  const Path geometry = Path(*file).replace_extension(".bin");
  if (std::filesystem::exists(geometry)) table.depends_on(geometry);
  return file;
}

MotionSource read_motion_source(const Table& job) {
  const Table body = job.table("body");
  MotionSource source{.motion = mesh_path(body, "motion").value_or(Path())};
  source.pose = read_named<StillPose>(body, "pose",
                                      {{"dressing", StillPose::dressing},
                                       {"natural", StillPose::natural},
                                       {"arms-down", StillPose::arms_down},
                                       {"arms-out", StillPose::arms_out},
                                       {"arms-forward", StillPose::arms_forward},
                                       {"arms-up", StillPose::arms_up},
                                       {"stride", StillPose::stride},
                                       {"sitting", StillPose::sitting}})
                    .value_or(source.pose);
  source.lead_in_seconds = body.number("lead_in_s", {0.1, 30}).value_or(source.lead_in_seconds);
  source.clip = body.text("motion_clip").value_or("");
  source.start_seconds = body.number("motion_start_s", {0, 1e5}).value_or(0);
  source.sequence_fps = body.number("motion_fps", {0.1, 1000}).value_or(source.sequence_fps);
  source.in_place = body.flag("in_place").value_or(false);
  source.loop = body.flag("loop").value_or(false);
  if (!source.motion.empty() && body.has("pose"))
    body.fail("pose", "`motion` already poses the body", "remove one of the two");
  for (const char* key : {"motion_clip", "motion_start_s", "motion_fps", "in_place", "loop"}) {
    if (source.motion.empty() && body.has(key))
      body.fail(key, "this describes a motion, and none is given", "set `motion`, or remove the key");
  }
  return source;
}

}  // namespace toile
