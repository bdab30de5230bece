// How a garment opens and is held shut, from its drill marks and collar; and which bands and hems are folded.
#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/infer/draft.hpp"

namespace toile::infer {
namespace {

constexpr double kUsualOverlap = 0.015;

bool is_of_whole_edges(const Border& side) {
  double shares = 0;
  for (const Stretch& stretch : side) shares += std::abs(stretch.place.to - stretch.place.from);
  return std::abs(shares - std::round(shares)) < 1e-6 && std::abs(side.front().place.from - 0.5) == 0.5;
}

class Fastener {
 public:
  Fastener(const Cutting& cutting, Draft& draft) : cutting_(cutting), draft_(draft) {}

  void fasten() {
    std::vector<Join> seams;
    for (int i = 0; i < std::ssize(draft_.joins); ++i) {
      const Join& join = draft_.joins[i];
      const int cut = join.sides[0][0].place.cut;
      const Role role = draft_.worn.at(cut).role;
      const bool at_front = std::ranges::count(draft_.at_front, i) > 0;
      const bool joins_ends =
          join.kind == Join::plain && cut == join.sides[1][0].place.cut && length_of(join.sides[0]) < 0.15;
      if (at_front && role == Role::bodice) {
        open_front(join);
      } else if (at_front && role == Role::trousers && has_fly()) {
        seams.push_back(open_fly(join));
      } else if (joins_ends && (role == Role::waistband || role == Role::cuff) &&
                 !cutting_.piece(cut).drill_marks.empty()) {
        button_band(join, at_front);
      } else if (at_front && (role == Role::waistband || role == Role::collar)) {
        close(join, "front = true");
      } else if (role == Role::corset && !at_front && cutting_.cuts[cut].twin == join.sides[1][0].place.cut) {
        close(join, "laced = true, gap_mm = 60");
      } else {
        seams.push_back(join);
      }
    }
    draft_.joins = std::move(seams);
  }

 private:
  struct Mark {
    int number;
    double inward, height;
  };

  void set(int cut, const std::string& key, const std::string& value) {
    for (const int each : {cut, cutting_.cuts[cut].twin}) {
      if (draft_.worn.contains(each)) draft_.worn[each].keys[key] = value;
    }
  }

  /// The wearer's left goes on top.
  void close(const Join& join, const std::string& keys) {
    draft_.closures.push_back({{{join.sides[1], join.sides[0]}, Join::plain, join.confidence}, keys});
  }

  Polyline line_of(const Place& place) const {
    const Polyline& edge = cutting_.blanks[cutting_.cuts[place.cut].blank].edges[place.edge].points;
    return part_of(edge, lesser(place.from, place.to) * toile::length_of(edge),
                   greater(place.from, place.to) * toile::length_of(edge));
  }

  /// The drill marks beside a side, from the top.
  std::vector<Mark> marks_by(const Border& side, double within) const {
    const int cut = side[0].place.cut;
    const Polyline& points = cutting_.piece(cut).drill_marks;
    Vec2d up = draft_.worn.at(cut).up;
    if (cutting_.cuts[cut].is_mirrored) up.x = -up.x;
    std::vector<Mark> marks;
    for (int i = 0; i < std::ssize(points); ++i) {
      double inward = 1e9;
      for (const Stretch& stretch : side) {
        if (stretch.place.cut == cut) inward = lesser(inward, nearest_on(line_of(stretch.place), points[i]).distance);
      }
      // A button and its hole may be marked on one spot.
      const bool is_repeat =
          std::any_of(points.begin(), points.begin() + i, [&](Vec2d other) { return norm(other - points[i]) < 0.008; });
      if (inward < within && inward > 0.003 && !is_repeat) marks.push_back({i + 1, inward, dot(points[i], up)});
    }
    std::ranges::sort(marks, {},
                      [](const Mark& mark) { return std::pair(-std::lround(100 * mark.height), mark.inward); });
    return marks;
  }

  void open_front(const Join& join) {
    const std::array marks{marks_by(join.sides[0], 0.2), marks_by(join.sides[1], 0.2)};
    const bool is_pair = cutting_.cuts[join.sides[0][0].place.cut].twin == join.sides[1].back().place.cut;
    const bool may_overlap = is_of_whole_edges(join.sides[0]) && is_of_whole_edges(join.sides[1]);
    const bool has_placket = draft_.has_shirt_collar || (marks[0].size() > 5 && draft_.roll_ends.empty());
    if (is_pair && !marks[0].empty() && !(has_placket && may_overlap)) return button_fronts(join, marks[0]);
    if (!may_overlap || (!has_placket && marks[0].empty())) return close(join, "zip = true, front = true");
    std::array<double, 2> overlaps{kUsualOverlap, kUsualOverlap};
    for (const int side : {0, 1}) {
      if (marks[side].empty()) continue;
      // What lies further from the buttons than a placket is wide is folded under.
      const double inward = marks[side][marks[side].size() / 2].inward;
      const Place& edge = join.sides[side][0].place;
      overlaps[side] = inward > 2 * kUsualOverlap - 0.005 ? kUsualOverlap : inward;
      if (overlaps[side] < inward)
        set(edge.cut, "take_off_mm",
            fmt::format("{{ {} = {:.0f} }}", cutting_.piece(edge.cut).edges[edge.edge].number,
                        1000 * (inward - kUsualOverlap)));
    }
    const std::size_t count = marks[0].empty() ? std::lround(length_of(join.sides[0]) / 0.1) : marks[0].size();
    std::vector<std::string> shares;
    for (std::size_t i = 1; i <= lesser<std::size_t>(count, 30); ++i)
      shares.push_back(fmt::format("{:.2f}", static_cast<double>(i) / static_cast<double>(count + 1)));
    close(join, fmt::format("overlap_mm = [{:.0f}, {:.0f}], buttons = [{}], front = true", 1000 * overlaps[1],
                            1000 * overlaps[0], joined(shares)));
  }

  /// A double-breasted front has two marks in each row, and the outer of one side meets the inner of the other.
  void button_fronts(const Join& join, const std::vector<Mark>& marks) {
    const int under = join.sides[0][0].place.cut, top = cutting_.cuts[under].twin;
    std::vector<std::string> idle;
    for (std::size_t i = 0; i < marks.size(); ++i) {
      const bool has_mate = i + 1 < marks.size() && std::abs(marks[i + 1].height - marks[i].height) < 0.015 &&
                            marks[i + 1].inward > marks[i].inward + 0.02;
      draft_.buttons.push_back(
          {{{top, fmt::format("m{}", marks[i].number)}, {under, fmt::format("m{}", marks[i + has_mate].number)}}});
      if (has_mate) idle.push_back(fmt::format("\"m{}\"", marks[++i].number));
    }
    if (!idle.empty()) set(top, "buttons", "[" + joined(idle) + "]");
    draft_.keys += draft_.roll_ends.empty() ? "button_mm = 15\n" : "button_mm = 20\n";
    if (draft_.roll_ends.empty()) return;
    // The lapel breaks at the top button.
    const Vec2d button = cutting_.piece(top).drill_marks[marks[0].number - 1];
    Place edge = std::ranges::min(join.sides[0], {}, [&](const Stretch& stretch) {
                   return nearest_on(line_of(stretch.place), button).distance;
                 }).place;
    const Polyline& line = cutting_.blanks[cutting_.cuts[under].blank].edges[edge.edge].points;
    const Place& neck = draft_.roll_ends[0];
    if (cutting_.cuts[neck.cut].blank != cutting_.cuts[top].blank) return;
    set(top, "roll",
        fmt::format(R"(["{}", "{}"])",
                    place_words(cutting_, edge, nearest_on(line, button).along / toile::length_of(line)),
                    place_words(cutting_, neck, neck.from)));
    set(top, "fused", "true");
  }

  bool has_fly() const {
    return std::ranges::any_of(cutting_.blanks, [](const Blank& blank) {
      return blank.words.has(Word::placket) || !blank.extensions.empty();
    });
  }

  /// Gives what is left of the seam below it.
  Join open_fly(const Join& join) {
    const double up = length_of(join.sides[0]), down = length_of(join.sides[1]), fly = lesser(0.17, 0.65 * up);
    close({{measured_off(join.sides[0], up - fly, fly), measured_off(join.sides[1], 0, fly)},
           Join::plain,
           join.confidence},
          "fly_mm = 34, front = true");
    return {{measured_off(join.sides[0], 0, up - fly), measured_off(join.sides[1], fly, down - fly)},
            Join::plain,
            join.confidence};
  }

  void button_band(const Join& join, bool at_front) {
    const bool may_overlap = is_of_whole_edges(join.sides[0]) && is_of_whole_edges(join.sides[1]);
    const double spare = draft_.worn.at(join.sides[0][0].place.cut).spare;
    const double inward = clamped(spare / 2, 0.008, 0.08);
    close(join, (may_overlap ? fmt::format("overlap_mm = {:.0f}, buttons = [0.5], ", 1000 * inward) : "") +
                    (at_front ? "front = true" : "front = false"));
  }

  const Cutting& cutting_;
  Draft& draft_;
};

/// A straight band that is too tall to be worn as it is cut, or has its fold drawn, or is of ribbing.
bool is_doubled(const Cutting& cutting, int index, const Worn& worn) {
  const Cut& cut = cutting.cuts[index];
  Bounds<Vec2d> box;
  for (const Stretch& stretch : cut.border) box.add({cross(stretch.start, worn.up), dot(stretch.start, worn.up)});
  const Vec2d size = box.size();
  if (cut.area < 0.93 * size.x * size.y || size.y < 0.03 || worn.keys.contains("plies")) return false;
  const auto is_fold = [&](const Polyline& line) {
    return line.size() == 2 && norm(line[1] - line[0]) > 0.45 * size.x && norm(line[1] - line[0]) > 1.5 * size.y;
  };
  const Piece& piece = cutting.piece(index);
  if (cutting.words(index).has(Word::rib) || std::ranges::any_of(piece.internal_lines, is_fold) ||
      std::ranges::any_of(piece.guides, is_fold))
    return true;
  const bool is_named = cutting.words(index).has_any({Word::waistband, Word::collar});
  return is_named && worn.role != Role::cuff && cut_count(piece).value_or(1) == 1 &&
         size.y > (worn.role == Role::collar ? 0.03 : 0.055);
}

/// The words for a straight line that runs right across a cut just above its lower end; empty if there is none.
std::string hem_line_of(const Piece& piece, Vec2d up) {
  constexpr double kOnEdge = 0.004, kDeepestHem = 0.11;
  const double bottom =
      dot(std::ranges::min(outline_of(piece.edges), {}, [&](Vec2d point) { return dot(point, up); }), up);
  for (const std::vector<Polyline>* lines : {&piece.internal_lines, &piece.guides}) {
    for (const Polyline& line : *lines) {
      std::vector<std::string> ends;
      for (const Vec2d end : {line.front(), line.back()}) {
        const PieceEdge& edge = *std::ranges::min_element(
            piece.edges, {}, [&](const PieceEdge& each) { return nearest_on(each.points, end).distance; });
        const Nearest foot = nearest_on(edge.points, end);
        if (foot.distance < kOnEdge && dot(end, up) < bottom + kDeepestHem)
          ends.push_back(
              fmt::format("\"{}@{:.4f}\"", edge.number, lesser(1.0, foot.along / toile::length_of(edge.points))));
      }
      const Vec2d chord = line.back() - line.front();
      if (line.size() == 2 && ends.size() == 2 && norm(chord) > 0.08 && std::abs(dot(normalized(chord), up)) < 0.3)
        return "[" + joined(ends) + "]";
    }
  }
  return "";
}

/// Only if every piece of a sleeve shows where its hem turns, and no cuff is sewn on.
void turn_up_sleeves(const Cutting& cutting, Draft& draft) {
  std::map<int, std::string> lines;
  for (const auto& [cut, worn] : draft.worn) {
    if (worn.role == Role::cuff) return;
    if (worn.role != Role::sleeve || cutting.cuts[cut].is_mirrored) continue;
    if ((lines[cut] = hem_line_of(cutting.piece(cut), worn.up)).empty() ||
        !cutting.blanks[cutting.cuts[cut].blank].extensions.empty())
      return;
  }
  for (const auto& [cut, line] : lines) draft.worn[cut].keys["turn_under"] = line;
}

/// Trousers have a belt if they have loops for one, and elastic if nothing opens or shapes their waist.
bool is_belted(const Cutting& cutting, const Draft& draft) {
  const auto is_loop = [](const Blank& blank) { return blank.words.has(Word::loop); };
  const auto has_dart = [](const Stretch& stretch) { return stretch.stop.dart; };
  const auto is_bodice = [](const auto& entry) { return entry.second.role == Role::bodice; };
  if (draft.waist.empty() || std::ranges::any_of(draft.worn, is_bodice)) return false;
  return std::ranges::any_of(cutting.blanks, is_loop) ||
         (draft.closures.empty() && std::ranges::none_of(draft.waist[0], has_dart));
}

}  // namespace

void add_fastenings(const Cutting& cutting, Draft& draft) {
  if (cutting.whole_edges) return;
  for (auto& [cut, worn] : draft.worn) {
    const bool is_band = worn.role == Role::waistband || worn.role == Role::cuff || worn.role == Role::collar;
    if (is_band && is_doubled(cutting, cut, worn)) worn.keys.insert({{"doubled", "true"}, {"plies", "2"}});
  }
  turn_up_sleeves(cutting, draft);
  Fastener(cutting, draft).fasten();
  draft.is_belted = is_belted(cutting, draft);
}

}  // namespace toile::infer
