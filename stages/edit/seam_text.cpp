#include "stages/edit/seam_text.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "core/io/text.hpp"

namespace toile::edit {
namespace {

[[noreturn]] void refuse(const Path& file, std::size_t line, const std::string& cause) {
  throw InputError(file, fmt::format("line {}", line), cause, "mend that line: the file is TOML");
}

std::string literal_of(const toml::node& node) {
  // toml++ would write 0.8 with seventeen digits.
  if (const auto* real = node.as_floating_point()) {
    const std::string digits = fmt::format("{}", real->get());
    return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
  }
  std::ostringstream text;
  text << toml::toml_formatter(node);
  return text.str();
}

nlohmann::json tree_of(const toml::node& node, const Path& file, int depth) {
  constexpr int kDeepest = 64;
  if (depth > kDeepest) refuse(file, node.source().begin.line, fmt::format("it nests more than {} deep", kDeepest));
  nlohmann::json tree{{"line", node.source().begin.line}};
  if (const toml::table* table = node.as_table()) {
    std::vector<std::pair<std::string_view, const toml::node*>> entries;
    for (const auto& [key, value] : *table) entries.emplace_back(key.str(), &value);
    std::ranges::stable_sort(
        entries, [](const auto& a, const auto& b) { return a.second->source().begin < b.second->source().begin; });
    tree["table"] = nlohmann::json::array();
    for (const auto& [key, value] : entries)
      tree["table"].push_back(nlohmann::json::array({key, tree_of(*value, file, depth + 1)}));
  } else if (const toml::array* list = node.as_array()) {
    tree["list"] = nlohmann::json::array();
    for (const toml::node& value : *list) tree["list"].push_back(tree_of(value, file, depth + 1));
  } else if (node.is_string()) {
    tree["value"] = node.as_string()->get();
  } else if (node.is_boolean()) {
    tree["value"] = node.as_boolean()->get();
  } else {
    tree["literal"] = literal_of(node);
  }
  return tree;
}

void check_shape(const toml::table& root, const Path& file) {
  for (const char* key : {"seams", "closures", "buttons"}) {
    if (const toml::node* list = root.get(key); list != nullptr && !list->is_array())
      refuse(file, list->source().begin.line, fmt::format("`{}` is not a list", key));
  }
  const toml::node* pieces = root.get("pieces");
  if (pieces == nullptr) return;
  if (!pieces->is_table()) refuse(file, pieces->source().begin.line, "`pieces` is not a table");
  for (const auto& [name, piece] : *pieces->as_table()) {
    if (!piece.is_table())
      refuse(file, piece.source().begin.line, fmt::format("`{}` under [pieces] is not a table", name.str()));
  }
}

}  // namespace

nlohmann::json seam_text_data(const std::string& text, const Path& file) {
  // The TOML parser limits the nesting of values, but not that of a dotted key.
  constexpr std::size_t kLongestLine = 10'000;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    if (line.size() > kLongestLine) refuse(file, number, fmt::format("it is longer than {} characters", kLongestLine));
  }
  try {
    const toml::table root = toml::parse(text);
    check_shape(root, file);
    return {{"text", text}, {"root", tree_of(root, file, 0)}};
  } catch (const toml::parse_error& error) {
    refuse(file, error.source().begin.line, std::string(error.description()));
  }
}

}  // namespace toile::edit
