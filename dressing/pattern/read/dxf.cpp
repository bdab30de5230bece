// AAMA and ASTM D6673: a block for each piece in each size, with a numbered layer for each kind of line.
#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/read/aama.hpp"
#include "dressing/pattern/read/dxf_entities.hpp"
#include "dressing/pattern/read/dxf_tags.hpp"
#include "dressing/pattern/read/marker.hpp"

namespace toile {
namespace {

int layer_of(const DrawingEntity& entity) {
  return static_cast<int>(clamped(parse_number(entity.layer).value_or(0), 0.0, 1000.0));
}

void add_line(const DrawingEntity& entity, TracedPiece& piece) {
  const Polyline& line = entity.points;
  const int layer = layer_of(entity);
  if (layer == kNotchLayer || (layer >= kFirstShapedNotchLayer && layer <= kLastShapedNotchLayer))
    piece.notches.push_back(line.front());
  if (layer == kDrillLayer) piece.drill_marks.push_back(bounds_of(line).centre());
  if (line.size() < 2) return;
  if (layer == kCutLayer) piece.cut.push_back(line);
  if (layer == kSewingLayer) piece.stitching.push_back(line);
  if (layer == kInternalLayer) piece.internal_lines.push_back(line);
  if (layer == kGuideLayer) piece.guides.push_back(line);
  if (layer == kHoleLayer) piece.holes.push_back(line);
  if (layer == kMirrorLayer) piece.mirror = {line.front(), line.back()};
  if (layer == kGrainLayer && piece.grain.empty()) piece.grain = {line.front(), line.back()};
}

/// ASTM lets a line hold only the points that its curve is fitted through, with the curve itself on a layer of its own.
/// The curve is taken where the chords stray from it by more than an exporter's usual tolerance.
void follow_curves(const std::vector<DrawingEntity>& entities, int curve_layer, std::optional<double> unit,
                   std::vector<Polyline>& lines) {
  constexpr double kStray = 0.005;
  constexpr std::size_t kMostComparisons = 10'000'000;
  std::vector<Polyline> curves;
  Polyline curve_points, line_points;
  for (const DrawingEntity& entity : entities) {
    if (layer_of(entity) != curve_layer || entity.points.size() < 2) continue;
    curves.push_back(entity.points);
    curve_points.insert(curve_points.end(), entity.points.begin(), entity.points.end());
  }
  for (const Polyline& line : lines) line_points.insert(line_points.end(), line.begin(), line.end());
  if (lines.empty() || curve_points.size() <= line_points.size() ||
      curve_points.size() * line_points.size() > kMostComparisons)
    return;
  const auto farthest = [](const Polyline& points, const std::vector<Polyline>& from) {
    double most = 0;
    for (const Vec2d point : points) {
      double least = HUGE_VAL;
      for (const Polyline& line : from) least = lesser(least, nearest_on(line, point).distance);
      most = greater(most, least);
    }
    return most;
  };
  const double tolerance = unit ? kStray / *unit : kStray * norm(bounds_of(line_points).size());
  if (farthest(curve_points, lines) > tolerance && farthest(line_points, curves) < tolerance) lines = curves;
}

/// A rule's dx runs along the grade reference line, wherever the piece has been turned to.
Affine grade_axes(const DxfBlock& block) {
  Affine axes = block.placing;
  const auto reference = std::ranges::find_if(block.strokes, [](const DrawingEntity& entity) {
    return layer_of(entity) == kGradeAxisLayer && entity.points.front() != entity.points.back();
  });
  if (reference == block.strokes.end()) return axes;
  const Vec2d along = normalized(reference->points.back() - reference->points.front());
  return {along * norm(axes.x), left_of(along) * std::copysign(norm(axes.y), cross(axes.x, axes.y))};
}

/// "Piece_Name:" and "PIECENAME:" are "Piece Name:".
void spell_keys_plainly(std::vector<DrawingEntity>& entities) {
  for (DrawingEntity& entity : entities) {
    auto [key, value] = key_and_value(entity.text);
    std::erase_if(key, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
    for (const auto& [squeezed, plain] :
         {std::pair{"piecename", "Piece Name: "}, {"sizename", "Size Name: "}, {"samplesize", "Sample Size: "}}) {
      if (key == squeezed) entity.text = plain + value;
    }
  }
}

bool is_outline(const DrawingEntity& entity) { return layer_of(entity) == kCutLayer && entity.points.size() > 1; }

Tracing trace_flat(DxfDrawing drawing, const Path& file) {
  drawing.own.insert(drawing.own.end(), drawing.inserted.begin(), drawing.inserted.end());
  const bool had_border = remove_borders(drawing.own);
  Tracing tracing = trace_loose(drawing.own, file);
  if (tracing.remarks.empty()) {
    tracing.remarks.emplace_back(
        "it has no AAMA or ASTM blocks, so each closed outline is taken as a piece, whatever its layer");
  }
  if (had_border) tracing.remarks.emplace_back("the rectangle round its pieces is taken for a border, and left out");
  return tracing;
}

}  // namespace

TracedPiece trace_aama_piece(const std::string& name, const std::vector<DrawingEntity>& entities,
                             std::optional<double> unit) {
  TracedPiece piece{.name = name};
  for (const DrawingEntity& entity : entities) {
    if (entity.text.empty()) {
      add_line(entity, piece);
    } else if (layer_of(entity) == kCutLayer || !key_and_value(entity.text).first.empty()) {
      read_piece_text(entity.text, piece);
      if (layer_of(entity) == kNoteLayer) read_piece_note(entity.text, piece);
    }
  }
  // Without a Piece Name, the block's own name stands for it, and that ends in the size.
  if (piece.name == name && !piece.size.empty() && piece.name.ends_with("_" + piece.size)) {
    piece.name.resize(piece.name.size() - piece.size.size() - 1);
  }
  follow_curves(entities, kCutCurveLayer, unit, piece.cut);
  follow_curves(entities, kSewingCurveLayer, unit, piece.stitching);
  if (piece.stitching.empty()) find_sewing_line(piece);
  return piece;
}

std::optional<double> unit_of_system(const std::string& name) {
  const std::string system = lower_case(name);
  return unit_named(system == "metric" ? "mm" : system == "english" ? "inch" : system);
}

Tracing trace_dxf(std::string_view bytes, const Path& file, std::string_view rules, const std::string& encoding) {
  const DxfCodePage page = encoding.empty() ? dxf_code_page(bytes) : DxfCodePage{encoding, true};
  DxfDrawing drawing = parse_dxf(bytes, file, encoding);
  for (auto* entities : {&drawing.own, &drawing.inserted}) spell_keys_plainly(*entities);
  for (DxfBlock& block : drawing.blocks) spell_keys_plainly(block.strokes);
  std::erase_if(drawing.blocks, [](const DxfBlock& block) { return std::ranges::none_of(block.strokes, is_outline); });
  Tracing tracing = drawing.blocks.empty() ? trace_flat(drawing, file) : Tracing{};
  tracing.unit = drawing.unit;
  if (encoding.empty() && page.overrules_utf8 && page.name != "CP1252") {
    tracing.remarks.push_back(
        fmt::format("its text is read as {}; if names look wrong, set `encoding` (--encoding)", page.name));
  }
  for (const DrawingEntity& entity : drawing.own) {
    const auto [key, value] = key_and_value(entity.text);
    if (key == "units" && unit_of_system(value)) tracing.unit = unit_of_system(value);
    if (key == "sample size") tracing.sample_size = value;
  }
  if (drawing.blocks.empty()) return tracing;

  for (const DxfBlock& block : drawing.blocks)
    tracing.pieces.push_back(trace_aama_piece(block.name, block.strokes, tracing.unit));
  const bool is_nest = std::ranges::any_of(
      tracing.pieces, [&](const TracedPiece& piece) { return piece.size != tracing.pieces[0].size; });
  if (is_nest || rules.empty()) return tracing;

  const Path rule_file = rule_file_beside(file);
  const std::string rule_page = page.overrules_utf8 || page.name != "CP1252" ? page.name : dxf_code_page(rules).name;
  const GradeRules table(decode_text(rules, rule_file, rule_page), rule_file);
  const std::vector<TracedPiece> samples = std::move(tracing.pieces);
  tracing.pieces = {};
  tracing.sample_size = table.sample_size;
  bool is_graded = false;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const DxfBlock& block = drawing.blocks[i];
    for (TracedPiece& piece :
         table.graded(samples[i], block.strokes, tracing.unit.value_or(0.001), grade_axes(block))) {
      is_graded = is_graded || piece.cut != samples[i].cut;
      tracing.pieces.push_back(std::move(piece));
    }
  }
  if (!is_graded && tracing.pieces.size() > samples.size()) {
    tracing.remarks.push_back(fmt::format(
        "every size has the same shape: the rules of {} that its outlines use are all zero, or they use none",
        rule_file.filename().string()));
  }
  return tracing;
}

}  // namespace toile
