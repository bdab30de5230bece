#include "dressing/pattern/infer/writing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/io/text.hpp"

namespace toile::infer {
namespace {

constexpr double kSameShare = 1e-4;
constexpr std::string_view kHead =
    "# Seams worked out by toile. `toile pattern edit` on the pattern shows them, and mends them.\nversion = 2\n";

bool is_bare(std::string_view name) {
  return !name.empty() && std::ranges::all_of(name, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
}

/// The piece's own name if a seam file can carry it and nothing else has it, or else the stem with a number.
std::string unused(const std::string& wanted, const std::string& stem, std::set<std::string>& taken) {
  const auto is_free = [&](const std::string& name) {
    return !taken.contains(name) && !taken.contains(name + "_left") && !taken.contains(name + "_right");
  };
  std::string name = is_bare(wanted) && !taken.contains(wanted) ? wanted : stem;
  for (int number = 2; name != wanted && !is_free(name); ++number) name = fmt::format("{}_{}", stem, number);
  taken.insert(name);
  return name;
}

std::string role_word(Role role) {
  constexpr const char* kWords[] = {"body", "body bodice", "waistband", "skirt",      "leg",         "sleeve",
                                    "cuff", "collar",      "hood",      "body cloak", "body corset", "body gusset"};
  return kWords[static_cast<int>(role)];
}

/// From the trimmed edge that was reasoned about to the edge as it is drawn.
double drawn_share(const Cutting& cutting, const Place& place, double share) {
  if (share < kSameShare || share > 1 - kSameShare) return std::round(share);
  const Polyline &drawn = cutting.piece(place.cut).edges[place.edge].points,
                 &trimmed = cutting.blanks[cutting.cuts[place.cut].blank].edges[place.edge].points;
  return drawn == trimmed
             ? share
             : nearest_on(drawn, point_at(trimmed, share * toile::length_of(trimmed))).along / toile::length_of(drawn);
}

std::string share_words(const PieceEdge& edge, double share) {
  const auto notch =
      std::ranges::find_if(edge.notches, [&](const Notch& each) { return std::abs(each.share - share) < kSameShare; });
  return notch != edge.notches.end() ? fmt::format("n{}", notch - edge.notches.begin() + 1)
                                     : fmt::format("{:.5g}", std::round(share * 1e5) / 1e5);
}

class Writer {
 public:
  Writer(const Cutting& cutting, const Draft& draft) : cutting_(cutting), draft_(draft) {
    for (const auto& [piece, use] : cutting.given.uses) taken_.insert(use.name);
    for (const auto& [cut, worn] : draft.worn) add_use(cut, worn);
  }

  Proposal proposal() {
    std::string text(kHead);
    for (const auto& [key, values] : cutting_.given.lines) {
      if (key.ends_with("_mm") || key == "belt") text += key + " = " + values[0] + "\n";
    }
    if (!cutting_.given.lines.contains("button_mm")) text += draft_.keys;
    if (draft_.is_belted && !cutting_.given.lines.contains("belt")) text += "belt = true\n";
    text += "\nseams = [\n";
    add_given("seams");
    for (const Join& join : draft_.joins) add_seam(join);
    text += lines() + "]\n";
    add_given("closures");
    for (const Closure& closure : draft_.closures) {
      const auto [top, under] = sides_of(closure.join.sides, false);
      add_line(fmt::format("{{ top = {}, under = {}, {} }}", in_quotes(top), in_quotes(under), closure.keys),
               closure.join, false);
    }
    if (!lines_.empty()) text += "\nclosures = [\n" + lines() + "]\n";
    if (!draft_.buttons.empty() || !given("buttons").empty()) {
      text += "\nbuttons = [\n";
      for (const std::string& line : given("buttons")) text += "  " + line + ",\n";
      for (const auto& [top, under] : draft_.buttons)
        text += fmt::format("  [{}, {}{}],\n", in_quotes(spot(top, true)), in_quotes(spot(under, true)),
                            draft_.is_tied ? ", \"tied\"" : "");
      text += "]\n";
    }
    text += "\n[pieces]\n";
    for (const std::string& line : given("pieces")) text += line + "\n";
    text += pieces_;
    for (const PlyLine& ply : draft_.plies) {
      const std::string& from = cutting_.design.pieces[ply.piece].name;
      text += fmt::format("{} = {{ from = {}, on = {}{} }}\n", unused(from, "detail", taken_), in_quotes(from),
                          in_quotes(spot(ply.on, !ply.on_both_sides)), ply.keys);
    }
    result_.text = std::move(text);
    return result_;
  }

 private:
  struct Use {
    std::string name;
    bool is_pair = false, has_sides = false, is_drawn_left = true;
  };

  std::vector<std::string> given(const std::string& key) const {
    return cutting_.given.lines.contains(key) ? cutting_.given.lines.at(key) : std::vector<std::string>();
  }

  void add_given(const std::string& key) {
    for (const std::string& line : given(key)) lines_.push_back({line});
  }

  void add_use(int cut, const Worn& worn) {
    const Cut& own = cutting_.cuts[cut];
    const Piece& piece = cutting_.piece(cut);
    const bool has_twin = own.twin >= 0 && draft_.worn.contains(own.twin);
    // Two of a symmetric piece on the trunk are a front and a back, and not a left and a right.
    const bool is_pair = has_twin && !worn.is_whole;
    if (is_pair && own.is_mirrored) {
      uses_[cut] = uses_.at(own.twin);
      return;
    }
    const auto told = cutting_.given.uses.find(own.blank);
    const bool is_given = told != cutting_.given.uses.end() && (!has_twin || is_pair);
    const bool on_fold = is_given ? told->second.fold.has_value() : piece.fold.has_value();
    const std::string face = std::abs(worn.front) < 0.3 ? ""
                             : worn.front > 0           ? "front"
                                                        : "back",
                      role = role_word(worn.role);
    const bool is_body = worn.role == Role::bodice || worn.role == Role::strapless;
    const std::string stem =
        is_body ? (face.empty() ? "side" : face) : role.substr(role.rfind(' ') + 1) + (face.empty() ? "" : "_" + face);
    Use& use =
        uses_[cut] = {is_given ? told->second.name : unused(cutting_.whole_edges ? piece.name : "", stem, taken_),
                      is_pair, is_pair || on_fold, worn.left > 0};
    if (is_given) {
      use.has_sides = !told->second.side.empty();
      use.is_drawn_left = told->second.side == "left";
      return;
    }
    std::map<std::string, std::string> keys = worn.keys;
    std::string line =
        fmt::format("{} = {{ from = {}, is = \"{}{}{}{}\"", is_bare(use.name) ? use.name : in_quotes(use.name),
                    in_quotes(piece.name), role, face.empty() ? "" : " ", face,
                    use.has_sides || worn.is_whole || std::abs(worn.left) < 0.3 ? ""
                    : worn.left > 0                                             ? " left"
                                                                                : " right");
    if (is_pair) line += ", pair = true";
    if (!is_pair && own.is_mirrored) line += ", flip = true";
    if (use.has_sides) line += use.is_drawn_left ? ", side = \"left\"" : ", side = \"right\"";
    if (norm(worn.up) > 0)
      line += fmt::format(
          ", up_deg = {:g}",
          std::round(10 * degrees(std::atan2(worn.up.y, own.is_mirrored ? -worn.up.x : worn.up.x))) / 10 + 0.0);
    std::vector<std::string> turned;
    if (keys.contains("turn_under")) turned.push_back(keys.extract("turn_under").mapped());
    for (const auto& [from, to] : cutting_.blanks[own.blank].extensions)
      turned.push_back(fmt::format(R"(["{}@{}", "{}@{}"])", piece.edges[from.edge].number, share_words({}, from.share),
                                   piece.edges[to.edge].number, share_words({}, to.share)));
    if (!turned.empty()) keys["turn_under"] = "[" + joined(turned) + "]";
    for (const auto& [key, value] : keys) line += fmt::format(", {} = {}", key, value);
    pieces_ += line + " }\n";
  }

  std::string owner(int cut, bool other_half, bool with_side) const {
    const Use& use = uses_.at(cut);
    const bool is_other = use.is_pair ? cutting_.cuts[cut].is_mirrored : other_half;
    return use.name + (!use.has_sides || !with_side ? "" : use.is_drawn_left != is_other ? ".left" : ".right");
  }

  std::string spot(const Spot& at, bool with_side) const {
    return owner(at.cut, at.other_half, with_side) + " " + at.words;
  }

  std::string span(const Place& place, bool leads) const {
    const PieceEdge& edge = cutting_.piece(place.cut).edges[place.edge];
    const Use& use = uses_.at(place.cut);
    std::string whole = fmt::format("{} {}{}", owner(place.cut, place.other_half, true), edge.number,
                                    place.other_half && (use.is_pair || !use.has_sides) ? "'" : "");
    const double from = drawn_share(cutting_, place, place.from), to = drawn_share(cutting_, place, place.to);
    if (std::abs(to - from) == 1 && (from < to || !leads)) return whole;
    return fmt::format("{}@{}..{}", whole, share_words(edge, leads ? from : lesser(from, to)),
                       share_words(edge, leads ? to : greater(from, to)));
  }

  static std::vector<Place> places_of(const Border& border) {
    std::vector<Place> places;
    for (const Stretch& stretch : border) {
      const Place& next = stretch.place;
      if (!places.empty() &&
          Place{next.cut, next.edge, next.other_half, places.back().from, next.from} == places.back()) {
        places.back().to = next.to;
      } else {
        places.push_back(next);
      }
    }
    return places;
  }

  /// Both from the same end, which is the one that lets the first span follow its arrow if either does.
  std::array<std::string, 2> sides_of(const std::array<Border, 2>& sides, bool is_turned) const {
    std::array places{places_of(sides[0]), places_of(sides[1])};
    const auto turn_round = [](std::vector<Place>& side) {
      std::ranges::reverse(side);
      for (Place& place : side) std::swap(place.from, place.to);
    };
    if (!is_turned) turn_round(places[1]);
    if (places[0].front().from > places[0].front().to && places[0].back().from > places[0].back().to)
      std::ranges::for_each(places, turn_round);
    std::array<std::string, 2> words;
    for (const int side : {0, 1}) {
      std::vector<std::string> spans;
      for (const Place& place : places[side])
        spans.push_back(span(place, side == 0 && spans.empty() && places[0].size() + places[1].size() > 2));
      words[side] = joined(spans);
    }
    return words;
  }

  void add_seam(const Join& join) {
    const std::size_t count = join.sides[0].size();
    if (cutting_.whole_edges && count > 1 && count == join.sides[1].size()) {
      for (std::size_t i = 0; i < count; ++i)
        add_seam({{{{join.sides[0][i]}, {join.sides[1][count - 1 - i]}}}, join.kind, join.confidence});
      return;
    }
    const auto [a, b] = sides_of(join.sides, join.kind == Join::turned);
    const double ratio = length_of(join.sides[0]) / length_of(join.sides[1]);
    const bool is_gathered = join.kind == Join::gathered || (cutting_.whole_edges && std::abs(ratio - 1) > 0.08);
    const std::map<Join::Kind, const char*> words{
        {Join::crotch, "crotch"}, {Join::turned, "right_wrong"}, {Join::rolled, "rolled"}, {Join::cap, "eased"}};
    const std::string kind = words.contains(join.kind) ? ", " + in_quotes(words.at(join.kind))
                             : is_gathered             ? R"(, "gathered")"
                                                       : "";
    add_line(fmt::format("[{}, {}{}]", in_quotes(a), in_quotes(b), kind), join, true);
  }

  void add_line(const std::string& text, const Join& join, bool may_merge) {
    // A line and its mirror image are one line that names no side.
    const auto without = [](std::string words, std::string_view side) {
      for (std::size_t at = words.find(side); at != std::string::npos; at = words.find(side, at))
        words.erase(at, side.size() - 1);
      return words;
    };
    const auto is_sided = [&](const Stretch& stretch) { return uses_.at(stretch.place.cut).has_sides; };
    may_merge =
        may_merge && std::ranges::all_of(join.sides[0], is_sided) && std::ranges::all_of(join.sides[1], is_sided);
    const std::string plain = without(without(text, ".left "), ".right ");
    const bool has_left = text.find(".left ") != std::string::npos,
               has_right = text.find(".right ") != std::string::npos;
    std::vector<std::tuple<int, int, bool, long>> signature;
    for (const Border& side : join.sides) {
      for (const Place& place : places_of(side))
        signature.emplace_back(cutting_.cuts[place.cut].blank, place.edge,
                               place.other_half && uses_.at(place.cut).is_pair,
                               std::lround(300 * (place.from + place.to)));
    }
    std::ranges::sort(signature);
    const int side = !may_merge || has_left == has_right ? 0 : has_left ? 1 : -1;
    const auto image = std::ranges::find_if(
        lines_, [&](const Line& line) { return side != 0 && line.side == -side && line.signature == signature; });
    if (image == lines_.end()) {
      lines_.push_back({text, join.confidence, side, signature});
    } else {
      *image = {plain, lesser(join.confidence, image->confidence)};
    }
  }

  std::string lines() {
    std::string text;
    for (const Line& line : std::exchange(lines_, {})) {
      text += fmt::format("  {},{}\n", line.text,
                          line.confidence < kSure ? fmt::format("  # UNSURE: {:.0f}%", 100 * line.confidence) : "");
      result_.confidences.push_back(line.confidence);
      if (line.confidence < kSure)
        result_.doubts.push_back(fmt::format("seam {}, {}, is only {:.0f}% sure", result_.confidences.size(), line.text,
                                             100 * line.confidence));
    }
    return text;
  }

  struct Line {
    std::string text;
    double confidence = 1;
    int side = 0;  ///< +1 if it is all on the left, -1 on the right
    std::vector<std::tuple<int, int, bool, long>> signature;
  };

  const Cutting& cutting_;
  const Draft& draft_;
  std::set<std::string> taken_;
  std::map<int, Use> uses_;
  std::string pieces_;
  std::vector<Line> lines_;
  Proposal result_;
};

}  // namespace

std::string in_quotes(std::string_view text) {
  std::string words = "\"";
  for (const char c : text) {
    const bool is_control = static_cast<unsigned char>(c) < ' ' || c == 0x7f;
    words += is_control              ? fmt::format("\\u{:04x}", static_cast<int>(c))
             : c == '"' || c == '\\' ? std::string{'\\', c}
                                     : std::string{c};
  }
  return words + "\"";
}

std::string place_words(const Cutting& cutting, const Place& place, double share) {
  const PieceEdge& edge = cutting.piece(place.cut).edges[place.edge];
  return fmt::format("{}@{}", edge.number, share_words(edge, drawn_share(cutting, place, share)));
}

Proposal written(const Cutting& cutting, const Draft& draft) { return Writer(cutting, draft).proposal(); }

std::string own_stitches(const Design& design) {
  std::set<std::string> taken;
  std::vector<std::string> names;
  std::string text = "version = 2\n\nseams = [\n", pieces;
  for (const Piece& piece : design.pieces) {
    names.push_back(unused(piece.name, "piece", taken));
    pieces += fmt::format("{} = {{ from = {} }}\n", names.back(), in_quotes(piece.name));
  }
  for (const auto& [a, b, right_wrong] : design.seams) {
    const PieceEdge &one = design.pieces[a.panel].edges[a.edge], &other = design.pieces[b.panel].edges[b.edge];
    const bool is_gathered = std::abs(toile::length_of(one.points) / toile::length_of(other.points) - 1) > 0.08;
    text += fmt::format("  [\"{} {}\", \"{} {}\"{}{}],\n", names[a.panel], one.number, names[b.panel], other.number,
                        is_gathered ? R"(, "gathered")" : "", right_wrong ? R"(, "right_wrong")" : "");
  }
  return text + "]\n\n[pieces]\n" + pieces;
}

}  // namespace toile::infer
