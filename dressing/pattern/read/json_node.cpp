#include "dressing/pattern/read/json_node.hpp"

#include <algorithm>
#include <set>

#include "dressing/pattern/read/tracing.hpp"

namespace toile {

nlohmann::json parse_pattern_json(std::string_view text, const Path& file) {
  using Json = nlohmann::json;
  std::vector<std::set<std::string>> keys(kDeepestNesting + 2);
  const auto watch = [&](int depth, Json::parse_event_t event, Json& parsed) {
    if (depth > kDeepestNesting) {
      throw InputError(file, "", fmt::format("it nests more than {} deep", kDeepestNesting),
                       "export the pattern again");
    }
    if (event == Json::parse_event_t::object_start) keys[depth + 1].clear();
    if (event == Json::parse_event_t::key && !keys[depth].insert(parsed.get<std::string>()).second) {
      throw InputError(file, json_text(parsed), "this name is given twice in one object",
                       "rename or remove one of them");
    }
    return true;
  };
  try {
    return json_from(text, watch, true);
  } catch (const Json::parse_error& error) {
    if (error.byte > text.size()) {
      throw InputError(file, fmt::format("line {}", 1 + std::ranges::count(text, '\n')),
                       "the file ends in the middle of the JSON, so it is cut off", "copy or export it again");
    }
    const std::size_t at = greater<std::size_t>(error.byte, 1) - 1;
    const std::string place = fmt::format("line {}", 1 + std::ranges::count(text.substr(0, at), '\n'));
    if (text.substr(at).starts_with("NaN") || text.substr(at).starts_with("Infinity")) {
      throw InputError(file, place, "a value is NaN or infinite", "write a finite number there");
    }
    const std::string what = error.what();
    throw InputError(file, place, "this is not JSON: " + what.substr(what.find(": ") + 2, 200), "mend that line");
  } catch (const Json::out_of_range&) {
    throw InputError(file, "", "a number is too large to be finite", "look for a number with a huge exponent");
  }
}

}  // namespace toile
