#include "stages/settings/body.hpp"

#include <map>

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

BodySource read_body_source(const Table& job) {
  const Table body = job.table("body");
  BodySource source{.mesh = body.path("mesh").value_or(Path()),
                    .frame = read_mesh_frame(body),
                    .measurements = body.path("measurements").value_or(Path()),
                    .job = job.file()};
  source.numbers.figure = read_named<Figure>(body, "figure", {{"female", Figure::female}, {"male", Figure::male}});
  std::vector<std::string_view> mannequin_keys{"measurements", "figure"};
  for (const auto& [measure, key, low, high] : kMeasures) {
    source.numbers[measure] = body.number(key, {low, high}).value_or(0) / 100;
    if (measure != Measure::height) mannequin_keys.push_back(key);
  }

  if (source.mesh.empty()) {
    for (const char* key : {"unit", "up", "facing"}) {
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

}  // namespace toile
