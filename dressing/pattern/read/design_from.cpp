#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/io/text.hpp"
#include "dressing/pattern/read/aama.hpp"
#include "dressing/pattern/read/corners.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile {
namespace {

constexpr double kWidestJoint = 0.0005;
/// The largest piece of a garment, corner to corner.
constexpr double kSmallestGarment = 0.15, kLargestGarment = 4;
constexpr std::size_t kMostEdges = 2000;

std::string unit_words(double unit) {
  for (const std::string& name : unit_names()) {
    if (std::abs(unit_named(name).value_or(0) / unit - 1) < 1e-3) return name;
  }
  return fmt::format("units of {:.4g} mm", unit * 1000);
}

double settle_unit(Tracing& tracing, std::optional<double> given, const Path& file) {
  double extent = 0;
  for (const TracedPiece& piece : tracing.pieces) {
    Bounds<Vec2d> box;
    for (const Polyline& part : piece.cut.empty() ? piece.sewing : piece.cut) {
      for (const Vec2d point : part) box.add(point);
    }
    extent = greater(extent, norm(box.size()));
  }
  const auto suits = [&](double unit) { return extent * unit > kSmallestGarment && extent * unit < kLargestGarment; };
  const auto size_in = [&](double unit) {
    return fmt::format("in {} its largest piece is {:.3g} m across", unit_words(unit), extent * unit);
  };
  const std::string setting = "set `unit` (--unit) to one of " + joined(unit_names()) + ", or as 90dpi";
  if (given) {
    if (!suits(*given)) tracing.remarks.push_back(size_in(*given) + ", which is no garment's size; check `unit`");
    return *given;
  }
  // Only a file that states its unit with care has notes, and a frill may be longer than any other piece.
  const bool is_noted =
      !tracing.pieces[0].notes.edges.empty() && extent * tracing.unit.value_or(1) < 10 * kLargestGarment;
  if (tracing.unit && !tracing.unit_is_assumed && (is_noted || suits(*tracing.unit))) return *tracing.unit;
  const double guess = tracing.unit && suits(*tracing.unit) ? *tracing.unit
                       : extent > 220                       ? 0.001
                       : extent > 58                        ? 0.01
                       : extent > 5                         ? 0.0254
                                                            : 1;
  const std::string cause = tracing.unit && !tracing.unit_is_assumed
                                ? size_in(*tracing.unit) + ", so the unit that it states cannot be right"
                                : "it states no unit";
  if (!suits(guess))
    throw InputError(file, "", fmt::format("{}, and at {:g} units across no usual one suits it", cause, extent),
                     setting);
  tracing.remarks.push_back(
      fmt::format("{}; it is read in {}, which makes its largest piece {:.3g} m across. If that is wrong, {}", cause,
                  unit_words(guess), extent * guess, setting));
  return guess;
}

/// The loop that the parts make. One gap is closed by a straight line if it lies on the fold.
std::optional<JoinedLine> loop_of(const std::vector<Polyline>& parts, const Polyline& mirror) {
  std::vector<JoinedLine> chains = chain_lines(parts, kWidestJoint);
  const auto longest =
      std::ranges::max_element(chains, {}, [](const JoinedLine& chain) { return length_of(chain.points); });
  if (longest == chains.end()) return std::nullopt;
  if (longest->is_closed()) return *longest;
  const auto on_fold = [&](Vec2d point) {
    return !mirror.empty() && std::abs(cross(normalized(mirror[1] - mirror[0]), point - mirror[0])) < 6 * kWidestJoint;
  };
  const Vec2d first = longest->points.front(), last = longest->points.back();
  if (norm(first - last) > 6 * kWidestJoint && !(on_fold(first) && on_fold(last))) return std::nullopt;
  longest->points.push_back(first);
  return *longest;
}

/// The parts of a cut line that is only there to be seen, joined across whatever gaps it has.
Polyline bridged(std::vector<Polyline> parts) {
  constexpr std::size_t kMostParts = 100;
  Polyline line;
  while (!parts.empty() && parts.size() < kMostParts) {
    const auto gap = [&](Vec2d point) { return line.empty() ? 0 : norm(point - line.back()); };
    const auto next = std::ranges::min_element(
        parts, {}, [&](const Polyline& part) { return lesser(gap(part.front()), gap(part.back())); });
    if (gap(next->back()) < gap(next->front())) std::ranges::reverse(*next);
    line.insert(line.end(), next->begin(), next->end());
    parts.erase(next);
  }
  return line;
}

struct Lines {
  Polyline outer;
  SewingLine sewing;
  bool has_sewing_line = false;
};

Lines lines_of(const TracedPiece& piece, const Path& file) {
  const std::string place = fmt::format("piece \"{}\"{}", piece.name, piece.size.empty() ? "" : ", size " + piece.size);
  const std::optional<JoinedLine> cut = loop_of(piece.cut, piece.mirror), sewing = loop_of(piece.sewing, piece.mirror);
  if (!cut && !sewing)
    throw InputError(file, place, "its outline is open", "close it in the program that drew it, and export it again");
  const JoinedLine chosen = sewing.value_or(cut.value_or(JoinedLine{}));
  if (chosen.points.size() > kMostOutlinePoints) {
    throw InputError(file, place, fmt::format("its outline has more than {} points", kMostOutlinePoints),
                     "export it with a coarser curve tolerance");
  }
  Polyline loop = untangled(chosen.points);
  if (loop.size() < 4 || !(std::abs(signed_area(loop)) > 1e-8))
    throw InputError(file, place, "its outline encloses nothing", "remove the piece, or draw it again");
  if (signed_area(loop) < 0) std::ranges::reverse(loop);
  loop.pop_back();

  Lines lines{cut ? cut->points : bridged(piece.cut), {loop}, sewing.has_value()};
  if (!cut && std::abs(signed_area(lines.outer)) < signed_area(loop)) lines.outer = loop;
  // An outline made of single strokes has a joint at every point, which then says nothing.
  for (std::size_t i = 0; i < loop.size() && chosen.joints.size() < 100; ++i) {
    if (std::ranges::count(chosen.joints, loop[i]) > 0) lines.sewing.joints.push_back(static_cast<int>(i));
  }
  return lines;
}

struct Foot {
  std::size_t edge;
  Nearest nearest;
};

Foot foot_on(const std::vector<PieceEdge>& edges, Vec2d point) {
  Foot best{0, nearest_on(edges[0].points, point)};
  for (std::size_t e = 1; e < edges.size(); ++e) {
    const Nearest nearest = nearest_on(edges[e].points, point);
    if (nearest.distance < best.nearest.distance) best = {e, nearest};
  }
  return best;
}

/// A dart that is drawn as a narrow V inside the piece, with both ends on one edge, is cut out of the outline.
bool cut_dart(std::vector<PieceEdge>& edges, Polyline legs) {
  constexpr double kOnEdge = 0.003, kClearOfCorner = 0.005;
  if (legs.size() == 4 && legs.front() == legs.back()) legs.pop_back();
  if (legs.size() != 3) return false;
  std::ranges::sort(legs, {}, [&](Vec2d point) { return foot_on(edges, point).nearest.distance; });
  Foot a = foot_on(edges, legs[0]), b = foot_on(edges, legs[1]);
  if (b.nearest.along < a.nearest.along) std::swap(a, b);
  const Vec2d tip = legs[2];
  const Polyline line = edges[a.edge].points;
  const double first = norm(a.nearest.point - tip), second = norm(b.nearest.point - tip),
               mouth = b.nearest.along - a.nearest.along;
  if (a.edge != b.edge || greater(a.nearest.distance, b.nearest.distance) > kOnEdge ||
      std::abs(first - second) > 0.1 * first || mouth < kOnEdge || mouth > 0.7 * first ||
      a.nearest.along < kClearOfCorner || b.nearest.along > length_of(line) - kClearOfCorner ||
      !encloses(outline_of(edges), tip)) {
    return false;
  }
  const Polyline before = part_of(line, 0, a.nearest.along), after = part_of(line, b.nearest.along, length_of(line));
  edges[a.edge].points = before;
  edges.insert(edges.begin() + a.edge + 1, {{{{before.back(), tip}}}, {{{tip, after.front()}}}, {{after}}});
  return true;
}

void add_notches(std::vector<PieceEdge>& edges, const Polyline& points, bool doubled) {
  constexpr double kWidestAllowance = 0.03, kSame = 0.004, kPair = 0.015;
  for (const Vec2d point : points) {
    PieceEdge& edge = edges[foot_on(edges, point).edge];
    const Nearest foot = nearest_on(edge.points, point);
    const double length = length_of(edge.points);
    if (foot.distance > kWidestAllowance || foot.along < kSame || foot.along > length - kSame) continue;
    const auto apart = [&](const Notch& notch) { return std::abs(notch.share * length - foot.along); };
    const auto beside = std::ranges::find_if(edge.notches, [&](const Notch& notch) { return apart(notch) < kPair; });
    if (beside == edge.notches.end()) {
      edge.notches.push_back({foot.along / length, doubled});
    } else if (apart(*beside) > kSame) {
      *beside = {(beside->share + foot.along / length) / 2, true};
    }
  }
  for (PieceEdge& edge : edges) std::ranges::sort(edge.notches, {}, &Notch::share);
}

std::optional<int> edge_on_mirror(const std::vector<PieceEdge>& edges, const Polyline& mirror) {
  constexpr double kOnLine = 0.003;
  if (mirror.empty() || mirror[0] == mirror[1]) return std::nullopt;
  const auto lies_on = [&](Vec2d point) {
    return std::abs(cross(normalized(mirror[1] - mirror[0]), point - mirror[0])) < kOnLine;
  };
  const auto length_on = [&](const PieceEdge& edge) {
    return std::ranges::all_of(edge.points, lies_on) ? length_of(edge.points) : 0;
  };
  const PieceEdge& best = *std::ranges::max_element(edges, {}, length_on);
  return length_on(best) > 2 * kOnLine ? std::optional(best.number) : std::nullopt;
}

void add_marks(const TracedPiece& traced, Piece& piece) {
  piece.fold = edge_on_mirror(piece.edges, traced.mirror);
  if (!traced.grain.empty() && traced.grain[0] != traced.grain[1])
    piece.grain = normalized(traced.grain[1] - traced.grain[0]);
  for (JoinedLine& hole : chain_lines(traced.holes, kWidestJoint)) {
    if (!hole.is_closed()) continue;
    hole.points = without_repeats(hole.points, 1e-5);
    hole.points.pop_back();
    piece.holes.push_back(signed_area(hole.points) > 0 ? reversed(hole.points) : hole.points);
  }
  piece.drill_marks = traced.drill_marks;
  piece.guides = traced.guides;
  piece.part = traced.part;
}

Piece numbered_piece(const TracedPiece& traced) {
  Piece piece{traced.name,         traced.description, traced.quantity,
              bridged(traced.cut), traced.edges,       !traced.notes.allowance_is_unknown};
  if (piece.outer.empty()) piece.outer = outline_of(piece.edges);
  piece.internal_lines = traced.internal_lines;
  piece.label = traced.notes.label;
  piece.placement = traced.notes.placement;
  add_marks(traced, piece);
  return piece;
}

Piece piece_from(const TracedPiece& traced, const Lines& lines, const std::vector<int>& corners) {
  Piece piece{traced.name,
              traced.description,
              traced.quantity,
              lines.outer,
              edges_between(lines.sewing.points, corners),
              lines.has_sewing_line};
  for (const Polyline& line : traced.internal_lines) {
    if (piece.edges.size() > kMostEdges || !cut_dart(piece.edges, line)) piece.internal_lines.push_back(line);
  }
  for (std::size_t e = 0; e < piece.edges.size(); ++e) piece.edges[e].number = static_cast<int>(e) + 1;
  add_notches(piece.edges, traced.back_notches, true);
  add_notches(piece.edges, traced.notches, false);
  add_marks(traced, piece);
  return piece;
}

/// Grading changes one edge by up to about half as much again as it does the whole piece.
void remark_on_odd_grading(const Piece& sample, const Piece& piece, Design& design) {
  constexpr double kOddRatio = 1.7, kNoticeable = 0.005;
  const double growth = length_of(closed(outline_of(piece.edges))) / length_of(closed(outline_of(sample.edges)));
  for (std::size_t e = 0; e < piece.edges.size(); ++e) {
    const double length = length_of(piece.edges[e].points), was = length_of(sample.edges[e].points);
    if (greater(length, was * growth) < kOddRatio * lesser(length, was * growth) + kNoticeable) continue;
    design.remarks.push_back(
        fmt::format("edge {} of \"{}\" is {:.0f} mm in size {} but {:.0f} mm in size {}; check this size's grading",
                    piece.edges[e].number, piece.name, 1000 * length, design.size, 1000 * was, design.sample_size));
    return;
  }
}

/// Gives a size that lacks them the sample's drill marks and internal lines, moved as the corners near them are.
void carry_marks(const Piece& sample, Piece& piece) {
  const auto carry = [&](Polyline& line) {
    for (Vec2d& point : line) {
      Vec2d shift;
      double total = 0;
      for (std::size_t e = 0; e < piece.edges.size(); ++e) {
        const Vec2d corner = sample.edges[e].points.front();
        const double weight = 1 / (norm2(corner - point) + 1e-12);
        shift += (piece.edges[e].points.front() - corner) * weight;
        total += weight;
      }
      point += shift / total;
    }
  };
  if (piece.drill_marks.size() != sample.drill_marks.size()) carry(piece.drill_marks = sample.drill_marks);
  if (piece.internal_lines.size() != sample.internal_lines.size())
    std::ranges::for_each(piece.internal_lines = sample.internal_lines, carry);
}

/// Nests hold notches, quantities and the like only in the sample size.
Piece graded_piece(const TracedPiece& sample, const TracedPiece& traced, Design& design) {
  if (!traced.edges.empty() && traced.edges.size() == sample.edges.size()) return numbered_piece(traced);
  const Path& file = design.file;
  const Lines sample_lines = lines_of(sample, file);
  const std::vector<int> corners = find_corners(sample_lines.sewing, sample.mirror);
  if (corners.size() > kMostEdges) {
    throw InputError(file, fmt::format("piece \"{}\"", sample.name),
                     fmt::format("it has more than {} corners", kMostEdges), "export it without pinking or hatching");
  }
  Piece model = piece_from(sample, sample_lines, corners);
  if (&traced == &sample) return model;

  const Lines lines = lines_of(traced, file);
  const auto carried = carry_corners(sample_lines.sewing, corners, lines.sewing);
  Piece piece = carried ? piece_from(traced, lines, *carried) : Piece{};
  if (piece.edges.size() != model.edges.size()) {
    throw InputError(file, fmt::format("piece \"{}\", size {}", traced.name, traced.size),
                     "its corners and darts do not answer to those of the sample size",
                     "check this size's grading, and if it is right, export it to a file of its own");
  }
  remark_on_odd_grading(model, piece, design);
  carry_marks(model, piece);
  piece.description = model.description;
  piece.quantity = model.quantity;
  piece.fold = model.fold;
  if (!piece.grain) piece.grain = model.grain;
  for (std::size_t e = 0; e < piece.edges.size(); ++e) {
    if (piece.edges[e].notches.size() != model.edges[e].notches.size()) piece.edges[e].notches = model.edges[e].notches;
  }
  return piece;
}

void name_distinctly(std::vector<TracedPiece>& pieces) {
  std::map<std::pair<std::string, std::string>, int> seen;
  for (TracedPiece& piece : pieces) {
    const std::string name = piece.name.empty() ? "piece" : piece.name;
    int& count = seen[{piece.size, name}];
    piece.name = ++count == 1 && !piece.name.empty() ? name : fmt::format("{} {}", name, count);
    while (piece.name != name && seen[{piece.size, piece.name}]++ > 0) piece.name = fmt::format("{} {}", name, ++count);
  }
}

void settle_size(const Tracing& tracing, const std::string& wanted, Design& design) {
  constexpr std::size_t kMostSizes = 200;
  for (const TracedPiece& piece : tracing.pieces) {
    if (!piece.size.empty() && std::ranges::count(design.sizes, piece.size) == 0) design.sizes.push_back(piece.size);
    if (design.sizes.size() > kMostSizes)
      throw InputError(design.file, "", fmt::format("it has more than {} sizes", kMostSizes), "export fewer");
  }
  const auto find = [&](const std::string& size) {
    const auto exact = std::ranges::find(design.sizes, lower_case(size), lower_case);
    const auto bare = [](const std::string& name) { return lower_case(paper::size_in(name).value_or(name)); };
    return exact != design.sizes.end() ? exact : std::ranges::find(design.sizes, bare(size), bare);
  };
  if (!design.sizes.empty()) {
    const auto sample = find(tracing.sample_size);
    design.size = design.sample_size =
        sample != design.sizes.end() ? *sample : design.sizes[(design.sizes.size() - 1) / 2];
  }
  if (wanted.empty()) return;
  if (find(wanted) == design.sizes.end()) {
    throw InputError(
        design.file, "", fmt::format("it has no size \"{}\"", wanted),
        design.sizes.empty() ? "it is not graded: leave `size` out" : "set `size` to one of " + joined(design.sizes));
  }
  design.size = *find(wanted);
}

}  // namespace

Design design_from(Tracing tracing, const Path& file, const PatternOptions& options) {
  if (tracing.pieces.empty())
    throw InputError(file, "", "it holds no closed outline", "close each piece's outline, and export it again");
  const double unit = settle_unit(tracing, options.unit, file);
  name_distinctly(tracing.pieces);
  Design design{.file = file, .remarks = tracing.remarks};
  settle_size(tracing, options.size, design);

  std::map<std::string, const TracedPiece*> sample_of, wanted_of;
  std::vector<std::string> names;
  for (TracedPiece& piece : tracing.pieces) {
    piece.for_each_line([&](Polyline& line) {
      for (Vec2d& point : line) point *= unit;
    });
    piece.edges = numbered_edges(piece);
    if (piece.edges.empty()) sort_stitching(piece);
    if (sample_of.try_emplace(piece.name, &piece).second) names.push_back(piece.name);
    if (piece.size == design.sample_size) sample_of[piece.name] = &piece;
    if (piece.size == design.size || piece.size.empty()) wanted_of[piece.name] = &piece;
  }
  if (names.size() > kMostPieces)
    throw InputError(file, "", fmt::format("it has more than {} pieces", kMostPieces), "export one garment to a file");
  for (const std::string& name : names) {
    const TracedPiece& sample = *sample_of[name];
    if (wanted_of.try_emplace(name, &sample).second) {
      design.remarks.push_back(
          fmt::format("\"{}\" is not drawn in size {}, so size {} stands in", name, design.size, sample.size));
    }
    Piece& piece = design.pieces.emplace_back(graded_piece(sample, *wanted_of[name], design));
    if (piece.has_sewing_line || !options.allowance) continue;
    std::vector<double> distances(piece.edges.size(), *options.allowance);
    for (std::size_t e = 0; e < distances.size(); ++e) distances[e] *= piece.edges[e].number != piece.fold;
    take_off(piece.edges, distances);
  }
  std::vector<const TracedPiece*> traced(names.size());
  std::ranges::transform(names, traced.begin(), [&](const std::string& name) { return wanted_of[name]; });
  if (design.sizes.empty()) design.seams = noted_seams(traced, file);
  design.has_whole_edges = !design.seams.empty();
  if (!options.allowance && !std::ranges::all_of(design.pieces, &Piece::has_sewing_line)) {
    design.remarks.emplace_back(
        "where it draws no sewing line, the outline is sewn as it stands; set `allowance_mm` (--allowance-mm) to what "
        "the outline includes, or to 0");
  }
  return design;
}

}  // namespace toile
