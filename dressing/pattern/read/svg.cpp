// Any SVG drawing, as ink on paper; and FreeSewing's, whose groups and classes say what each line is.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/aama.hpp"
#include "dressing/pattern/read/paper/wording.hpp"
#include "dressing/pattern/read/svg_part.hpp"
#include "dressing/pattern/read/svg_path.hpp"
#include "dressing/pattern/read/svg_style.hpp"

namespace toile {
namespace {

using Element = pugi::xml_node;

constexpr double kPixel = 0.0254 / 96;

bool contains(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// What a drawing program calls the element. Illustrator writes a space in an id as _ and other signs as _x2F_.
std::string title_of(Element element) {
  for (const char* key : {"inkscape:label", "data-name", "serif:id"}) {
    if (element.attribute(key))
      return std::string(trimmed(std::string_view(element.attribute(key).value()).substr(0, 100)));
  }
  std::string id(std::string_view(element.attribute("id").value()).substr(0, 100));
  if (paper::is_made_up(id) && !paper::size_in(id) && !id.starts_with("_x")) return id;
  for (std::size_t at = id.find("_x"); at != std::string::npos; at = id.find("_x", at + 1)) {
    if (at + 4 < id.size() && id[at + 4] == '_' && std::isdigit(static_cast<unsigned char>(id[at + 2])) != 0)
      id.replace(at, 5, 1, static_cast<char>(std::strtol(id.substr(at + 2, 2).c_str(), nullptr, 16) & 127));
  }
  std::ranges::replace(id, '_', ' ');
  return std::string(trimmed(id));
}

/// What an element takes from those round it.
struct Setting {
  Affine place;
  SvgStyle style;
  Vec2d viewport;
  int depth = 0, group = -1;
  int part = -1;  ///< of FreeSewing's drawing, or of one with AAMA's layers
  Element use;    ///< that shows this very element
};

class Walker {
 public:
  Walker(std::string_view text, Element root, paper::Paper& paper) : text_(text), paper_(paper), sheet_(root, paper) {
    root.find_node([&](Element element) {
      if (element.attribute("id")) by_id_.try_emplace(element.attribute("id").value(), element);
      return false;
    });
  }

  void walk(Element element, Setting in) {
    static const std::set<std::string_view> kGroups{"svg", "g", "a", "switch"};
    if (in.depth++ > kDeepestNesting)
      fail(element, fmt::format("it uses itself, or nests more than {} deep", kDeepestNesting));
    spend(element, 4);
    if (element.type() != pugi::node_element) return;
    const Element use = std::exchange(in.use, {});
    const std::string_view name = svg_name(element);
    const bool is_group = kGroups.contains(name) || (name == "symbol" && use);
    if (!enter(element, is_group, in)) return;
    const std::optional<Affine> own = parse_svg_transform(element.attribute("transform").value());
    if (!own) fail(element, "its transform cannot be read");
    in.place = in.place * *own;
    if (in.part < 0 && add_outlined_words(element, in)) return;
    if (is_group) {
      if (in.depth > 1 && (name == "svg" || name == "symbol")) open_viewport(element, use, in);
      for (const Element child : element.children()) walk(child, in);
    } else if (in.part >= 0) {
      add_to_part(element, in);
    } else if (name == "use") {
      const auto target = by_id_.find(std::string(target_of(element)));
      in.place = in.place * Affine::shifting(point(element, "x", "y", in));
      in.use = element;
      if (target != by_id_.end()) walk(target->second, in);
    } else if (name == "text") {
      Vec2d pen;
      add_text(element, in, pen);
    } else {
      for (Polyline& line : lines_of(element, in)) add_stroke(element, std::move(line), in);
    }
  }

  [[noreturn]] void fail(Element element, const std::string& cause) const {
    const auto line = 1 + std::ranges::count(text_.substr(0, greater<std::ptrdiff_t>(element.offset_debug(), 0)), '\n');
    throw InputError(paper_.file, fmt::format("line {}, <{}>", line, element.name()), cause,
                     "mend that element, or export the pattern again as plain SVG");
  }

  std::optional<paper::Box> view_box_of(Element element) const {
    const auto box = parse_svg_numbers(element.attribute("viewBox").value());
    if (box && box->empty()) return std::nullopt;
    if (!box || box->size() != 4 || (*box)[2] <= 0 || (*box)[3] <= 0)
      fail(element, "its viewBox is not a corner and a size");
    return paper::Box{{(*box)[0], (*box)[1]}, {(*box)[0] + (*box)[2], (*box)[1] + (*box)[3]}, false};
  }

  std::vector<std::pair<std::string, std::vector<ClassedEntity>>> parts;
  bool has_aama_layers = false;

 private:
  static std::string_view target_of(Element use) {
    const std::string_view link = (use.attribute("href") ? use.attribute("href") : use.attribute("xlink:href")).value();
    return link.starts_with('#') ? link.substr(1) : "";
  }

  /// Takes in its style and name. False if it is hidden, unless it is a size's layer.
  bool enter(Element element, bool is_group, Setting& in) {
    const bool was_visible = in.style.is_visible;
    in.style = sheet_.style_of(element, std::move(in.style));
    const std::string_view id = element.attribute("id").value();
    if (is_group && id.starts_with("fs-") && contains(id, "-part-") && in.style.is_displayed) {
      const std::string_view full = id.substr(id.rfind("-part-") + 6);
      in.part = static_cast<int>(parts.size());
      parts.emplace_back().first = full.substr(full.rfind('.') + 1);
    }
    if (is_group && element.attribute("data-aama-piece") && in.style.is_displayed) {
      in.part = static_cast<int>(parts.size());
      parts.emplace_back();
      has_aama_layers = true;
    }
    const std::string title = in.part < 0 && in.depth > 1 ? title_of(element) : "";
    const bool is_hidden = !in.style.is_displayed || (was_visible && !in.style.is_visible);
    const bool is_size = is_group && !title.empty() && paper::size_in(title);
    if (is_size && is_hidden) in.style.is_displayed = in.style.is_visible = true;
    const bool is_layer = is_size || std::string_view(element.attribute("inkscape:groupmode").value()) == "layer" ||
                          (is_group && in.depth == 2 && !paper::is_made_up(title));
    if (!title.empty() && in.style.is_displayed) {
      spend(element, 16);
      paper_.groups.push_back({title, in.group, is_layer, is_size && is_hidden});
      in.group = static_cast<int>(paper_.groups.size()) - 1;
    }
    return in.style.is_displayed && (is_group || in.style.is_visible);
  }

  /// An inner `svg` or a `symbol` has a place and a size, into which its viewBox is fitted.
  void open_viewport(Element element, Element use, Setting& in) const {
    Vec2d size = in.viewport;
    for (const Element sized : {element, use}) {
      for (const int axis : {0, 1}) {
        if (const double given = point(sized, "width", "height", in)[axis]; given > 0) size[axis] = given;
      }
    }
    in.place = in.place * Affine::shifting(point(element, "x", "y", in));
    in.viewport = size;
    const std::optional<paper::Box> box = view_box_of(element);
    if (!box || !(size.x > 0 && size.y > 0)) return;
    const std::string_view fit = element.attribute("preserveAspectRatio").value();
    Vec2d scale{size.x / box->size().x, size.y / box->size().y};
    if (!contains(fit, "none"))
      scale.x = scale.y = contains(fit, "slice") ? greater(scale.x, scale.y) : lesser(scale.x, scale.y);
    const auto share = [&](const char* least, const char* most) {
      return contains(fit, least) ? 0 : contains(fit, most) ? 1 : 0.5;
    };
    const Vec2d slack{(size.x - scale.x * box->size().x) * share("xMin", "xMax"),
                      (size.y - scale.y * box->size().y) * share("YMin", "YMax")};
    in.place = in.place * Affine::shifting(slack) * Affine::scaling(scale) * Affine::shifting(-box->low);
    in.viewport = box->size();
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

  static Vec2d point(Element element, const char* x, const char* y, const Setting& in) {
    const auto length = [&](const char* name, double whole) {
      std::string_view text = trimmed(element.attribute(name).value());
      if (text.ends_with('%')) return parse_number(text.substr(0, text.size() - 1)).value_or(0) * whole / 100;
      // A text may list a place for each letter.
      const auto first = parse_svg_length(text.substr(0, text.find_first_of(" ,")));
      return parse_svg_length(text).value_or(first.value_or(SvgLength{})).pixels;
    };
    return {length(x, in.viewport.x), length(y, in.viewport.y)};
  }

  void spend(Element element, std::size_t points) {
    if ((spent_ += points) > kMostPoints)
      fail(element, fmt::format("with each use expanded the drawing has more than {} points", kMostPoints));
  }

  Polyline placed(Element element, Polyline points, const Setting& in) {
    spend(element, points.size() + 16);
    for (Vec2d& point : points) {
      point = in.place(point);
      if (!(norm(point) < 1e9)) fail(element, "a coordinate is beyond a billion units");
    }
    return points;
  }

  void add_to_part(Element element, const Setting& in) {
    const bool is_use = svg_name(element) == "use", is_mark = is_use || svg_name(element) == "text";
    const std::string words = is_mark ? words_in(element) : "";
    const std::string says = is_use ? std::string(target_of(element))
                                    : lower_case(std::string(element.attribute("data-text").value()) +
                                                 element.attribute("marker-start").value());
    for (Polyline& line : is_mark ? std::vector<Polyline>{{point(element, "x", "y", in)}} : lines_of(element, in)) {
      if (line.size() > 1 || is_use || !words.empty()) {
        parts[in.part].second.push_back(
            {{placed(element, std::move(line), in), element.attribute("data-aama-layer").value(), words},
             element.attribute("class").value(),
             says});
      }
    }
  }

  void add_stroke(Element element, Polyline line, const Setting& in) {
    const SvgStyle& style = in.style;
    const bool has_line = style.stroke && !style.has_clear_stroke, has_fill = style.fill && !style.has_clear_fill;
    if (line.size() < 2 || (!has_line && !has_fill)) return;
    const double scale = std::sqrt(std::abs(cross(in.place.x, in.place.y)));
    // Cutting machines take every path, so a drawing for them may give none a stroke.
    const bool only_fills = !has_line && line.size() > 3 && line.front() == line.back();
    paper::Pen pen{(has_line ? style.stroke : style.fill).value_or(0), style.width * scale, style.dashes, only_fills};
    for (double& dash : pen.dashes) dash *= scale;
    paper_.strokes.push_back({placed(element, std::move(line), in), paper_.pen_like(std::move(pen)), in.group});
  }

  /// Fonts are not opened, so a letter is taken to be half an em wide.
  Vec2d add_label(Element element, const std::string& words, Vec2d at, double em, double anchor, const Setting& in) {
    const Vec2d run{0.5 * em * std::ranges::count_if(words, [](char c) { return (c & 0xc0) != 0x80; }), 0};
    const Polyline base = placed(element, {at - run * anchor, at + run * (1 - anchor)}, in);
    const double height = em * norm(in.place.y);
    if (height > 0 && height < 1e9 && in.style.is_visible)
      paper::add_glyphs(paper_.labels, {words, base[0], base[1], height, in.group, in.style.fill.value_or(0)});
    return at + run * (1 - anchor);
  }

  void add_text(Element element, Setting in, Vec2d& pen) {
    if (in.depth++ > kDeepestNesting) fail(element, fmt::format("it nests more than {} deep", kDeepestNesting));
    const Vec2d at = point(element, "x", "y", in);
    pen = Vec2d{element.attribute("x") ? at.x : pen.x, element.attribute("y") ? at.y : pen.y} +
          point(element, "dx", "dy", in);
    if (const std::string_view down = element.attribute("dy").value(); down.ends_with("em"))
      pen.y += in.style.font_size * parse_number(down.substr(0, down.size() - 2)).value_or(0);
    for (const Element child : element.children()) {
      spend(element, 4);
      if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) {
        std::string words(std::string_view(child.value()).substr(0, 400));
        std::ranges::replace_if(
            words, [](char c) { return c == '\n' || c == '\t'; }, ' ');
        pen = add_label(element, words, pen, in.style.font_size, in.style.anchor, in);
      } else if (svg_name(child) == "tspan" || svg_name(child) == "a") {
        Setting inner = in;
        inner.style = sheet_.style_of(child, in.style);
        if (inner.style.is_displayed) add_text(child, inner, pen);
      }
    }
  }

  /// Text that was turned into curves often keeps its words: on each glyph, as a label for screen readers, or in a
  /// comment before the run of glyphs.
  bool add_outlined_words(Element element, const Setting& in) {
    const Element before = element.previous_sibling();
    const bool is_glyph = svg_name(element) == "use" && element.attribute("data-text");
    const bool is_run = before.type() == pugi::node_comment && !before.previous_sibling() && !element.next_sibling() &&
                        svg_name(element) == "g" && svg_name(element.last_child()) == "use";
    const std::string words = is_glyph ? element.attribute("data-text").value()
                              : is_run ? std::string(trimmed(before.value()))
                                       : element.attribute("aria-label").value();
    if (is_glyph && !words.empty()) {
      const Polyline base = placed(element, {{}, {0.5, 0}}, in);
      const double em = 2 * norm(base[1] - base[0]);
      // Its width is a guess, so only a clear gap is taken for a space.
      if (!paper_.labels.empty() && norm(base[0] - paper_.labels.back().end) < 0.5 * em)
        paper_.labels.back().end = base[0];
      if (em > 0) paper::add_glyphs(paper_.labels, {words.substr(0, 8), base[0], base[1], em, in.group});
      return true;
    }
    if (words.empty() || svg_name(element) == "text" || in.depth == 1) return false;
    // The curves give the words their place.
    const std::size_t first = paper_.strokes.size();
    for (Polyline& line : lines_of(element, in)) add_stroke(element, std::move(line), in);
    for (const Element child : element.children()) walk(child, in);
    const Vec2d along = normalized(in.place.x);
    paper::Box box;
    bool is_text = paper_.strokes.size() - first + 2 > words.size() / 2;
    for (std::size_t i = first; i < paper_.strokes.size(); ++i) {
      spend(element, paper_.strokes[i].points.size() / 8);
      is_text = is_text && paper_.pens[paper_.strokes[i].pen].only_fills;
      for (const Vec2d at : paper_.strokes[i].points) box.add({dot(along, at), cross(along, at)});
    }
    if (!is_text || !(box.size().y > 0) || box.size().x < 0.2 * box.size().y * words.size()) return true;
    paper_.strokes.resize(first);
    const Vec2d base = left_of(along) * box.low.y;
    paper_.labels.push_back(
        {words.substr(0, 400), base + along * box.low.x, base + along * box.high.x, 1.3 * box.size().y, in.group});
    return true;
  }

  static Polyline rectangle(Vec2d low, Vec2d size, Vec2d radii) {
    const Vec2d high = low + size;
    if (!(radii.x > 0 && radii.y > 0)) return {low, {high.x, low.y}, high, {low.x, high.y}, low};
    radii = lesser(radii, size / 2);
    Polyline line;
    Vec2d spoke{0, -1};
    for (const Vec2d centre :
         {Vec2d{high.x - radii.x, low.y + radii.y}, high - radii, {low.x + radii.x, high.y - radii.y}, low + radii}) {
      Polyline quarter{spoke};
      append_arc(quarter, {}, kPi / 2);
      std::ranges::transform(quarter, std::back_inserter(line), Affine::shifting(centre) * Affine::scaling(radii));
      spoke = left_of(spoke);
    }
    return closed(line);
  }

  std::vector<Polyline> lines_of(Element element, const Setting& in) {
    const std::string_view name = svg_name(element);
    // Either radius stands for both.
    const Vec2d radii = name == "circle" ? point(element, "r", "r", in)
                                         : point(element, element.attribute("rx") ? "rx" : "ry",
                                                 element.attribute("ry") ? "ry" : "rx", in);
    if (name == "line") return {{point(element, "x1", "y1", in), point(element, "x2", "y2", in)}};
    if (name == "rect") return {rectangle(point(element, "x", "y", in), point(element, "width", "height", in), radii)};
    if (name == "circle" || name == "ellipse") {
      Polyline rim{{1, 0}};
      append_arc(rim, {}, 2 * kPi);
      rim.back() = rim.front();
      const Affine place = Affine::shifting(point(element, "cx", "cy", in)) * Affine::scaling(radii);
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
  paper::Paper& paper_;
  SvgStyleSheet sheet_;
  std::map<std::string, Element> by_id_;
  std::size_t spent_ = 0;
};

/// Metres to a pixel, where the program that wrote the file is known not to follow CSS's 96 to the inch.
std::optional<double> pixel_of_generator(Element root) {
  const std::string_view version = root.attribute("inkscape:version").value();
  if (version.starts_with("0.") && version.substr(0, 4) < "0.92") return 0.0254 / 90;
  for (const Element around : {root.parent(), root}) {
    for (const Element node : around.children()) {
      if (node.type() == pugi::node_comment && contains(node.value(), "Adobe Illustrator")) return 0.0254 / 72;
    }
  }
  return std::nullopt;
}

/// Sets the unit and the page, and gives the page's size in that unit.
Vec2d read_page(Element root, const Walker& walker, paper::Paper& paper) {
  const std::optional<paper::Box> box = walker.view_box_of(root);
  const std::optional<double> known = pixel_of_generator(root);
  const double pixel = known.value_or(kPixel);
  std::optional<double> unit;
  bool is_physical = false;
  Vec2d size;
  for (const int axis : {0, 1}) {
    const std::string text = root.attribute(axis == 0 ? "width" : "height").value();
    if (contains(text, ","))
      walker.fail(root, fmt::format("its size \"{}\" has a decimal comma, which SVG does not allow", text));
    const auto length = parse_svg_length(text);
    if (!length || length->pixels <= 0) continue;
    const double metres = length->pixels * (length->is_physical ? kPixel : pixel);
    const double scale = box ? metres / box->size()[axis] : pixel;
    unit = lesser(unit.value_or(scale), scale);
    is_physical = is_physical || length->is_physical;
    size[axis] = metres / pixel;
  }
  paper.unit = unit.value_or(pixel);
  paper.unit_is_assumed = !is_physical && !known;
  const paper::Box page = box.value_or(paper::Box{{}, size, false});
  if (page.size().x > 0 && page.size().y > 0)
    paper.leaves = {{0, {{page.low.x, -page.high.y}, {page.high.x, -page.low.y}, false}}};
  return page.size();
}

}  // namespace

Tracing trace_svg(std::string_view text, const Path& file, const PatternOptions& options) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_comments, pugi::encoding_utf8);
  const Element root = document.document_element();
  if (!result || svg_name(root) != "svg") {
    throw InputError(
        file, fmt::format("line {}", 1 + std::ranges::count(text.substr(0, result.offset), '\n')),
        result ? "this is XML, but not SVG" : fmt::format("the XML is cut off or broken: {}", result.description()),
        "copy or export it again");
  }
  paper::Paper sheet;
  sheet.file = file;
  Walker walker(text, root, sheet);
  walker.walk(root, {.place = Affine::scaling({1, -1}), .viewport = read_page(root, walker, sheet)});
  if (walker.parts.empty()) return paper::trace(std::move(sheet), options);

  Tracing tracing{.unit = sheet.unit_is_assumed ? 0.001 : sheet.unit, .unit_is_assumed = sheet.unit_is_assumed};
  for (const auto& [name, entities] : walker.parts) {
    if (!walker.has_aama_layers) {
      std::ranges::move(trace_part(name, entities), std::back_inserter(tracing.pieces));
      continue;
    }
    std::vector<DrawingEntity> layered(entities.size());
    std::ranges::transform(entities, layered.begin(), &ClassedEntity::entity);
    tracing.pieces.push_back(trace_aama_piece(name, layered, tracing.unit));
  }
  return tracing;
}

}  // namespace toile
