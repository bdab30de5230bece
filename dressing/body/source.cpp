#include "dressing/body/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/mesh_parts.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/body/landmarks.hpp"
#include "dressing/body/mannequin/mannequin.hpp"
#include "dressing/body/scan.hpp"

namespace toile {
namespace {

/// The first few in full, and a long tail by its length.
std::string in_brief(std::vector<std::string> names) {
  constexpr std::size_t kMostNamed = 20;
  const std::size_t count = names.size();
  names.resize(std::min(count, kMostNamed));
  return joined(names) + (count > kMostNamed ? fmt::format(" and {} smaller ones", count - kMostNamed) : "");
}

void require_known_parts(const Garment& given, const PieceChoice& choice, const Path& file) {
  for (const auto* words : {&choice.keep, &choice.set_aside}) {
    for (const std::string& word : *words) {
      if (std::ranges::any_of(given.panel_names, [&](const std::string& name) { return is_named_by(name, {word}); }))
        continue;
      throw InputError(file, "",
                       fmt::format("[body] names \"{}\", but no object, group or material is called that", word),
                       "its parts are: " + in_brief(given.panel_names));
    }
  }
}

void tell_of(const BodySelection& selection, const Path& file) {
  if (!selection.set_aside.empty()) {
    note(fmt::format("{}: set aside, as not the body: {}. `keep` in [body] overrules this", file.string(),
                     in_brief(selection.set_aside)));
  }
  if (!selection.joined.empty()) {
    note(fmt::format("{}: taken as part of the body: {}. `set_aside` in [body] overrules this", file.string(),
                     in_brief(selection.joined)));
  }
  if (!selection.clothes.empty()) {
    warn(fmt::format("{}: the body is measured and dressed over {}", file.string(), in_brief(selection.clothes)));
  }
}

Body scanned_body(const BodySource& source) {
  Scan scan = read_scan(source.mesh, source.frame, source.pieces);
  tell_of(scan.selection, source.mesh);
  Body body = find_landmarks(std::move(scan.mesh), source.mesh);
  const double stature = body.landmarks.crown.y;
  Bounds<Vec3d> soles;
  for (const Vec3d point : body.mesh.points) {
    if (point.y < 0.04 * stature) soles.add(point);
  }
  if (soles.size().z < 0.08 * stature)
    warn(source.mesh.string() + ": the body seems to have no feet, so its heights are short of the truth");
  return body;
}

}  // namespace

Scan read_scan(const Path& file, const MeshFrame& frame, const PieceChoice& choice) {
  Progress progress("reading the body", 2);
  Garment given = read_mesh_in_parts(file);
  require_known_parts(given, choice, file);
  progress.advance();
  const std::size_t count = given.mesh.points.size();
  std::vector<bool> is_unwanted;
  is_unwanted.reserve(given.panel_names.size());
  for (const std::string& name : given.panel_names) is_unwanted.push_back(is_named_by(name, choice.set_aside));
  Mesh wanted{std::move(given.mesh.points)};
  PieceNames names{given.panel_names, std::vector<int>(count), choice.keep};
  for (std::size_t face = 0; face < given.mesh.faces.size(); ++face) {
    if (is_unwanted[given.panel_of_face[face]]) continue;
    for (const int vertex : wanted.faces.emplace_back(given.mesh.faces[face]))
      names.name_of_vertex[vertex] = given.panel_of_face[face];
  }
  given = {};
  BodySelection selection;
  auto [mesh, source_vertex] =
      repair_body_mesh(std::move(wanted), [&](Mesh& welded) { selection = select_body(welded, names); });
  progress.advance();
  if (mesh.faces.size() < 200) {
    throw InputError(file, "", fmt::format("its largest piece has {} triangles, too few for a body", mesh.faces.size()),
                     "give a mesh of a whole standing body, in one piece");
  }
  const ToWorld to_world = find_standing_frame(mesh, frame, file);
  for (Vec3d& point : mesh.points) point = to_world(point);
  return {std::move(mesh), std::move(source_vertex), count, to_world, std::move(selection)};
}

Body make_body(const BodySource& source) {
  if (!source.mesh.empty()) return scanned_body(source);
  const bool has_file = !source.measurements.empty();
  Measurements given = has_file ? read_measurements(source.measurements) : Measurements();
  if (source.numbers.figure) given.figure = source.numbers.figure;
  for (const MeasureFacts& facts : kMeasures) {
    if (source.numbers[facts.measure] > 0) given[facts.measure] = source.numbers[facts.measure];
  }
  return build_mannequin(given, has_file ? source.measurements : source.job);
}

}  // namespace toile
