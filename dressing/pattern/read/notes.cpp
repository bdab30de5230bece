// Notes say what a drawing alone cannot: where the edges end, what they are called, and which are sewn together.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/aama.hpp"

namespace toile {
namespace {

std::optional<int> noted_number(std::string_view word) {
  const double value = parse_number(word).value_or(-1);
  return value >= 0 && value < 1e6 ? std::optional(static_cast<int>(value)) : std::nullopt;
}

std::optional<FilePlacement> noted_placement(const std::vector<std::string_view>& words) {
  std::array<Vec3d, 3> rows;
  if (words.size() != 9) return std::nullopt;
  for (int i = 0; i < 9; ++i) rows[i / 3][i % 3] = clamped(parse_number(words[i]).value_or(0), -1e3, 1e3);
  return FilePlacement{rows[0], rows[1], rows[2]};
}

void add_noted_notch(std::vector<PieceEdge>& edges, Vec2d point) {
  PieceEdge& edge = *std::ranges::min_element(
      edges, {}, [&](const PieceEdge& each) { return nearest_on(each.points, point).distance; });
  const double length = length_of(edge.points), share = nearest_on(edge.points, point).along / length;
  const auto twin = std::ranges::find_if(edge.notches, [&](const Notch& notch) {
    return !notch.doubled && std::abs(notch.share - share) * length < 1.2 * kNotchPairGap;
  });
  if (twin == edge.notches.end()) return edge.notches.push_back({share});
  *twin = {(twin->share + share) / 2, true};
}

}  // namespace

void read_piece_note(const std::string& text, TracedPiece& piece) {
  const auto [key, value] = key_and_value(text);
  const std::vector<std::string_view> words = split_words(value);
  if (words.empty()) return;
  const std::optional<int> number = noted_number(words[0]);
  const std::string rest(trimmed(std::string_view(value).substr(words[0].size())));
  PieceNotes& notes = piece.notes;
  if (key == "edge" && number) notes.edges.push_back({*number, rest});
  if (key == "stitch" && !notes.edges.empty()) {
    notes.edges.back().stitch = number;
    notes.edges.back().right_wrong = rest == "right_wrong";
  }
  if (key == "placement") notes.placement = noted_placement(words);
  if (key == "label") notes.label = value;
  if (key == "allowance") notes.allowance_is_unknown = value == "unknown";
  if (key == "part") piece.part = value;
}

std::vector<PieceEdge> numbered_edges(const TracedPiece& piece) {
  constexpr double kJoint = 1e-5;
  constexpr std::size_t kMostNoted = 2000;
  const std::vector<Polyline>& lines = piece.stitching;
  if (lines.size() < 2 || lines.size() != piece.notes.edges.size() ||
      greater(lines.size(), piece.notches.size()) > kMostNoted)
    return {};
  std::vector<PieceEdge> edges;
  std::set<int> numbers;
  for (std::size_t e = 0; e < lines.size(); ++e) {
    const PieceNotes::Edge& noted = piece.notes.edges[e];
    const Vec2d next = lines[(e + 1) % lines.size()].front();
    if (norm(lines[e].back() - next) > kJoint || !(length_of(lines[e]) > 0) || !numbers.insert(noted.number).second)
      return {};
    edges.push_back({{lines[e], noted.label, noted.number}});
    edges.back().points.back() = next;
  }
  const Polyline outline = outline_of(edges);
  if (outline.size() > kMostOutlinePoints || !(signed_area(outline) > 1e-8)) return {};
  for (const Vec2d point : piece.notches) add_noted_notch(edges, point);
  for (PieceEdge& edge : edges) std::ranges::sort(edge.notches, {}, &Notch::share);
  return edges;
}

std::vector<Seam> noted_seams(const std::vector<const TracedPiece*>& pieces, const Path& file) {
  std::map<int, std::vector<EdgeRef>> sides;
  for (int p = 0; p < std::ssize(pieces); ++p) {
    for (int e = 0; e < std::ssize(pieces[p]->edges); ++e) {
      if (const std::optional<int> stitch = pieces[p]->notes.edges[e].stitch) sides[*stitch].push_back({p, e});
    }
  }
  std::vector<Seam> seams;
  for (const auto& [stitch, edges] : sides) {
    const TracedPiece& first = *pieces[edges[0].panel];
    if (edges.size() != 2) {
      throw InputError(file, fmt::format("piece \"{}\"", first.name),
                       fmt::format("stitch {} is noted on {} whole edges, and it takes two", stitch, edges.size()),
                       "restore the other piece and its edges, or remove the \"Stitch:\" notes and use a seam file");
    }
    seams.push_back({edges[0], edges[1], first.notes.edges[edges[0].edge].right_wrong});
  }
  return seams;
}

}  // namespace toile
