#include "core/io/web_colour.hpp"

#include <charconv>

#include "core/colour.hpp"
#include "core/io/text.hpp"

namespace toile {

std::optional<Vec3f> parse_web_colour(std::string_view text) {
  Vec3f colour;
  if (text.size() == 7 && text[0] == '#') {
    unsigned code = 0;
    if (std::from_chars(text.data() + 1, text.data() + 7, code, 16).ptr != text.data() + 7) return {};
    colour = {1.0F * (code >> 16), 1.0F * (code >> 8 & 255), 1.0F * (code & 255)};
  } else {
    const std::size_t open = text.find('(');
    if (!text.starts_with("rgb") || open == std::string_view::npos || !text.ends_with(')')) return {};
    const std::vector<std::string_view> parts = split(text.substr(open + 1, text.size() - open - 2), ',');
    for (int c = 0; c < 3; ++c) {
      const std::optional<double> value = parts.size() >= 3 ? parse_number(trimmed(parts[c])) : std::nullopt;
      if (!value || *value < 0 || *value > 255) return {};
      colour[c] = static_cast<float>(*value);
    }
  }
  return srgb_to_linear(colour / 255);
}

}  // namespace toile
