#include "dressing/pattern/infer/cuts.hpp"

#include <algorithm>

namespace toile::infer {
namespace {

constexpr double kSameStop = 0.004;
constexpr std::size_t kMostStops = 120, kMostCuts = 120;

Vec2d heading(const Polyline& line, bool at_end) {
  const double length = toile::length_of(line), step = lesser(0.006, length / 4);
  return normalized(at_end ? line.back() - point_at(line, length - step) : point_at(line, step) - line.front());
}

/// A vent or fly steps out from a seam at a square inner corner, and runs beside the seam's line to the next edge.
void fold_away_extensions(const Piece& piece, Blank& blank) {
  constexpr double kNarrowest = 0.012, kWidest = 0.075, kShortest = 0.07;
  const int count = static_cast<int>(piece.edges.size());
  for (int e = 0; e < count; ++e) {
    const int next = (e + 1) % count;
    const double turn = turn_between(heading(piece.edges[e].points, true), heading(piece.edges[next].points, false));
    if (turn > radians(-65) || turn < radians(-115)) continue;
    for (const bool forwards : {true, false}) {
      const Vec2d corner = piece.edges[e].points.back();
      const Vec2d along = forwards ? heading(piece.edges[e].points, true) : -heading(piece.edges[next].points, false);
      double width = 0;
      std::optional<EdgePoint> landing;
      for (int step = 1; step <= 3 && !landing; ++step) {
        const int edge = (forwards ? e + step : next + count - step) % count;
        const Polyline line = forwards ? piece.edges[edge].points : reversed(piece.edges[edge].points);
        for (std::size_t i = 1; i < line.size() && !landing; ++i) {
          const double was = cross(line[i - 1] - corner, along) * (forwards ? 1 : -1),
                       is = cross(line[i] - corner, along) * (forwards ? 1 : -1);
          width = greater(width, is);
          if (!(was > 0 && is <= 0) || width < kNarrowest) continue;
          const Vec2d point = mix(line[i - 1], line[i], was / (was - is));
          const bool is_square = std::abs(dot(normalized(line[i] - line[i - 1]), along)) < 0.4;
          if (!is_square || dot(point - corner, along) < greater(kShortest, 2 * width)) width = 1;
          landing = {edge, nearest_on(piece.edges[edge].points, point).along / toile::length_of(line)};
        }
      }
      if (!landing || width > kWidest || piece.edges[landing->edge].number == piece.fold) continue;
      blank.extensions.push_back({EdgePoint{e, 1}, *landing});
      const Polyline& line = piece.edges[landing->edge].points;
      cut_along(blank.edges, {corner, point_at(line, landing->share * toile::length_of(line))});
      break;
    }
  }
}

/// Places along an edge where it turns enough for a seam to end, though not enough to have been numbered as a corner.
std::vector<std::pair<double, Mark>> soft_corners(const Polyline& line) {
  constexpr double kStep = 0.003, kKink = 0.009, kRound = 0.036, kArm = 0.05;
  const double length = toile::length_of(line);
  const auto turn_over = [&](double along, double half, double arm) {
    return turn_between(point_at(line, along - half) - point_at(line, along - half - arm),
                        point_at(line, along + half + arm) - point_at(line, along + half));
  };
  std::vector<std::pair<double, Mark>> corners;
  const auto add_peaks = [&](Mark mark, double margin, const auto& strength) {
    std::vector<std::pair<double, double>> found;
    for (int i = 0; margin + i * kStep < length - margin; ++i) {
      if (const double value = strength(margin + i * kStep); value > 0) found.emplace_back(-value, margin + i * kStep);
    }
    std::ranges::sort(found);
    for (const auto& [value, along] : found) {
      if (std::ranges::none_of(corners, [at = along](const auto& other) { return std::abs(other.first - at) < 0.09; }))
        corners.emplace_back(along, mark);
    }
  };
  add_peaks(Mark::none, 0.03, [&](double along) {
    const auto kink = [&](double at) { return std::abs(turn_over(at, 0, kKink)); };
    return kink(along) > radians(11) && kink(along) > 2.5 * greater(kink(along - 0.02), kink(along + 0.02))
               ? kink(along)
               : 0;
  });
  add_peaks(Mark::rounded, kRound + kArm, [&](double along) {
    const double turn = turn_over(along, kRound, kArm), beyond = turn_over(along, kRound + kArm, kStep);
    return turn > radians(60) && beyond < turn + radians(20) ? turn + turn_over(along, 0, kRound) : 0;
  });
  return corners;
}

/// A cut's outline, by the distance along it.
class Outline {
 public:
  Outline(const Blank& blank, std::optional<int> fold) {
    std::vector<PieceEdge> drawn = blank.edges;
    for (std::size_t e = 0; e < drawn.size(); ++e) drawn[e].number = static_cast<int>(e);
    std::erase_if(drawn, [](const PieceEdge& edge) { return edge.points.size() < 2; });
    const auto on_fold = std::ranges::find(blank.edges, fold, &PieceEdge::number);
    edges_ = unfolded(drawn,
                      on_fold == blank.edges.end() ? std::nullopt : std::optional<int>(on_fold - blank.edges.begin()));
    for (const PieceEdge& edge : edges_) starts_.push_back(starts_.back() + toile::length_of(edge.points));
  }

  double length() const { return starts_.back(); }
  const std::vector<PieceEdge>& edges() const { return edges_; }
  double start_of(std::size_t edge) const { return starts_[edge]; }
  double wrapped(double along) const { return along - length() * std::floor(along / length()); }
  std::size_t edge_at(double along) const {
    return lesser<std::size_t>(std::ranges::upper_bound(starts_, along) - starts_.begin(), edges_.size()) - 1;
  }
  Vec2d point(double along) const {
    const std::size_t edge = edge_at(wrapped(along));
    return point_at(edges_[edge].points, wrapped(along) - starts_[edge]);
  }

  /// Whether the outline is its own mirror image about the axis through this place.
  bool is_symmetric_about(double along) const {
    constexpr int kSamples = 48;
    constexpr double kTolerance = 0.003;
    const Segment axis{point(along), point(along + length() / 2)};
    for (int i = 1; i < kSamples; ++i) {
      const double away = length() / 2 * i / kSamples;
      if (!(norm(reflected(point(along + away), axis) - point(along - away)) < kTolerance)) return false;
    }
    return true;
  }

 private:
  std::vector<PieceEdge> edges_;
  std::vector<double> starts_{0};
};

std::optional<double> axis_of(const Outline& outline, const Piece& piece) {
  if (outline.edges().back().other_half) return 0;
  std::optional<double> best;
  double most = -1;
  for (std::size_t half = 0; half < 2 * outline.edges().size(); ++half) {
    const double along = (outline.start_of(half / 2) + outline.start_of((half + 1) / 2)) / 2;
    const Vec2d axis = outline.point(along + outline.length() / 2) - outline.point(along);
    const double merit = piece.grain ? std::abs(dot(normalized(axis), *piece.grain)) : 1 / (1 + norm(axis));
    if (merit <= most + 1e-3 || !outline.is_symmetric_about(along)) continue;
    most = merit;
    best = along;
  }
  return best;
}

struct PlacedStop {
  double along;
  Mark mark;
};

std::vector<PlacedStop> stops_of(const Outline& outline, std::optional<double> axis, bool whole_edges) {
  std::vector<PlacedStop> stops;
  for (std::size_t e = 0; e < outline.edges().size(); ++e) stops.push_back({outline.start_of(e), Mark::none});
  const auto add = [&](double along, Mark mark, double clearance) {
    along = outline.wrapped(along);
    const auto is_near = [&](const PlacedStop& stop) {
      return lesser(outline.wrapped(stop.along - along), outline.wrapped(along - stop.along)) < clearance;
    };
    if (stops.size() < kMostStops && std::ranges::none_of(stops, is_near)) stops.push_back({along, mark});
  };
  if (axis) {
    for (const double along : {*axis, *axis + outline.length() / 2}) add(along, Mark::none, kSameStop);
  }
  for (std::size_t e = 0; e < outline.edges().size() && !whole_edges; ++e) {
    const PieceEdge& edge = outline.edges()[e];
    for (const Notch& notch : is_pleated(edge) ? std::vector<Notch>() : edge.notches)
      add(mix(outline.start_of(e), outline.start_of(e + 1), notch.share),
          notch.doubled ? Mark::double_notch : Mark::notch, 3 * kSameStop);
    for (const auto& [along, mark] : soft_corners(edge.points)) add(outline.start_of(e) + along, mark, 3 * kSameStop);
  }
  for (std::size_t i = 0, count = stops.size(); axis && i < count; ++i)
    add(2 * *axis - stops[i].along, Mark::none, kSameStop);
  std::ranges::sort(stops, {}, &PlacedStop::along);
  return stops;
}

Border border_of(const Outline& outline, const std::vector<PlacedStop>& stops, int cut) {
  Border border;
  std::vector<Polyline> lines;
  for (std::size_t i = 0; i < stops.size(); ++i) {
    const double from = stops[i].along, to = i + 1 < stops.size() ? stops[i + 1].along : outline.length();
    const std::size_t e = outline.edge_at((from + to) / 2);
    const PieceEdge& edge = outline.edges()[e];
    const double start = outline.start_of(e), length = outline.start_of(e + 1) - start;
    const Polyline& line = lines.emplace_back(part_of(edge.points, from - start, to - start));
    const auto share = [&](double along) {
      return edge.other_half ? 1 - (along - start) / length : (along - start) / length;
    };
    Stretch& stretch = border.emplace_back(Stretch{.place = {cut, edge.number, edge.other_half, share(from), share(to)},
                                                   .length = to - from,
                                                   .start = line.front(),
                                                   .end = line.back(),
                                                   .stop = {.mark = stops[i].mark}});
    stretch.bulge = cross(point_at(line, stretch.length / 2) - line.front(), normalized(line.back() - line.front()));
    for (std::size_t k = 1; k + 1 < line.size(); ++k) {
      stretch.bend += turn_between(line[k] - line[k - 1], line[k + 1] - line[k]);
      stretch.sag = greater(stretch.sag, norm(nearest_on_segment(line.front(), line.back(), line[k]) - line[k]));
    }
  }
  for (std::size_t i = 0; i < lines.size(); ++i)
    border[i].stop.turn =
        turn_between(heading(lines[(i + lines.size() - 1) % lines.size()], true), heading(lines[i], false));
  return border;
}

/// Whether a piece with three edges has two of this length, and so may be set into a slit.
bool has_godet(const Design& design, double leg) {
  return std::ranges::any_of(design.pieces, [&](const Piece& piece) {
    return piece.edges.size() == 3 && std::ranges::count_if(piece.edges, [&](const PieceEdge& edge) {
                                        return std::abs(toile::length_of(edge.points) - leg) < 0.003;
                                      }) >= 2;
  });
}

void shut_darts(const Design& design, Cut& cut) {
  Border& border = cut.border;
  for (int i = 0; i < std::ssize(border) && border.size() > 4; ++i) {
    const int count = static_cast<int>(border.size());
    // A leg may have a notch or a slight corner in it.
    Run in{i + count - 1, 1}, out{i, 1};
    const auto is_within = [&](int stop) {
      return std::abs(at(border, stop).stop.turn) < radians(20) && in.count + out.count + 3 < count;
    };
    for (; in.count < 3 && is_within(in.first); ++in.count) --in.first;
    while (out.count < 3 && is_within(out.end())) ++out.count;
    const Border a = part(border, in), b = part(border, out);
    if (std::ranges::any_of(a, is_slit) || std::ranges::any_of(b, is_slit)) continue;
    const double opening = std::abs(turn_between(-chord_of(a), chord_of(b))), leg = length_of(a);
    const bool on_axis = cut.axis && a.back().image.edge == b.front().place.edge &&
                         a.back().image.other_half == b.front().place.other_half;
    const double widest = on_axis ? 25 : has_godet(design, leg) ? 100 : 50;
    if (border[i].stop.turn > radians(-75) || opening > radians(widest) ||
        std::abs(leg - length_of(b)) > 0.006 + 0.05 * leg)
      continue;
    cut.darts.push_back({{a, b}});
    Stop mouth = merged(a.front().stop, at(border, out.end()).stop);
    mouth.dart = true;
    mouth.seam = false;
    border = part(border, {out.end(), count - in.count - out.count});
    if (opening > radians(12) && has_godet(design, leg)) {
      const Vec2d from = a.front().start, to = b.back().end;
      Stretch& across =
          border.emplace_back(Stretch{a[0].place, a[0].image, norm(to - from), 0, 0, from, to, a[0].stop});
      across.place.to = across.place.from;
      across.stop.turn += turn_between(chord_of(a), to - from);
      border[0].stop.turn += turn_between(to - from, chord_of(b));
    } else {
      border[0].stop = mouth;
    }
    i = -1;
  }
}

/// Gives each stretch its image across the axis. False if the stops do not answer to each other.
bool pair_across(Border& border, int axis) {
  const int count = static_cast<int>(border.size());
  for (int i = 0; i < count; ++i) {
    const Stretch& image = at(border, 2 * axis + 2 * count - 1 - i);
    if (count % 2 != 0 || std::abs(image.length - border[i].length) > 2 * kSameStop) return false;
    border[i].image = image.place;
    std::swap(border[i].image.from, border[i].image.to);
  }
  return true;
}

Cut cut_of(const Cutting& cutting, int blank) {
  const Piece& piece = cutting.design.pieces[blank];
  const auto given = cutting.given.uses.find(blank);
  const Outline outline(cutting.blanks[blank], given == cutting.given.uses.end() ? piece.fold : given->second.fold);
  const std::optional<double> axis = cutting.whole_edges ? std::nullopt : axis_of(outline, piece);
  const std::vector<PlacedStop> stops = stops_of(outline, axis, cutting.whole_edges);
  Cut cut{.blank = blank,
          .border = border_of(outline, stops, static_cast<int>(cutting.cuts.size())),
          .area = signed_area(outline_of(outline.edges())),
          .grain = piece.grain};
  if (axis) {
    const auto nearest = std::ranges::min_element(
        cut.border, {}, [&](const Stretch& stretch) { return norm(stretch.start - outline.point(*axis)); });
    if (pair_across(cut.border, static_cast<int>(nearest - cut.border.begin()))) cut.axis = 0;
  }
  shut_darts(cutting.design, cut);
  if (!cut.axis) return cut;
  cut.axis.reset();
  for (int i = 0; i < std::ssize(cut.border); ++i) {
    const Place image = at(cut.border, i + 1).image, before = cut.border[i].place;
    if (image.edge == before.edge && image.other_half == before.other_half && image.from == before.to)
      cut.axis = (i + 1) % cut.border.size();
  }
  return cut;
}

bool are_alike(const Cut& a, const Cut& b) {
  const double length = length_of(a.border);
  return std::abs(a.area - b.area) < 2e-3 * a.area && std::abs(length - length_of(b.border)) < 2e-3 * length;
}

/// Whether the lengths from corner to corner come in the same order.
bool have_one_hand(const Cut& a, const Cut& b) {
  const auto sides = [](const Border& border) {
    std::vector<double> lengths{0};
    for (const Stretch& stretch : border) {
      if (std::abs(stretch.stop.turn) > radians(25)) lengths.push_back(0);
      lengths.back() += stretch.length;
    }
    lengths.back() += lengths.front();
    lengths.erase(lengths.begin());
    return lengths;
  };
  std::vector<double> one = sides(a.border);
  const std::vector<double> other = sides(b.border);
  for (std::size_t turn = 0; turn < one.size(); ++turn) {
    if (std::ranges::equal(one, other, [](double x, double y) { return std::abs(x - y) < 5e-4; })) return true;
    std::rotate(one.begin(), one.begin() + 1, one.end());
  }
  return false;
}

void find_hands(std::vector<Cut>& cuts) {
  for (Cut& cut : cuts) {
    const auto is_same = [&](const Cut& other) {
      return &other == &cut || (other.shape == cut.shape && cut.twin < 0 && have_one_hand(cut, other));
    };
    cut.hand = static_cast<int>(std::ranges::find_if(cuts, is_same) - cuts.begin());
  }
  for (Cut& cut : cuts) {
    const auto image = std::ranges::find_if(
        cuts, [&](const Cut& other) { return other.shape == cut.shape && other.hand != cut.hand; });
    if (image != cuts.end() && !cut.axis) cut.mirror = image->hand;
  }
}

/// Whether the other of a pair is drawn too, as a left front is beside a right one.
bool has_drawn_twin(const Cutting& cutting, int blank) {
  const Words& words = cutting.blanks[blank].words;
  const Polyline own = outline_of(cutting.design.pieces[blank].edges);
  return std::ranges::any_of(cutting.blanks, [&](const Blank& other) {
    if (other.piece == blank || !other.words.why_no_shell().empty()) return false;
    const Polyline outline = outline_of(cutting.design.pieces[other.piece].edges);
    const double area = signed_area(outline) / signed_area(own),
                 length = toile::length_of(closed(outline)) / toile::length_of(closed(own));
    const bool are_named_apart =
        words.has(Word::left) ? other.words.has(Word::right) : words.has(Word::right) && other.words.has(Word::left);
    return are_named_apart || (std::abs(area - 1) < 1e-3 && std::abs(length - 1) < 1e-3);
  });
}

bool is_paired(const Cutting& cutting, const Cut& cut, bool in_pairs) {
  if (const auto given = cutting.given.uses.find(cut.blank); given != cutting.given.uses.end())
    return given->second.pair;
  if (cutting.whole_edges) return false;
  const Piece& piece = cutting.design.pieces[cut.blank];
  const Words& words = cutting.blanks[cut.blank].words;
  const std::optional<int> count = cut_count(piece);
  // The second of a whole front, back or gusset is another ply.
  if (cut.axis && words.has_any({Word::front, Word::back, Word::gusset}) && !words.has_any({Word::sleeve, Word::side}))
    return false;
  if (count >= 2) return true;
  if (has_drawn_twin(cutting, cut.blank)) return false;
  // Cut lists are often wrong about what goes on the fold, and about sleeves.
  return !count || words.has_any({Word::sleeve, Word::cuff}) || (!cut.axis && (in_pairs || words.has(Word::fold)));
}

/// A facing repeats a corner of a larger piece, with a curved edge and the one beside it. Empty unless this one does.
std::string repeated_corner(Cutting& cutting, int piece) {
  const std::vector<PieceEdge>& own = cutting.design.pieces[piece].edges;
  if (cutting.blanks[piece].words.has_any(
          {Word::sleeve, Word::leg, Word::collar, Word::hood, Word::yoke, Word::front, Word::back}))
    return "";
  const auto measures = [](const std::vector<PieceEdge>& edges, std::size_t e) {
    const Polyline &in = edges[e].points, &out = edges[(e + 1) % edges.size()].points;
    return std::array{toile::length_of(in),     toile::length_of(out),
                      norm(in.back() - in[0]),  norm(out.back() - out[0]),
                      norm(out.back() - in[0]), 0.1 * turn_between(heading(in, true), heading(out, false))};
  };
  for (const Cut& cut : cutting.cuts) {
    const Piece& larger = cutting.design.pieces[cut.blank];
    if (signed_area(outline_of(own)) > 0.5 * signed_area(outline_of(larger.edges))) continue;
    for (std::size_t pair = 0; pair < own.size() * larger.edges.size(); ++pair) {
      const auto a = measures(own, pair % own.size()), b = measures(larger.edges, pair / own.size());
      if (lesser(a[0], a[1]) < 0.05 || a[2] + a[3] > a[0] + a[1] - 0.005 ||
          !std::ranges::equal(a, b, [](double x, double y) { return std::abs(x - y) < 0.001; }))
        continue;
      cutting.blanks[piece].words = Words("facing");
      return "shaped as a facing of \"" + larger.name + "\"";
    }
  }
  return "";
}

void add_twin(std::vector<Cut>& cuts) {
  const int first = static_cast<int>(cuts.size()) - 1;
  Cut twin = cuts[first];
  const auto reflect = [&](Border& own, Border& other) {
    other = own;
    for (Stretch& stretch : other) {
      stretch.image = stretch.place;
      stretch.image.cut = first + 1;
    }
    if (!twin.axis) own = other;
    other = mirrored(other);
  };
  reflect(cuts[first].border, twin.border);
  for (std::size_t i = 0; i < twin.darts.size(); ++i) {
    for (const int side : {0, 1}) reflect(cuts[first].darts[i].sides[side], twin.darts[i].sides[1 - side]);
  }
  if (twin.axis) {
    twin.axis = (twin.border.size() - *twin.axis) % twin.border.size();
    pair_across(twin.border, *twin.axis);
  }
  if (twin.grain) twin.grain->x = -twin.grain->x;
  twin.is_mirrored = true;
  twin.twin = first;
  cuts[first].twin = first + 1;
  cuts.push_back(std::move(twin));
}

}  // namespace

Cutting cut_out(const Design& design, Given given, bool in_pairs) {
  Cutting cutting{design, std::move(given), design.has_whole_edges};
  std::vector<int> order;
  for (int p = 0; p < std::ssize(design.pieces); ++p) {
    const Piece& piece = design.pieces[p];
    const auto use = cutting.given.uses.find(p);
    const bool is_told = use != cutting.given.uses.end() && !use->second.label.empty();
    Blank& blank = cutting.blanks.emplace_back(Blank{.piece = p,
                                                     .words = is_told ? Words(use->second.label) : Words(piece),
                                                     .edges = piece.edges,
                                                     .is_spare = piece.quantity == 0});
    if (!cutting.whole_edges && piece.edges.size() < kMostStops) fold_away_extensions(piece, blank);
    order.push_back(p);
  }
  // By size, so that the answer does not depend on the order of the file.
  std::ranges::stable_sort(order, {}, [&](int p) {
    const Polyline outline = outline_of(design.pieces[p].edges);
    return std::tuple(-std::lround(1e6 * signed_area(outline)), std::lround(1e4 * toile::length_of(closed(outline))),
                      design.pieces[p].name);
  });
  for (const int p : order) {
    const auto use = cutting.given.uses.find(p);
    std::string why = use != cutting.given.uses.end() ? (use->second.is_ply ? "laid on another piece" : "")
                      : cutting.whole_edges           ? ""
                                                      : cutting.blanks[p].words.why_no_shell();
    if (2 * design.pieces[p].edges.size() > kMostStops || cutting.cuts.size() >= kMostCuts)
      why = "past the limit of edges or pieces";
    if (why.empty() && use == cutting.given.uses.end() && !cutting.whole_edges) why = repeated_corner(cutting, p);
    if (std::ranges::count(cutting.given.unused, p) > 0) why = "unused";
    if (!why.empty()) {
      cutting.set_aside[p] = "it is " + why;
      continue;
    }
    Cut cut = cut_of(cutting, p);
    const auto alike = std::ranges::find_if(cutting.cuts, [&](const Cut& other) { return are_alike(cut, other); });
    cut.shape = static_cast<int>(alike - cutting.cuts.begin());
    cutting.cuts.push_back(cut);
    if (is_paired(cutting, cut, in_pairs)) add_twin(cutting.cuts);
  }
  find_hands(cutting.cuts);
  return cutting;
}

}  // namespace toile::infer
