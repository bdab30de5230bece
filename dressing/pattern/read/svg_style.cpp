#include "dressing/pattern/read/svg_style.hpp"

#include <algorithm>
#include <charconv>

#include "core/io/text.hpp"
#include "dressing/pattern/read/svg_path.hpp"

namespace toile {
namespace {

/// A colour only tells pens apart, so a name that is not known gets a number of its own.
std::uint32_t svg_colour(const std::string& value, std::uint32_t current) {
  static const std::map<std::string, std::uint32_t> kNamed{
      {"black", 0},         {"white", 0xffffff},  {"red", 0xff0000},     {"green", 0x008000}, {"blue", 0x0000ff},
      {"yellow", 0xffff00}, {"cyan", 0x00ffff},   {"magenta", 0xff00ff}, {"gray", 0x808080},  {"grey", 0x808080},
      {"orange", 0xffa500}, {"purple", 0x800080}, {"brown", 0xa52a2a},   {"pink", 0xffc0cb},  {"lime", 0x00ff00}};
  if (value == "currentcolor") return current;
  if (const auto named = kNamed.find(value); named != kNamed.end()) return named->second;
  std::uint32_t colour = 0;
  if (value.starts_with('#')) {
    std::from_chars(value.data() + 1, value.data() + lesser<std::size_t>(value.size(), value.size() < 7 ? 4 : 7),
                    colour, 16);
    return value.size() < 7 ? 0x11 * ((colour & 0xf00) << 8 | (colour & 0xf0) << 4 | (colour & 0xf)) : colour;
  }
  if (value.starts_with("rgb")) {
    std::string list = value.substr(value.find('(') + 1);
    const double scale = list.find('%') == std::string::npos ? 1 : 2.55;
    std::erase_if(list, [](char c) { return c == '%' || c == ')' || c == '/'; });
    std::vector<double> parts = parse_svg_numbers(list).value_or(std::vector<double>{});
    parts.resize(3);
    for (const double part : parts) colour = colour << 8 | std::lround(clamped(part * scale, 0.0, 255.0));
    return colour;
  }
  for (const char letter : value) colour = (colour * 131 + letter) & 0xfefefe;
  return colour;
}

void set_property(SvgStyle& style, std::string_view name, std::string_view text) {
  const std::string value = lower_case(trimmed(text.substr(0, text.find('!'))));
  if (value.empty() || value == "inherit") return;
  const auto length = [&](double fallback) {
    return std::abs(parse_svg_length(value).value_or(SvgLength{fallback}).pixels);
  };
  if (name == "stroke" || name == "fill") {
    (name == "fill" ? style.fill : style.stroke) =
        value == "none" || value == "transparent" ? std::nullopt : std::optional(svg_colour(value, style.colour));
  } else if (name == "stroke-dasharray") {
    style.dashes.clear();
    std::string list = value.substr(0, 200);
    std::ranges::replace(list, ',', ' ');
    for (const std::string_view dash : split_words(list)) {
      if (const auto parsed = parse_svg_length(dash)) style.dashes.push_back(std::abs(parsed->pixels));
    }
  }
  if (name == "color") style.colour = svg_colour(value, style.colour);
  if (name == "stroke-width") style.width = length(style.width);
  if (name == "font-size") style.font_size = length(style.font_size);
  if (name == "text-anchor") style.anchor = value == "middle" ? 0.5 : value == "end" ? 1 : 0;
  if (name == "visibility") style.is_visible = value == "visible";
  if (name == "display") style.is_displayed = value != "none";
  if (name == "stroke-opacity" || name == "opacity")
    style.has_clear_stroke = length(1) == 0 || (name == "opacity" && style.has_clear_stroke);
  if (name == "fill-opacity" || name == "opacity")
    style.has_clear_fill = length(1) == 0 || (name == "opacity" && style.has_clear_fill);
}

void set_properties(SvgStyle& style, std::string_view block, bool important) {
  for (const std::string_view declaration : split(block, ';')) {
    const std::size_t colon = declaration.find(':');
    if (colon != std::string_view::npos && important == (declaration.find('!') != std::string_view::npos))
      set_property(style, lower_case(trimmed(declaration.substr(0, colon))), declaration.substr(colon + 1));
  }
}

std::vector<std::string> marks_of(pugi::xml_node element) {
  std::vector<std::string> marks{"*", std::string(svg_name(element)),
                                 std::string("#") + element.attribute("id").value()};
  for (const std::string_view name : split_words(element.attribute("class").value()))
    marks.push_back("." + std::string(name));
  return marks;
}

}  // namespace

std::string_view svg_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

SvgStyleSheet::SvgStyleSheet(pugi::xml_node root, const paper::Paper& paper) : paper_(paper) {
  root.find_node([&](pugi::xml_node element) {
    if (svg_name(element) != "style") return false;
    std::string text;
    for (const pugi::xml_node part : element.children()) text += part.value();
    read(std::move(text));
    return false;
  });
}

void SvgStyleSheet::read(std::string text) {
  for (std::size_t open = text.find("/*"); open != std::string::npos; open = text.find("/*", open)) {
    const std::size_t end = lesser(text.find("*/", open + 2), text.size() - 2) + 2;
    for (; open < end; ++open) text[open] = ' ';
  }
  std::size_t start = 0, open = 0;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ';' && depth == 0) start = i + 1;
    if (text[i] == '{' && depth++ == 0) open = i;
    if (text[i] != '}' || depth == 0 || --depth > 0) continue;
    const std::string_view selectors = trimmed(std::string_view(text).substr(start, open - start));
    start = i + 1;
    if (selectors.starts_with('@')) continue;
    blocks_.push_back(text.substr(open + 1, i - open - 1));
    for (const std::string_view selector : split(selectors, ',')) add_rule(selector);
  }
}

void SvgStyleSheet::add_rule(std::string_view selector) {
  paper_.spend(2000 + 100.0 * selector.size());
  if (selector.find_first_of(":[+~") != std::string_view::npos) return;
  Rule rule{.block = blocks_.size() - 1};
  bool is_between = true;
  for (const char c : selector) {
    if (c == '>' && !rule.steps.empty()) rule.steps.back().is_parent = true;
    const bool was_between = std::exchange(is_between, c == '>' || static_cast<unsigned char>(c) <= ' ');
    if (is_between) continue;
    if (was_between) rule.steps.emplace_back();
    if (was_between || c == '.' || c == '#') {
      rule.steps.back().marks.emplace_back();
      rule.weight += c == '#' ? 100 : c == '.' ? 10 : c == '*' ? 0 : 1;
    }
    rule.steps.back().marks.back() += c;
  }
  if (!rule.steps.empty() && rule.steps.size() <= kDeepestNesting) rules_.emplace(rule.steps.back().marks.back(), rule);
}

bool SvgStyleSheet::matches(const Rule& rule, std::size_t step, pugi::xml_node element) const {
  const std::vector<std::string> own = marks_of(element);
  paper_.spend(20.0 * own.size() * rule.steps[step].marks.size());
  const auto is_own = [&](const std::string& mark) { return std::ranges::count(own, mark) > 0; };
  if (!std::ranges::all_of(rule.steps[step].marks, is_own)) return false;
  while (step > 0 && (element = element.parent())) {
    if (matches(rule, step - 1, element)) return true;
    if (rule.steps[step - 1].is_parent) break;
  }
  return step == 0;
}

SvgStyle SvgStyleSheet::style_of(pugi::xml_node element, SvgStyle inherited) const {
  SvgStyle style = std::move(inherited);
  style.is_displayed = true;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    paper_.spend(20);
    if (name != "d" && name != "points" && name != "style")
      set_property(style, name, std::string_view(attribute.value()).substr(0, 300));
  }
  std::vector<std::pair<int, std::size_t>> found;
  for (const std::string& mark : rules_.empty() ? std::vector<std::string>{} : marks_of(element)) {
    paper_.spend(20);
    for (auto [rule, last] = rules_.equal_range(mark); rule != last; ++rule) {
      if (matches(rule->second, rule->second.steps.size() - 1, element))
        found.emplace_back(rule->second.weight, rule->second.block);
    }
  }
  std::ranges::sort(found);
  const std::string_view own = element.attribute("style").value();
  for (const bool important : {false, true}) {
    for (const auto& [weight, block] : found) {
      paper_.spend(2.0 * blocks_[block].size());
      set_properties(style, blocks_[block], important);
    }
    paper_.spend(own.size());
    set_properties(style, own, important);
  }
  return style;
}

}  // namespace toile
