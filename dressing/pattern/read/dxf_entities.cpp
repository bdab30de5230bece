#include "dressing/pattern/read/dxf_entities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "core/io/text.hpp"
#include "dressing/pattern/read/dxf_tags.hpp"

namespace toile {
namespace {

using Records = std::span<const DxfRecord>;

Vec2d point_of(const DxfRecord& record, int code = 10) { return {record.number(code), record.number(code + 10)}; }

Polyline points_of(const DxfRecord& record, int code) {
  const std::vector<double> xs = record.numbers(code), ys = record.numbers(code + 10);
  Polyline points(lesser(xs.size(), ys.size()));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = {xs[i], ys[i]};
  return points;
}

bool has_flag(const DxfRecord& record, int flag) {
  return (static_cast<int>(clamped(record.number(70), 0.0, 65535.0)) & flag) != 0;
}

struct Vertex {
  Vec2d at;
  double bulge = 0;  ///< the tangent of a quarter of the arc's sweep, from here to the next vertex
};

Polyline bulged_line(std::vector<Vertex> vertices, bool is_closed) {
  if (vertices.empty()) return {};
  if (is_closed) vertices.push_back(vertices.front());
  Polyline line{vertices[0].at};
  for (std::size_t i = 1; i < vertices.size() && line.size() <= kMostPoints; ++i) {
    const auto [from, bulge] = vertices[i - 1];
    const Vec2d to = vertices[i].at;
    if (std::abs(bulge) > 1e-6) {
      append_arc(line, (from + to) / 2 + left_of(to - from) * ((1 / bulge - bulge) / 4), 4 * std::atan(bulge));
      line.pop_back();
    }
    line.push_back(to);
  }
  return line;
}

Polyline light_polyline(const DxfRecord& record) {
  std::vector<Vertex> vertices;
  for (const DxfTag& tag : record.tags) {
    if (tag.code == 10) vertices.push_back({{tag.number, 0}});
    if (tag.code == 20 && !vertices.empty()) vertices.back().at.y = tag.number;
    if (tag.code == 42 && !vertices.empty()) vertices.back().bulge = tag.number;
  }
  return bulged_line(vertices, has_flag(record, 1));
}

/// The POLYLINE is the first record, and its vertices follow.
Polyline heavy_polyline(Records records) {
  constexpr int kSplineFrame = 16;
  std::vector<Vertex> vertices;
  for (std::size_t i = 1; i < records.size() && records[i].type == "VERTEX"; ++i) {
    if (!has_flag(records[i], kSplineFrame)) vertices.push_back({point_of(records[i]), records[i].number(42)});
  }
  return bulged_line(vertices, has_flag(records[0], 1));
}

Polyline elliptic_arc(Vec2d centre, Vec2d major, double ratio, double from, double to) {
  const double sweep = std::fmod(std::fmod(to - from, 2 * kPi) + 2 * kPi, 2 * kPi);
  const bool whole = sweep < 1e-9 || sweep > 2 * kPi - 1e-9;
  Polyline line{rotated(Vec2d{1, 0}, from)};
  append_arc(line, {}, whole || !std::isfinite(sweep) ? 2 * kPi : sweep);
  if (whole) line.back() = line.front();
  for (Vec2d& point : line) point = centre + major * point.x + left_of(major) * (ratio * point.y);
  return line;
}

/// A Catmull-Rom curve, for a spline that gives only the points that it passes through.
Polyline curve_through(Polyline points, bool is_closed) {
  if (points.size() < 2) return {};
  if (is_closed && points.front() != points.back()) points.push_back(points.front());
  const std::size_t last = points.size() - 1;
  const auto handle = [&](std::size_t i, double handle_length) {
    const Vec2d before = points[i > 0       ? i - 1
                                : is_closed ? last - 1
                                            : 0],
                after = points[i < last    ? i + 1
                               : is_closed ? 1
                                           : last];
    return points[i] + normalized(after - before) * handle_length;
  };
  Polyline line{points[0]};
  for (std::size_t i = 0; i < last && line.size() <= kMostPoints; ++i) {
    const double handle_length = norm(points[i + 1] - points[i]) / 3;
    append_bezier(line, {points[i], handle(i, handle_length), handle(i + 1, -handle_length), points[i + 1]});
  }
  return line;
}

/// By de Boor's algorithm; nothing if the knots do not suit the control points.
std::optional<Polyline> spline(const DxfRecord& record) {
  constexpr int kSteps = 16, kHighestDegree = 11;
  const Polyline controls = points_of(record, 10);
  if (controls.empty()) return curve_through(points_of(record, 11), has_flag(record, 1));
  const std::vector<double> knots = record.numbers(40), weights = record.numbers(41);
  const auto degree = static_cast<std::size_t>(clamped<double>(record.number(71), 1, kHighestDegree));
  if (knots.size() != controls.size() + degree + 1 || !std::ranges::is_sorted(knots)) return std::nullopt;
  Polyline line;
  for (std::size_t span = degree; span < controls.size() && line.size() <= kMostPoints; ++span) {
    for (int step = line.empty() ? 0 : 1; step <= kSteps && knots[span] < knots[span + 1]; ++step) {
      const double t = mix(knots[span], knots[span + 1], double(step) / kSteps);
      std::vector<Vec3d> points;
      for (std::size_t i = span - degree; i <= span; ++i) {
        points.push_back(Vec3d{controls[i].x, controls[i].y, 1} * (i < weights.size() ? weights[i] : 1));
      }
      for (std::size_t level = 1; level <= degree; ++level) {
        for (std::size_t j = degree; j >= level; --j) {
          const double low = knots[span - degree + j], high = knots[span + 1 + j - level];
          points[j] = mix(points[j - 1], points[j], (t - low) / (high - low));
        }
      }
      line.push_back(Vec2d{points[degree].x, points[degree].y} / points[degree].z);
    }
  }
  return line;
}

/// MTEXT's paragraphs, without their formatting codes.
std::vector<std::string> paragraphs_of(const std::string& text) {
  std::vector<std::string> paragraphs(1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\' || i + 1 == text.size()) {
      if (text[i] != '{' && text[i] != '}') paragraphs.back() += text[i];
    } else if (text[++i] == 'P') {
      paragraphs.emplace_back();
    } else if (std::string_view("ACFHQTWcfp").find(text[i]) != std::string_view::npos) {
      i = lesser(text.find(';', i), text.size());
    } else if (static_cast<unsigned char>(text[i]) > 127) {
      paragraphs.back() += text[i];
    }
  }
  return paragraphs;
}

class Expander {
 public:
  struct BlockDefinition {
    const DxfRecord* head;
    Records body;
  };

  Expander(const Path& file, bool binary) : file_(file), binary_(binary) {}

  void define(const BlockDefinition& block) { named_.try_emplace(lower_case(block.head->text(2)), block); }

  static Affine placing(const DxfRecord& insert, const DxfRecord& head) {
    return seen_from_above(insert) * Affine::shifting(point_of(insert)) * Affine::turning(radians(insert.number(50))) *
           Affine::scaling({insert.number(41, 1), insert.number(42, 1)}) * Affine::shifting(-point_of(head));
  }

  /// What the INSERTs draw goes to `inserted`.
  void draw(Records records, const Affine& place, int depth, std::vector<DrawingEntity>& own,
            std::vector<DrawingEntity>& inserted) {
    for (std::size_t i = 0; i < records.size(); ++i) {
      const DxfRecord& record = records[i];
      spend(record, 1 + record.tags.size() / 4);
      if (record.type == "INSERT") {
        const auto block = named_.find(lower_case(record.text(2)));
        if (block == named_.end()) continue;
        if (depth == kDeepestNesting) {
          fail(record, fmt::format("block \"{}\" includes itself, or blocks nest more than {} deep", record.text(2),
                                   kDeepestNesting));
        }
        draw(block->second.body, place * placing(record, *block->second.head), depth + 1, inserted, inserted);
      } else if (record.type == "TEXT" || record.type == "MTEXT" || record.type == "ATTRIB") {
        const std::string text = record.type == "MTEXT" ? record.text(3) + record.text(1) : record.text(1);
        spend(record, text.size() / 4);
        for (const std::string& line : record.type == "MTEXT" ? paragraphs_of(text) : std::vector{text}) {
          if (!line.empty()) add(record, {point_of(record)}, place, line, own);
        }
      } else if (Polyline points = geometry(records.subspan(i)); !points.empty()) {
        const bool in_own_plane = record.type == "ARC" || record.type == "CIRCLE" || record.type.ends_with("POLYLINE");
        add(record, std::move(points), in_own_plane ? place * seen_from_above(record) : place, "", own);
      }
    }
  }

 private:
  /// CAD programs mirror an entity by turning its plane over.
  static Affine seen_from_above(const DxfRecord& record) {
    return Affine::scaling({record.number(230, 1) < 0 ? -1. : 1., 1});
  }

  [[noreturn]] void fail(const DxfRecord& record, const std::string& cause) const {
    throw InputError(file_, fmt::format("{} {}", binary_ ? "byte" : "line", record.position), cause,
                     "mend that entity in the program that wrote the file, and export it again");
  }

  void spend(const DxfRecord& record, std::size_t points) {
    if ((spent_ += points) > kMostPoints)
      fail(record, fmt::format("with its blocks expanded it has more than {} points", kMostPoints));
  }

  void add(const DxfRecord& record, Polyline points, const Affine& place, const std::string& text,
           std::vector<DrawingEntity>& to) {
    constexpr std::size_t kCostOfEntity = 8;
    spend(record, points.size() + kCostOfEntity + record.text(8).size() / 4);
    for (Vec2d& point : points) {
      point = place(point);
      if (!(norm(point) < 1e9)) fail(record, "a coordinate is beyond a billion units");
    }
    to.push_back({std::move(points), record.text(8), text});
  }

  Polyline geometry(Records records) const {
    const DxfRecord& record = records[0];
    const Vec2d at = point_of(record);
    if (record.type == "POINT") return {at};
    if (record.type == "LINE") return {at, point_of(record, 11)};
    if (record.type == "POLYLINE") return heavy_polyline(records);
    if (record.type == "LWPOLYLINE") return light_polyline(record);
    if (record.type == "ARC" || record.type == "CIRCLE") {
      return elliptic_arc(at, {record.number(40), 0}, 1, radians(record.number(50)), radians(record.number(51)));
    }
    if (record.type == "ELLIPSE") {
      return elliptic_arc(at, point_of(record, 11), std::copysign(record.number(40), record.number(230, 1)),
                          record.number(41), record.number(42));
    }
    if (record.type != "SPLINE") return {};
    const std::optional<Polyline> curve = spline(record);
    if (!curve) fail(record, "a spline's knots do not suit its degree and control points");
    return *curve;
  }

  const Path& file_;
  bool binary_;
  std::map<std::string, BlockDefinition> named_;
  std::size_t spent_ = 0;
};

std::optional<double> header_unit(const DxfRecord& header) {
  const auto variable = std::ranges::find(header.tags, "$INSUNITS", &DxfTag::text);
  if (variable == header.tags.end() || variable + 1 == header.tags.end()) return std::nullopt;
  const std::map<double, double> metres{{1, 0.0254}, {2, 0.3048}, {4, 0.001}, {5, 0.01}, {6, 1}};
  const auto found = metres.find(variable[1].number);
  return found == metres.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

DxfDrawing parse_dxf(std::string_view bytes, const Path& file, const std::string& encoding) {
  const std::vector<DxfRecord> records = read_dxf_records(bytes, file, encoding);
  DxfDrawing drawing;
  Expander expander(file, is_binary_dxf(bytes));
  std::vector<Expander::BlockDefinition> blocks;
  Records entities;
  for (auto record = records.begin(); record != records.end(); ++record) {
    const auto head = record;
    const auto body_until = [&](const char* end) {
      record = std::ranges::find(head, records.end(), end, &DxfRecord::type) - 1;
      return Records(head + 1, record + 1);
    };
    if (head->type == "BLOCK") {
      blocks.push_back({&*head, body_until("ENDBLK")});
      expander.define(blocks.back());
    } else if (head->type == "SECTION" && head->text(2) == "ENTITIES") {
      entities = body_until("ENDSEC");
    } else if (head->type == "SECTION" && !drawing.unit) {
      drawing.unit = header_unit(*head);
    }
  }
  expander.draw(entities, {}, 0, drawing.own, drawing.inserted);

  std::set<std::string> nested;
  std::map<std::string, const DxfRecord*> first_insert;
  for (const DxfRecord& record : entities) {
    if (record.type == "INSERT") first_insert.try_emplace(lower_case(record.text(2)), &record);
  }
  for (const Expander::BlockDefinition& block : blocks) {
    for (const DxfRecord& record : block.body) {
      if (record.type == "INSERT") nested.insert(lower_case(record.text(2)));
    }
  }
  for (const auto& [head, body] : blocks) {
    const std::string name = head->text(2);
    const auto insert = first_insert.find(lower_case(name));
    if (insert == first_insert.end() && nested.contains(lower_case(name))) continue;
    DxfBlock& block = drawing.blocks.emplace_back(DxfBlock{name});
    if (insert != first_insert.end()) block.placing = Expander::placing(*insert->second, *head);
    expander.draw(body, block.placing, 1, block.strokes, block.strokes);
  }
  return drawing;
}

}  // namespace toile
