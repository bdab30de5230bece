// Each piece is a group whose lines and unprinted notes carry AAMA's layers as attributes.
#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "dressing/pattern/write/cutting.hpp"
#include "dressing/pattern/write/formats.hpp"
#include "dressing/pattern/write/printed.hpp"

namespace toile {
namespace {

class SvgWriter {
 public:
  explicit SvgWriter(Vec2d corner) : top_(corner.y + kPrintMargin) {
    const pugi::xml_node root = document_.append_child("svg");
    const Vec2d size = (corner + Vec2d{2, 2} * kPrintMargin) * 1000;
    set(root, "xmlns", "http://www.w3.org/2000/svg");
    set(root, "width", fmt::format("{:.0f}mm", size.x));
    set(root, "height", fmt::format("{:.0f}mm", size.y));
    set(root, "viewBox", fmt::format("{:g} 0 {:.0f} {:.0f}", -1000 * kPrintMargin, size.x, size.y));
    set(root, "font-family", "DejaVu Sans, sans-serif");
  }

  static void set(pugi::xml_node node, const char* key, const std::string& value) {
    node.append_attribute(key) = value.c_str();
  }

  pugi::xml_node add(pugi::xml_node parent, const PrintedLine& line) const {
    std::string points;
    for (const Vec2d point : line.points)
      points += fmt::format("{:.4f},{:.4f} ", 1000 * point.x, 1000 * (top_ - point.y));
    pugi::xml_node node = parent.append_child("polyline");
    set(node, "points", points);
    set(node, "fill", "none");
    set(node, "stroke",
        line.width == 0
            ? "none"
            : fmt::format("rgb({:.0f},{:.0f},{:.0f})", 255 * line.ink.red, 255 * line.ink.green, 255 * line.ink.blue));
    set(node, "stroke-width", fmt::format("{:g}", 1000 * line.width));
    if (line.dash > 0) set(node, "stroke-dasharray", fmt::format("{:g}", 1000 * line.dash));
    return node;
  }

  pugi::xml_node add(pugi::xml_node parent, PrintedWords words) const {
    pugi::xml_node node = parent.append_child("text");
    set(node, "x", fmt::format("{:.1f}", 1000 * words.at.x));
    set(node, "y", fmt::format("{:.1f}", 1000 * (top_ - words.at.y + 0.35 * words.height)));
    set(node, "font-size", fmt::format("{:.2f}", 1000 * words.height));
    if (words.align == Align::kCentre) set(node, "text-anchor", "middle");
    std::ranges::replace_if(
        words.text, [](unsigned char letter) { return letter < ' '; }, ' ');
    node.text() = words.text.c_str();
    return node;
  }

  void add(pugi::xml_node parent, const Printed& printed) const {
    for (const PrintedLine& line : printed.lines) add(parent, line);
    for (const PrintedWords& words : printed.words) add(parent, words);
  }

  pugi::xml_node root() const { return document_.document_element(); }

  std::string text() const {
    std::ostringstream out;
    document_.save(out, "");
    return out.str();
  }

 private:
  pugi::xml_document document_;
  double top_;
};

}  // namespace

std::string as_svg(const Design& design, const std::vector<std::string>& heading) {
  const Design sheet = laid_out(design);
  Printed above;
  SvgWriter svg(add_heading(sheet, heading, above));
  svg.add(svg.root(), above);
  for (int piece = 0; piece < std::ssize(sheet.pieces); ++piece) {
    pugi::xml_node group = svg.root().append_child("g");
    SvgWriter::set(group, "data-aama-piece", std::to_string(piece + 1));
    const bool with_allowance = has_allowance(sheet.pieces[piece]);
    for (DrawingEntity entity : aama_entities(sheet, piece)) {
      if (entity.layer == std::to_string(kTurnLayer)) continue;
      pugi::xml_node node;
      if (entity.text.empty()) {
        const std::optional<PrintedLine> line = printed_line(entity, with_allowance);
        if (entity.points.size() == 1) entity.points.push_back(entity.points[0] + Vec2d{1e-6, 0});
        node = svg.add(group, line.value_or(PrintedLine{entity.points, {}, 0}));
      } else {
        node = svg.add(group, PrintedWords{entity.points[0], entity.text, 0.001});
        SvgWriter::set(node, "fill", "none");
      }
      SvgWriter::set(node, "data-aama-layer", entity.layer);
    }
    Printed legend;
    add_legend(sheet, piece, legend);
    svg.add(group, legend);
  }
  return svg.text();
}

}  // namespace toile
