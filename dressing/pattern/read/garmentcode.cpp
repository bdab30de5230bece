#include "dressing/pattern/read/garmentcode.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/io/text.hpp"
#include "dressing/pattern/outline.hpp"
#include "dressing/pattern/read/json_node.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostPanels = 2000, kMostPanelEdges = 2000;

void append_circle(Polyline& line, Vec2d end, const JsonNode& params, double unit) {
  params.list(3, 3);
  const Vec2d start = line.back();
  const double radius = params.item(0).number() * unit, half = norm(end - start) / 2;
  const bool large = params.item(1).number() != 0, right = params.item(2).number() != 0;
  if (radius < 0.99 * half) params.fail("the radius is too small to join the edge's ends", "make it larger");
  const double rise = std::sqrt(greater(square(radius) - square(half), 0.0));
  const double small = 2 * std::asin(lesser(1.0, half / radius));
  const Vec2d centre = (start + end) / 2 + left_of(normalized(end - start)) * (right != large ? rise : -rise);
  append_arc(line, centre, (large ? 2 * kPi - small : small) * (right ? 1 : -1));
  line.back() = end;
}

struct Conventions {
  double unit = 0.01;
  bool absolute_controls = false;
};

Polyline read_curve(const JsonNode& edge, Vec2d start, Vec2d end, Conventions conventions) {
  if (!edge.has("curvature") || start == end) return {start, end};
  const JsonNode curve = edge.at("curvature");
  const auto relative = [&](Vec2d uv) { return start + (end - start) * uv.x + left_of(end - start) * uv.y; };
  Polyline line{start}, controls{start};
  if (curve.value.is_array()) {
    controls.push_back(conventions.absolute_controls ? curve.pair() * conventions.unit : relative(curve.pair()));
  } else if (const std::string type = curve.at("type").text(); type == "circle") {
    append_circle(line, end, curve.at("params"), conventions.unit);
    return line;
  } else if (type == "quadratic" || type == "cubic") {
    const JsonNode params = curve.at("params");
    const std::size_t count = type == "cubic" ? params.list(2, 2) : params.list(1, 1);
    for (std::size_t i = 0; i < count; ++i) controls.push_back(relative(params.item(i).pair()));
  } else {
    curve.fail(fmt::format("\"{}\" is not a kind of curve", type), "use quadratic, cubic or circle");
  }
  controls.push_back(end);
  append_bezier(line, controls);
  return line;
}

FilePlacement read_placement(const JsonNode& panel, double unit) {
  const Vec3d angles = panel.has("rotation") ? panel.at("rotation").triple() : Vec3d{};
  const auto turned = [&](Vec3d v) {
    v = rotated(v, Vec3d{1, 0, 0}, radians(angles.x));
    v = rotated(v, Vec3d{0, 1, 0}, radians(angles.y));
    return rotated(v, Vec3d{0, 0, 1}, radians(angles.z));
  };
  return {panel.at("translation").triple() * unit, turned({1, 0, 0}), turned({0, 1, 0})};
}

Panel read_panel(const std::string& name, const JsonNode& node, Conventions conventions) {
  Panel panel{.name = name, .label = node.label()};
  const JsonNode vertices = node.at("vertices"), edges = node.at("edges");
  Polyline corners(vertices.list(2, kMostPanelEdges));
  for (std::size_t i = 0; i < corners.size(); ++i) corners[i] = vertices.item(i).pair() * conventions.unit;

  const int count = edges.list(2, kMostPanelEdges);
  for (int i = 0; i < count; ++i) {
    const JsonNode edge = edges.item(i), ends = edge.at("endpoints");
    ends.list(2, 2);
    const Vec2d start = corners[ends.item(0).index(corners.size(), "vertex")];
    const Vec2d end = corners[ends.item(1).index(corners.size(), "vertex")];
    panel.edges.push_back({read_curve(edge, start, end, conventions), edge.label(), i});
  }
  for (int i = 0; i < count; ++i) {
    const int next = (i + 1) % count;
    if (panel.edges[i].points.back() == panel.edges[next].points.front()) continue;
    edges.item(i).fail(fmt::format("the outline is open: edge {} does not start where edge {} ends", next, i),
                       "list the edges in order round the panel, each from the end of the one before");
  }
  trim_curls(panel);
  check_outline(panel, node.file);
  if (node.has("translation")) panel.placement = read_placement(node, conventions.unit);

  // The face side is the one from which the loop runs counter-clockwise.
  if (signed_area(outline_of(panel)) < 0) {
    for (PanelEdge& edge : panel.edges) {
      for (Vec2d& point : edge.points) point.x = -point.x;
    }
    if (panel.placement) panel.placement->x_axis = -panel.placement->x_axis;
  }
  return panel;
}

EdgeRef read_side(const JsonNode& side, const std::vector<Panel>& panels) {
  const std::string name = side.at("panel").text();
  const auto panel = std::ranges::find(panels, name, &Panel::name);
  if (panel == panels.end()) {
    std::vector<std::string> names(panels.size());
    std::ranges::transform(panels, names.begin(), &Panel::name);
    side.fail(fmt::format("there is no panel \"{}\"", name),
              fmt::format("did you mean \"{}\"?", nearest_word(name, names)));
  }
  return {static_cast<int>(panel - panels.begin()),
          side.at("edge").index(panel->edges.size(), fmt::format("\"{}\" edge", name))};
}

std::vector<Seam> read_stitches(const JsonNode& stitches, const std::vector<Panel>& panels) {
  std::vector<Seam> seams;
  std::map<std::pair<int, int>, std::size_t> stitch_of_edge;
  const std::size_t count = stitches.list(0, kMostPanels * kMostPanelEdges);
  for (std::size_t i = 0; i < count; ++i) {
    const JsonNode stitch = stitches.item(i);
    const bool flagged = stitch.list(2, 3) == 3;
    if (flagged && stitch.item(2).value != "right_wrong") {
      stitch.item(2).fail("only \"right_wrong\" may follow a stitch's two edges", "remove it, or split the stitch");
    }
    seams.push_back({read_side(stitch.item(0), panels), read_side(stitch.item(1), panels), flagged});
    for (const EdgeRef side : {seams.back().a, seams.back().b}) {
      const auto [earlier, is_new] = stitch_of_edge.try_emplace({side.panel, side.edge}, i);
      if (is_new) continue;
      stitch.fail(
          fmt::format("edge {} of \"{}\" is already in stitch {}", side.edge, panels[side.panel].name, earlier->second),
          "an edge can be sewn once: split it, or remove a stitch");
    }
  }
  return seams;
}

Conventions read_conventions(const JsonNode& root) {
  Conventions conventions;
  if (!root.has("properties")) return conventions;
  const JsonNode properties = root.at("properties");
  if (properties.has("units_in_meter")) {
    const JsonNode units = properties.at("units_in_meter");
    if (units.number() < 1e-3) units.fail("this must be positive", "write 100 for centimetres");
    conventions.unit = 1 / units.number();
  }
  conventions.absolute_controls =
      properties.has("curvature_coords") && properties.at("curvature_coords").text() == "absolute";
  return conventions;
}

}  // namespace

Pattern parse_garmentcode(std::string_view text, const Path& file, std::optional<double> unit) {
  const nlohmann::json json = parse_pattern_json(text, file);
  const JsonNode root{json, file, ""}, body = root.at("pattern"), panels = body.at("panels");
  Conventions conventions = read_conventions(root);
  conventions.unit = unit.value_or(conventions.unit);
  if (!panels.value.is_object() || panels.value.empty() || panels.value.size() > kMostPanels) {
    panels.fail(fmt::format("this does not hold 1 to {} named panels", kMostPanels), "export the pattern again");
  }
  Pattern pattern{.file = file};
  for (const auto& entry : panels.value.items()) {
    pattern.panels.push_back(read_panel(entry.key(), panels.at(entry.key()), conventions));
  }
  if (body.has("stitches")) pattern.seams = read_stitches(body.at("stitches"), pattern.panels);
  return pattern;
}

}  // namespace toile
