// Any SVG drawing, and FreeSewing's, whose groups and classes say what each line is. Style sheets are not applied.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/svg_part.hpp"
#include "dressing/pattern/read/svg_path.hpp"

namespace toile {
namespace {

using Element = pugi::xml_node;

constexpr double kPixel = 0.0254 / 96;

std::string_view name_of(Element element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// An entity with what FreeSewing says about it.
struct Mark {
  DrawingEntity entity;
  Element element;
  int part = -1;
};

class Walker {
 public:
  Walker(std::string_view text, const Path& file, Element root) : text_(text), file_(file) {
    root.find_node([&](Element element) {
      if (element.attribute("id")) by_id_.try_emplace(element.attribute("id").value(), element);
      return false;
    });
  }

  void walk(Element element, const Affine& outer, int depth, int part, const std::string& layer) {
    static const std::set<std::string_view> kGroups{"svg", "g", "a", "switch"};
    if (depth > kDeepestNesting)
      fail(element, fmt::format("it uses itself, or nests more than {} deep", kDeepestNesting));
    spend(element, 4);
    if (element.type() != pugi::node_element || is_hidden(element)) return;
    const std::optional<Affine> own = parse_svg_transform(element.attribute("transform").value());
    if (!own) fail(element, "its transform cannot be read");
    const Affine place = outer * *own;
    const std::string_view name = name_of(element), id = element.attribute("id").value();
    if (kGroups.contains(name) || (name == "symbol" && uses_ > 0)) {
      if (id.starts_with("fs-") && contains(id, "-part-")) {
        const std::string_view full = id.substr(id.rfind("-part-") + 6);
        part = static_cast<int>(parts.size());
        parts.emplace_back(full.substr(full.rfind('.') + 1));
      }
      const bool is_layer = std::string_view(element.attribute("inkscape:groupmode").value()) == "layer";
      const std::string inner =
          is_layer ? std::string(element.attribute("inkscape:label").value()).substr(0, 100) : layer;
      for (const Element child : element.children()) walk(child, place, depth + 1, part, inner);
    } else if (name == "use" && part < 0) {
      const auto target = by_id_.find(std::string(target_of(element)));
      ++uses_;
      if (target != by_id_.end())
        walk(target->second, place * Affine::shifting(point(element, "x", "y")), depth + 1, part, layer);
      --uses_;
    } else if (name == "use" || name == "text") {
      const std::string words = words_in(element);
      if (name == "use" || !words.empty()) add({{{point(element, "x", "y")}, layer, words}, element, part}, place);
    } else {
      for (Polyline& line : lines_of(element)) {
        if (line.size() > 1) add({{std::move(line), layer}, element, part}, place);
      }
    }
  }

  static std::string_view target_of(Element use) {
    const std::string_view link = (use.attribute("href") ? use.attribute("href") : use.attribute("xlink:href")).value();
    return link.starts_with('#') ? link.substr(1) : "";
  }

  [[noreturn]] void fail(Element element, const std::string& cause) const {
    const auto line = 1 + std::ranges::count(text_.substr(0, greater<std::ptrdiff_t>(element.offset_debug(), 0)), '\n');
    throw InputError(file_, fmt::format("line {}, <{}>", line, element.name()), cause,
                     "mend that element, or export the pattern again as plain SVG");
  }

  std::vector<Mark> marks;
  std::vector<std::string> parts;

 private:
  static bool is_hidden(Element element) {
    std::string style = element.attribute("style").value();
    std::erase(style, ' ');
    return contains(style, "display:none") || std::string_view(element.attribute("display").value()) == "none";
  }

  std::string words_in(Element element) {
    std::string words;
    element.find_node([&](Element node) {
      if (node.type() == pugi::node_pcdata) words += std::string(trimmed(node.value())) + " ";
      spend(element, 1 + std::string_view(node.value()).size() / 4);
      return false;
    });
    return std::string(trimmed(words));
  }

  static Vec2d point(Element element, const char* x, const char* y) {
    const auto length = [&](const char* name) {
      return parse_svg_length(element.attribute(name).value()).value_or(SvgLength{}).pixels;
    };
    return {length(x), length(y)};
  }

  void spend(Element element, std::size_t points) {
    if ((spent_ += points) > kMostPoints)
      fail(element, fmt::format("with each use expanded the drawing has more than {} points", kMostPoints));
  }

  void add(Mark mark, const Affine& place) {
    spend(mark.element, mark.entity.points.size() + 16);
    for (Vec2d& point : mark.entity.points) {
      point = place(point);
      if (!(norm(point) < 1e9)) fail(mark.element, "a coordinate is beyond a billion units");
    }
    marks.push_back(std::move(mark));
  }

  std::vector<Polyline> lines_of(Element element) {
    const std::string_view name = name_of(element);
    if (name == "line") return {{point(element, "x1", "y1"), point(element, "x2", "y2")}};
    if (name == "rect") {
      const Vec2d low = point(element, "x", "y"), high = low + point(element, "width", "height");
      return {{low, {high.x, low.y}, high, {low.x, high.y}, low}};
    }
    if (name == "circle" || name == "ellipse") {
      const Vec2d radii = name == "circle" ? point(element, "r", "r") : point(element, "rx", "ry");
      Polyline rim{{1, 0}};
      append_arc(rim, {}, 2 * kPi);
      rim.back() = rim.front();
      const Affine place = Affine::shifting(point(element, "cx", "cy")) * Affine::scaling(radii);
      std::ranges::transform(rim, rim.begin(), place);
      return {rim};
    }
    std::string data = name == "path" ? element.attribute("d").value() : "";
    if ((name == "polyline" || name == "polygon") && !trimmed(element.attribute("points").value()).empty()) {
      data = fmt::format("M{}{}", element.attribute("points").value(), name == "polygon" ? "z" : "");
    }
    spend(element, data.size() / 16);
    const auto lines = parse_svg_path(data, kMostPoints - spent_);
    if (!lines) fail(element, "its points cannot be read: a number is missing or not finite, or a command is unknown");
    return *lines;
  }

  std::string_view text_;
  const Path& file_;
  std::map<std::string, Element> by_id_;
  std::size_t spent_ = 0;
  int uses_ = 0;
};

std::vector<TracedPiece> pieces_of_parts(const Walker& walker) {
  std::vector<std::vector<ClassedEntity>> parts(walker.parts.size());
  for (const auto& [entity, element, part] : walker.marks) {
    if (part < 0) continue;
    parts[part].push_back({entity, element.attribute("class").value(),
                           name_of(element) == "use" ? std::string(Walker::target_of(element))
                                                     : lower_case(std::string(element.attribute("data-text").value()) +
                                                                  element.attribute("marker-start").value())});
  }
  std::vector<TracedPiece> pieces;
  for (std::size_t i = 0; i < parts.size(); ++i)
    std::ranges::move(trace_part(walker.parts[i], parts[i]), std::back_inserter(pieces));
  return pieces;
}

/// Metres for each of the drawing's units, where its width or height is a real length.
std::optional<double> unit_of(Element root, const Walker& walker) {
  const auto box = parse_svg_numbers(root.attribute("viewBox").value());
  if (!box || (!box->empty() && (box->size() != 4 || (*box)[2] <= 0 || (*box)[3] <= 0)))
    walker.fail(root, "its viewBox is not a corner and a size");
  std::optional<double> unit;
  for (const int axis : {0, 1}) {
    const std::string text = root.attribute(axis == 0 ? "width" : "height").value();
    if (contains(text, ","))
      walker.fail(root, fmt::format("its size \"{}\" has a decimal comma, which SVG does not allow", text));
    const auto length = parse_svg_length(text);
    if (!length || !length->is_physical || length->pixels <= 0) continue;
    const double scale = box->empty() ? kPixel : kPixel * length->pixels / (*box)[2 + axis];
    unit = lesser(unit.value_or(scale), scale);
  }
  return unit;
}

/// A page's background or border would otherwise swallow every piece.
void drop_page_frames(std::vector<DrawingEntity>& entities, Element root) {
  const std::vector<double> box = parse_svg_numbers(root.attribute("viewBox").value()).value_or(std::vector<double>{});
  if (box.size() != 4 || entities.size() < 2) return;
  std::erase_if(entities, [&](const DrawingEntity& entity) {
    return std::abs(signed_area(entity.points)) > 0.97 * box[2] * box[3];
  });
}

}  // namespace

Tracing trace_svg(std::string_view text, const Path& file) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  const Element root = document.document_element();
  if (!result || name_of(root) != "svg") {
    throw InputError(
        file, fmt::format("line {}", 1 + std::ranges::count(text.substr(0, result.offset), '\n')),
        result ? "this is XML, but not SVG" : fmt::format("the XML is cut off or broken: {}", result.description()),
        "copy or export it again");
  }
  Walker walker(text, file, root);
  const std::optional<double> unit = unit_of(root, walker);
  walker.walk(root, Affine::scaling({1, -1}), 0, -1, "");

  Tracing tracing{pieces_of_parts(walker)};
  if (walker.parts.empty()) {
    std::vector<DrawingEntity> entities;
    entities.reserve(walker.marks.size());
    for (Mark& mark : walker.marks) entities.push_back(std::move(mark.entity));
    drop_page_frames(entities, root);
    tracing = trace_loose(entities, file);
  }
  tracing.unit = unit.value_or(walker.parts.empty() ? kPixel : 0.001);
  tracing.unit_is_assumed = !unit;
  return tracing;
}

}  // namespace toile
