// The values in a seam file: TOML's, checked, and the words that name pieces, edges and points.
#pragma once

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "dressing/pattern/seams/plan.hpp"

namespace toile {

/// "front.left 3'@n1..0.9" is the use, the side, the edge and what follows the @.
struct Reference {
  int use = 0;
  std::string side;
  std::string_view edges, position;
  bool primed = false;
};

/// Each reader throws InputError with the node's line.
class SeamFileValues {
 protected:
  SeamFileValues(const Path& file, const Design& design) : design_(design), plan_{file} {}

  static std::string place_of(const toml::node& node) { return fmt::format("line {}", node.source().begin.line); }
  [[noreturn]] void fail(const toml::node& node, const std::string& cause, const std::string& remedy) const {
    throw InputError(plan_.file, place_of(node), cause, remedy);
  }

  const toml::table& table(const toml::node& node) const {
    if (!node.is_table()) fail(node, "a table was expected", "write it as { key = value, ... }");
    return *node.as_table();
  }
  const toml::array& list(const toml::node& node, std::size_t least, std::size_t most) const {
    if (!node.is_array() || node.as_array()->size() < least || node.as_array()->size() > most) {
      fail(node, fmt::format("a list of {} to {} entries was expected", least, most), "write it in square brackets");
    }
    return *node.as_array();
  }
  const std::string& text(const toml::node& node) const {
    if (!node.is_string()) fail(node, "text was expected", "write it in double quotes");
    return node.as_string()->get();
  }
  double number(const toml::node& node, double low, double high) const {
    const double value = node.value<double>().value_or(NAN);
    if (!(value >= low && value <= high))
      fail(node, fmt::format("a number from {} to {} was expected", low, high), "write one, without quotes");
    return value;
  }
  bool flag(const toml::table& in, const char* key) const {
    const toml::node* node = in.get(key);
    if (node != nullptr && !node->is_boolean())
      fail(*node, fmt::format("`{}` is true or false", key), "write one of those, without quotes");
    return node != nullptr && node->as_boolean()->get();
  }
  void allow_keys(const toml::table& in, const std::vector<std::string>& keys) const {
    for (const auto& [key, node] : in) {
      if (std::ranges::count(keys, key.str()) > 0) continue;
      fail(node, fmt::format("unknown key `{}`", key.str()),
           fmt::format("did you mean `{}`? The keys here are {}; `seams`, `closures` and `buttons` go above [pieces]",
                       nearest_word(key.str(), keys), joined(keys)));
    }
  }

  template <class Named>
  int index_of(const toml::node& node, const std::vector<Named>& all, std::string_view name, const char* where) const {
    const auto found = std::ranges::find(all, name, &Named::name);
    if (found != all.end()) return static_cast<int>(found - all.begin());
    // Release 0.1 took no names from a drawing's words and groups, so its seam files number such pieces.
    for (std::size_t i = 0; std::is_same_v<Named, Piece> && i < all.size(); ++i) {
      if (name == fmt::format("piece {}", i + 1) && extension_of(design_.file) == ".svg") return static_cast<int>(i);
    }
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Named::name);
    fail(node, fmt::format("{} has no piece \"{}\"", where, name),
         fmt::format("did you mean \"{}\"?", nearest_word(name, names)));
  }

  int edge_index(const toml::node& node, const PieceUse& use, std::string_view word) const {
    const std::vector<PieceEdge>& edges = design_.pieces[use.piece].edges;
    const std::optional<double> wanted = parse_number(word);
    const auto edge = std::ranges::find_if(edges, [&](const PieceEdge& each) {
      return wanted ? each.number == wanted : !word.empty() && each.label == word;
    });
    if (edge == edges.end()) {
      fail(node, fmt::format("\"{}\" has no edge {}", use.name, word),
           fmt::format("give a number from {} to {}, as `toile pattern show` draws them", edges.front().number,
                       edges.back().number));
    }
    return static_cast<int>(edge - edges.begin());
  }

  double share(const toml::node& node, const PieceUse& use, int index, std::string_view word) const {
    const double value = read_share(node, use, index, word);
    if (!word.starts_with('n')) places_[word.data()] = {std::string(word), use.piece, index, value};
    return value;
  }

  /// Finds in the file's text the places that were read from this node's words.
  void locate_places(const toml::node& node, const std::vector<std::string_view>& lines) {
    const auto locate = [&](std::string_view words, toml::source_position start) {
      if (start.line < 1 || start.line > lines.size()) return;
      // A column counts letters, so in bytes the words start there or later.
      const std::string_view line = lines[start.line - 1];
      const std::size_t at = line.find(words, start.column - 1);
      for (auto place = places_.lower_bound(words.data());
           at != std::string_view::npos && place != places_.lower_bound(words.data() + words.size()); ++place)
        plan_.written_places[line.data() - lines[0].data() + at + (place->first - words.data())] = place->second;
    };
    if (node.is_string()) locate(text(node), node.source().begin);
    if (node.is_array()) {
      for (const toml::node& each : *node.as_array()) locate_places(each, lines);
    } else if (node.is_table()) {
      for (const auto& [key, each] : *node.as_table()) {
        locate(key.str(), key.source().begin);
        locate_places(each, lines);
      }
    }
  }

  double read_share(const toml::node& node, const PieceUse& use, int index, std::string_view word) const {
    const PieceEdge& edge = design_.pieces[use.piece].edges[index];
    if (word.ends_with("mm")) {
      const double along = parse_number(word.substr(0, word.size() - 2)).value_or(NAN) / 1000 / length_of(edge.points);
      if (std::abs(along) <= 1) return std::signbit(along) ? 1 + along : along;
    }
    const double value = parse_number(word.substr(word.starts_with('n'))).value_or(-1);
    if (!word.starts_with('n') && value >= 0 && value <= 1) return value;
    if (word.starts_with('n') && value >= 1 && value <= edge.notches.size())
      return edge.notches[static_cast<int>(value) - 1].share;
    fail(node,
         fmt::format("\"{}\" is no place on edge {} of \"{}\", which has {} notches", word, edge.number, use.name,
                     edge.notches.size()),
         "give a share of its length from 0 to 1, a notch such as n1, or a length within it such as 40mm, or -40mm "
         "from its end");
  }

  static bool is_numbered(std::string_view word, char letter) {
    return word.starts_with(letter) && parse_number(word.substr(1));
  }
  /// The index that "m2" or "l2" stands for.
  std::size_t numbered(const toml::node& node, const PieceUse& use, std::string_view word, std::size_t count,
                       const char* what) const {
    const double value = parse_number(word.substr(1)).value_or(0);
    if (!(value >= 1 && value <= static_cast<double>(count)) || value != std::floor(value))
      fail(node, fmt::format("\"{}\" has no {}: it has {} {}", use.name, word, count, what),
           "`toile pattern show` draws them, with their numbers");
    return static_cast<std::size_t>(value) - 1;
  }
  const Polyline& internal_line(const toml::node& node, const PieceUse& use, std::string_view word) const {
    const std::vector<Polyline>& lines = design_.pieces[use.piece].internal_lines;
    return lines[numbered(node, use, word, lines.size(), "internal lines")];
  }

  /// A point of the piece whose entry this is, so without its name.
  EdgePoint own_point(const toml::node& node, const PieceUse& use) const {
    const std::string_view words = text(node);
    const std::size_t at = lesser(words.find('@'), words.size());
    return point(node, use, words.substr(0, at), words.substr(lesser(at + 1, words.size())));
  }

  /// An internal line by its name, or the line through a list of points.
  std::vector<EdgePoint> own_line(const toml::node& node, const PieceUse& use) const {
    constexpr double kChord = 0.03;
    std::vector<EdgePoint> points;
    if (node.is_string() && is_numbered(text(node), 'l')) {
      const Polyline& line = internal_line(node, use, text(node));
      const int chords = line.size() == 2 ? 1 : static_cast<int>(lesser(length_of(line) / kChord, 1000.0)) + 1;
      for (int i = 0; i <= chords; ++i) points.push_back({.drawn = point_at(line, length_of(line) * i / chords)});
    } else {
      for (const toml::node& each : list(node, 2, 1000)) points.push_back(own_point(each, use));
    }
    return points;
  }

  EdgePoint point(const toml::node& node, const PieceUse& use, std::string_view edge, std::string_view position) const {
    if (const Polyline& marks = design_.pieces[use.piece].drill_marks; is_numbered(edge, 'm') && position.empty())
      return {.drawn = marks[numbered(node, use, edge, marks.size(), "drill marks")]};
    if (is_numbered(edge, 'l')) {
      const Polyline& line = internal_line(node, use, edge);
      const double along = parse_number(position).value_or(-1);
      if (!(along >= 0 && along <= 1))
        fail(node, "this is no place on an internal line", "give a share of its length, as in l2@0.5");
      return {.drawn = point_at(line, along * length_of(line))};
    }
    const std::size_t plus = position.find('+');
    const double inward = plus == std::string_view::npos ? 0 : parse_number(position.substr(plus + 1)).value_or(-1);
    if (position.empty() || inward < 0 || inward > 1e4)
      fail(node, "this is not a point", "write EDGE@PLACE, or EDGE@PLACE+MM for one inside, as in 3@0.5+15");
    const int index = edge_index(node, use, edge);
    return {index, share(node, use, index, position.substr(0, plus)), inward / 1000};
  }

  Reference reference(const toml::node& node, std::string_view words) const {
    words = trimmed(words);
    const std::size_t space = words.rfind(' ');
    if (space == std::string_view::npos)
      fail(node, fmt::format("\"{}\" is not a piece and an edge", words),
           "write them as in \"front 3\" or \"sleeve.left 2@0..n1\"");
    Reference found;
    std::string_view name = trimmed(words.substr(0, space));
    for (const std::string side : {"left", "right"}) {
      if (!found.side.empty() || !name.ends_with("." + side)) continue;
      found.side = side;
      name.remove_suffix(side.size() + 1);
    }
    found.use = index_of(node, plan_.uses, name, "[pieces]");
    const std::size_t at = lesser(words.find('@', space), words.size());
    found.edges = words.substr(space + 1, at - space - 1);
    found.position = words.substr(lesser(at + 1, words.size()));
    found.primed = found.edges.ends_with('\'');
    found.edges.remove_suffix(found.primed);
    const PieceUse& use = plan_.uses[found.use];
    if (use.is_ply)
      fail(node, fmt::format("\"{}\" lies on another piece, so nothing is sewn or laid on it", name),
           "name the piece under it");
    if (!found.side.empty() && use.side.empty())
      fail(node, fmt::format("\"{}\" has no left and right", name),
           "give it `pair = true`, or `side` if it is on the fold");
    if (found.primed && !use.fold)
      fail(node, fmt::format("\"{}\" is not on the fold, so it has no other half", name),
           "remove the ', or give it `fold`");
    return found;
  }

  /// The sides of the wearer for which the references are to be read: both, if they leave it open.
  std::vector<std::string> open_sides(const toml::node& node, const std::vector<Reference>& references) const {
    const auto is_open = [&](const Reference& r) { return r.side.empty() && !plan_.uses[r.use].side.empty(); };
    const auto open = std::ranges::find_if(references, is_open);
    if (open == references.end()) return {""};
    if (std::ranges::all_of(references, is_open)) return {"left", "right"};
    const std::string& name = plan_.uses[open->use].name;
    fail(node, fmt::format("it does not say which side of \"{}\" is meant", name),
         fmt::format("write {0}.left or {0}.right", name));
  }

  Copy copy_of(const Reference& found, const std::string& open_side) const {
    const PieceUse& use = plan_.uses[found.use];
    const bool other = !use.side.empty() && (found.side.empty() ? open_side : found.side) != use.side;
    return {found.use, use.pair && other, found.primed != (!use.pair && other)};
  }

  const Design& design_;
  SeamPlan plan_;
  mutable std::map<const char*, WrittenPlace> places_;  ///< by where their words lie in the parsed values
};

}  // namespace toile
