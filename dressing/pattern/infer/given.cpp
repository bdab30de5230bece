#include "dressing/pattern/infer/given.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "core/io/text.hpp"
#include "dressing/pattern/infer/writing.hpp"

namespace toile::infer {
namespace {

/// On one line, as an inline table must be.
std::string text_of(const toml::node& node) {
  if (const auto* words = node.as_string()) return in_quotes(words->get());
  std::string text;
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, value] : *table)
      text += (text.empty() ? "" : ", ") + in_quotes(key.str()) + " = " + text_of(value);
    return "{ " + text + " }";
  }
  if (const toml::array* list = node.as_array()) {
    for (const toml::node& value : *list) text += (text.empty() ? "" : ", ") + text_of(value);
    return "[" + text + "]";
  }
  std::ostringstream out;
  node.visit([&](const auto& value) { out << value; });
  return out.str();
}

}  // namespace

Given read_given(std::string_view text, const Path& file, const Design& design) {
  const SeamPlan plan = parse_seam_file(text, file, design);
  const toml::table root = toml::parse(text);
  Given given{.unused = plan.unused};
  for (const PieceUse& use : plan.uses) {
    const toml::node* entry = root["pieces"][use.name].node();
    if (entry != nullptr) given.lines["pieces"].push_back(in_quotes(use.name) + " = " + text_of(*entry));
    if (entry != nullptr || !design.has_whole_edges) given.uses.emplace(use.piece, use);
  }
  for (const auto& [key, value] : root) {
    if (key == "pieces" || key == "version" || key == "infer" || key == "unused") continue;
    if (const toml::array* list = value.as_array()) {
      for (const toml::node& line : *list) given.lines[std::string(key.str())].push_back(text_of(line));
    } else {
      given.lines[std::string(key.str())] = {text_of(value)};
    }
  }
  std::vector<PlannedSeam> seams = plan.seams;
  for (const PlannedClosure& closure : plan.closures) seams.push_back(closure.seam);
  for (const PlannedSeam& seam : seams) {
    if (seam.on_top) continue;
    auto& sides = given.seams.emplace_back();
    for (const int side : {0, 1}) {
      for (const PlannedSpan& span : seam.sides[side])
        sides[side].push_back({plan.uses[span.copy.use].piece, span.edge, span.copy.other_half, span.from, span.to});
    }
    given.are_second.emplace_back();
    for (const int side : {0, 1}) {
      for (const PlannedSpan& span : seam.sides[side]) given.are_second.back()[side].push_back(span.copy.second);
    }
  }
  return given;
}

void leave_to_given(const Cutting& cutting, Draft& draft) {
  const Given& given = cutting.given;
  const auto is_taken = [&](const Stretch& stretch) {
    const Place& own = stretch.place;
    const Cut& cut = cutting.cuts[own.cut];
    for (std::size_t seam = 0; seam < given.seams.size(); ++seam) {
      for (const int side : {0, 1}) {
        for (std::size_t i = 0; i < given.seams[seam][side].size(); ++i) {
          const Place& place = given.seams[seam][side][i];
          const double shared = lesser(greater(own.from, own.to), greater(place.from, place.to)) -
                                greater(lesser(own.from, own.to), lesser(place.from, place.to));
          if (place.cut == cut.blank && place.edge == own.edge && place.other_half == own.other_half &&
              given.are_second[seam][side][i] == cut.is_mirrored && shared > 1e-3)
            return true;
        }
      }
    }
    return false;
  };
  // Gives whether nothing is left. What remains of a seam that is partly given is sewn evenly.
  const auto trim = [&](Join& join) {
    for (Border& side : join.sides) std::erase_if(side, is_taken);
    return length_of(join.sides[0]) < 0.004 || length_of(join.sides[1]) < 0.004;
  };
  if (given.seams.empty()) return;
  std::vector<Join> joins;
  for (Join& join : draft.joins) {
    if (!trim(join)) joins.push_back(std::move(join));
  }
  draft.joins = std::move(joins);
  std::erase_if(draft.closures, [&](const Closure& closure) {
    return std::ranges::any_of(closure.join.sides[0], is_taken) || std::ranges::any_of(closure.join.sides[1], is_taken);
  });
  if (given.lines.contains("buttons")) draft.buttons.clear();
}

}  // namespace toile::infer

bool toile::asks_for_inference(std::string_view text) try {
  constexpr std::size_t kLongestLine = 10'000;  // the parser does not limit the nesting of a dotted key
  const auto is_long = [](std::string_view line) { return line.size() > kLongestLine; };
  return std::ranges::none_of(split(text, '\n'), is_long) && toml::parse(text)["infer"].value_or(false);
} catch (const toml::parse_error&) {
  return false;
}
