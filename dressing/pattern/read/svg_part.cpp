#include "dressing/pattern/read/svg_part.hpp"

#include <algorithm>
#include <set>

#include "core/io/text.hpp"

namespace toile {
namespace {

constexpr double kJoint = 0.5;  // millimetres, which a part is drawn in
constexpr std::size_t kMostOutlines = 50;

enum class Line { cloth, plain, allowance, guide, arrow };

Line kind_of(const ClassedEntity& line) {
  static const std::set<std::string_view> kMaterials{"fabric", "lining", "interfacing", "canvas", "various"};
  const std::vector<std::string_view> classes = split_words(line.classes);
  const auto has = [&](std::string_view word) { return std::ranges::count(classes, word) > 0; };
  const auto says = [&](std::string_view word) { return line.says.find(word) != std::string::npos; };
  if (says("cutonfold") || says("grainline") || has("hidden") || has("scalebox")) return Line::arrow;
  if (has("sa")) return Line::allowance;
  if (has("help")) return Line::guide;
  if (!classes.empty() && kMaterials.contains(classes[0])) return Line::cloth;
  return has("note") || has("mark") || has("dashed") || has("dotted") || !line.says.empty() ? Line::guide : Line::plain;
}

double extent_of(const Polyline& line) { return std::abs(signed_area(line)); }

/// Whether the line's ends meet, or both lie on the fold.
bool closes(const Polyline& line, const Polyline& mirror) {
  const auto on_fold = [&](Vec2d point) {
    return !mirror.empty() && std::abs(cross(normalized(mirror[1] - mirror[0]), point - mirror[0])) < 6 * kJoint;
  };
  return norm(line.front() - line.back()) < 6 * kJoint || (on_fold(line.front()) && on_fold(line.back()));
}

/// Largest first. A line of cloth that is whole is preferred to one that is joined up from several, or has no class.
std::vector<Polyline> outlines_in(const std::vector<ClassedEntity>& entities, const Polyline& mirror) {
  std::vector<Polyline> loops, solid, outlines;
  for (const ClassedEntity& each : entities) {
    const Polyline& line = each.entity.points;
    if (line.size() < 2 || kind_of(each) > Line::plain) continue;
    if (kind_of(each) == Line::cloth && closes(line, mirror)) loops.push_back(line);
    solid.push_back(line);
  }
  const double largest = loops.empty() ? 0 : extent_of(std::ranges::max(loops, {}, extent_of));
  for (const JoinedLine& chain : chain_lines(solid, kJoint)) {
    if (closes(chain.points, mirror) && extent_of(chain.points) > 1.5 * largest) loops.push_back(chain.points);
  }
  // An outline that is open is still the piece's, and is refused by name.
  if (loops.empty() && !solid.empty()) loops.push_back(std::ranges::max(solid, {}, extent_of));
  std::ranges::stable_sort(loops, std::greater(), extent_of);
  for (const Polyline& loop : loops) {
    const auto holds = [&](const Polyline& outline) {
      return encloses(outline, centroid_of(loop)) || encloses(loop, centroid_of(outline));
    };
    if (extent_of(loop) > 0.1 * extent_of(loops[0]) && outlines.size() < kMostOutlines &&
        std::ranges::none_of(outlines, holds))
      outlines.push_back(loop);
  }
  return outlines;
}

/// A cutting instruction: "cut,2,mirrored,from,fabric" as keys, or "Cut 2 mirrored from Fabric".
void read_cutting_text(std::string text, TracedPiece& piece) {
  constexpr std::string_view kPrefix = "plugin-annotations:";
  std::string plain;
  std::ranges::replace(text, ',', ' ');
  for (const std::string_view word : split_words(text))
    plain += std::string(word.substr(word.starts_with(kPrefix) ? kPrefix.size() : 0)) + " ";
  if (lower_case(plain).starts_with("cut ") && plain.size() > 4 &&
      std::isdigit(static_cast<unsigned char>(plain[4])) != 0)
    read_piece_text(plain, piece);
}

void add_mark(const ClassedEntity& mark, TracedPiece& piece) {
  const Polyline& line = mark.entity.points;
  if (!mark.entity.text.empty()) return read_cutting_text(mark.entity.text, piece);
  if (line.size() == 1) {
    if (mark.says == "notch") piece.notches.push_back(line[0]);
    if (mark.says == "bnotch") piece.back_notches.push_back(line[0]);
    if (mark.says.starts_with("button")) piece.drill_marks.push_back(line[0]);
    return;
  }
  if (mark.says.find("cutonfold") != std::string::npos) piece.mirror = {line.front(), line.back()};
  if (mark.says.find("grainline") != std::string::npos) piece.grain = {line.front(), line.back()};
  const Line kind = kind_of(mark);
  if (kind == Line::arrow || (!piece.sewing.empty() && line == piece.sewing[0])) return;
  (kind == Line::allowance ? piece.cut : kind == Line::cloth ? piece.internal_lines : piece.guides).push_back(line);
}

}  // namespace

std::vector<TracedPiece> trace_part(const std::string& name, const std::vector<ClassedEntity>& entities) {
  TracedPiece whole;
  for (const ClassedEntity& mark : entities) add_mark(mark, whole);
  std::vector<TracedPiece> pieces;
  for (const Polyline& outline : outlines_in(entities, whole.mirror))
    pieces.push_back({.name = name, .sewing = {outline}});
  for (std::size_t i = 0; i < entities.size() && !pieces.empty(); ++i) {
    const DrawingEntity& entity = entities[i].entity;
    const Vec2d at = point_at(entity.points, length_of(entity.points) / 2);
    const auto is_outline = [&](const TracedPiece& piece) { return piece.sewing[0] == entity.points; };
    if (std::ranges::any_of(pieces, is_outline)) continue;
    TracedPiece& owner = *std::ranges::min_element(pieces, {}, [&](const TracedPiece& piece) {
      return encloses(piece.sewing[0], at) ? 0 : nearest_on(piece.sewing[0], at).distance;
    });
    add_mark(entities[i], owner);
    const bool is_title = entities[i].classes.find("text-lg") != std::string::npos && !entity.text.empty();
    if (pieces.size() > 1 && is_title && owner.name == name) owner.name = entity.text;
  }
  if (pieces.size() > 1) pieces[0].part = name;
  return pieces;
}

}  // namespace toile
