#include "dressing/pattern/read/clo.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/io/text.hpp"
#include "dressing/pattern/read/json_node.hpp"
#include "dressing/pattern/read/perimeter.hpp"

namespace toile {
namespace {

class CloReader {
 public:
  CloReader(const JsonNode& root, const PatternOptions& options) : design_{.file = root.file} {
    if (!options.size.empty()) root.fail("only the base size of a CLO pattern is read", "leave `size` out");
    const std::optional<double> stated = unit_named(root.has("Unit") ? lower_case(root.at("Unit").text()) : "mm");
    if (!stated && !options.unit) root.at("Unit").fail("this is not a unit that toile knows", "give one with `unit`");
    unit_ = options.unit ? *options.unit : *stated;
    if (options.allowance > 0)
      design_.remarks.emplace_back("its outlines are sewing lines, so no allowance is taken off");

    const JsonNode pieces = root.at("PatternList");
    for (std::size_t i = 0; i < pieces.list(1, kMostPieces); ++i) read_piece(pieces.item(i));
    for_each_in(root, "SeamLinePairGroupList", kMostSeams, [&](const JsonNode& group) {
      for_each_in(group, "PairList", kMostEdges, [&](const JsonNode& pair) { read_seam(group, pair); });
    });
  }

  Design finish() {
    for (std::size_t p = 0; p < outlines_.size(); ++p) design_.pieces[p].edges = outlines_[p].perimeter.edges();
    const auto edge = [&](int piece, const Stretch& part) {
      return EdgeRef{piece, outlines_[piece].perimeter.index_of(part)};
    };
    for (const auto& [pieces, parts, right_wrong] : joins_)
      design_.seams.push_back({edge(pieces[0], parts[0]), edge(pieces[1], parts[1]), right_wrong});
    for (const auto& [why, names] : unsewn_)
      design_.remarks.push_back(fmt::format("seams that {} are left out: {}", why, joined(names)));
    return std::move(design_);
  }

 private:
  static constexpr std::size_t kMostPieces = 2000, kMostEdges = 2000, kMostSeams = 20'000;
  static constexpr std::size_t kMostLinePoints = 20'000, kMostPoints = 10'000'000;

  struct Outline {
    Perimeter perimeter;
    bool was_clockwise = false;
  };
  struct Side {
    int piece = 0;
    std::vector<Stretch> parts;
    bool forwards = true;
  };
  struct Join {
    std::array<int, 2> pieces;
    std::array<Stretch, 2> parts;
    bool right_wrong = false;
  };

  template <class Visit>
  static void for_each_in(const JsonNode& node, const std::string& key, std::size_t most, const Visit& visit) {
    if (!node.has(key)) return;
    const JsonNode list = node.at(key);
    for (std::size_t i = 0; i < list.list(0, most); ++i) visit(list.item(i));
  }

  /// "Bezier Curve" points are handles. Any other kind but "Straight" lies on a smooth curve, which is taken to be a
  /// Catmull-Rom spline.
  Polyline read_line(const JsonNode& node) {
    const JsonNode list = node.at("PointList");
    Polyline points;
    std::vector<std::string> kinds;
    for (std::size_t i = 0; i < list.list(2, kMostLinePoints); ++i) {
      const JsonNode point = list.item(i), position = point.at("Position");
      points.push_back(Vec2d{position.at("x").number(), position.at("y").number()} * unit_);
      kinds.push_back(point.has("PointType") ? point.at("PointType").text() : "Straight");
    }
    kinds.front() = kinds.back() = "Straight";
    const auto is_smooth = [&](std::size_t i) { return kinds[i] != "Straight"; };
    Polyline line{points[0]}, handles;
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (kinds[i] == "Bezier Curve") {
        handles.push_back(points[i]);
        if (handles.size() > 2) list.item(i).fail("a curve has more than two handles in a row", "export it again");
        continue;
      }
      if (handles.empty() && (is_smooth(i - 1) || is_smooth(i))) {
        const Vec2d chord = points[i] - points[i - 1];
        handles = {points[i - 1] + (is_smooth(i - 1) ? (points[i] - points[i - 2]) / 2 : chord) / 3,
                   points[i] - (is_smooth(i) ? (points[i + 1] - points[i - 1]) / 2 : chord) / 3};
      }
      if (handles.empty()) {
        line.push_back(points[i]);
      } else {
        handles.insert(handles.begin(), line.back());
        handles.push_back(points[i]);
        append_bezier(line, std::exchange(handles, {}));
      }
    }
    if ((point_count_ += line.size()) > kMostPoints)
      node.fail(fmt::format("the curves come to more than {} points", kMostPoints), "export one garment in a file");
    return line;
  }

  std::vector<PanelEdge> read_outline(const JsonNode& lines) {
    constexpr double kGap = 1e-4, kNoLength = 1e-5;
    std::vector<PanelEdge> edges;
    std::size_t points = 0;
    for (std::size_t i = 0; i < lines.list(1, kMostEdges); ++i) {
      const Polyline line = read_line(lines.item(i));
      if (length_of(line) > kNoLength) edges.push_back({.points = line, .number = static_cast<int>(i)});
      if ((points += line.size()) > kMostLinePoints)
        lines.fail(fmt::format("the outline has more than {} points", kMostLinePoints), "simplify its curves");
    }
    if (edges.empty()) lines.fail("the outline has no length", "check its coordinates and the file's unit");
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const PanelEdge& next = edges[(i + 1) % edges.size()];
      if (norm(edges[i].points.back() - next.points.front()) > kGap) {
        lines.item(edges[i].number)
            .fail(fmt::format("the outline is open: line {} does not start where this one ends", next.number),
                  "close the piece, and export it again");
      }
      edges[i].points.back() = next.points.front();
    }
    return edges;
  }

  void read_piece(const JsonNode& node) {
    const std::string given = node.has("Name") ? node.at("Name").text() : "", stem = given.empty() ? "piece" : given;
    std::string name = stem;
    for (int number = 2; !names_.insert(name).second; ++number) name = fmt::format("{} {}", stem, number);
    if (!piece_of_id_.try_emplace(node.at("ID").text(), static_cast<int>(outlines_.size())).second)
      node.at("ID").fail("an earlier piece has this ID", "export the pattern again");

    Panel panel{.name = name, .edges = read_outline(node.at("ShapeInfo").at("LineList"))};
    check_outline(panel, node.file);
    // Pieces are drawn face side up whichever way round they run, so this is no mirroring.
    const bool clockwise = signed_area(outline_of(panel)) < 0;
    if (clockwise) {
      std::ranges::reverse(panel.edges);
      for (PanelEdge& edge : panel.edges) std::ranges::reverse(edge.points);
    }
    outlines_.push_back({Perimeter(panel.edges), clockwise});
    Piece& piece = design_.pieces.emplace_back(Piece{.name = name, .quantity = 1, .outer = outline_of(panel)});
    for_each_in(node, "InternalLineList", kMostEdges, [&](const JsonNode& shape) {
      if (shape.has("ID")) internal_ids_.insert(shape.at("ID").text());
      Polyline whole;
      for_each_in(shape, "LineList", kMostEdges, [&](const JsonNode& each) {
        const Polyline line = read_line(each);
        whole.insert(whole.end(), line.begin() + (whole.empty() ? 0 : 1), line.end());
      });
      if (!whole.empty() && length_of(whole) > 0) piece.internal_lines.push_back(whole);
    });
  }

  static double fraction(const JsonNode& node) {
    constexpr double kRounding = 1e-3;
    if (std::abs(node.number() - 0.5) > 0.5 + kRounding)
      node.fail("this is not a fraction of the perimeter", "give a number from 0 to 1");
    return clamped(node.number(), 0.0, 1.0);
  }

  /// Nothing for a side on an internal line.
  std::optional<Side> read_side(const JsonNode& node) const {
    constexpr double kRounding = 1e-5;
    const std::string id = node.at("ShapeID").text();
    const auto piece = piece_of_id_.find(id);
    if (piece == piece_of_id_.end()) {
      if (internal_ids_.contains(id)) return std::nullopt;
      node.at("ShapeID").fail(fmt::format("no piece or internal line has the ID \"{}\"", id),
                              "export the pattern again");
    }
    const bool as_listed = node.at("Direction").number() != 0;
    const double start = fraction(node.at("LengthParam").at("fStart"));
    double end = fraction(node.at("LengthParam").at("fEnd"));
    if ((as_listed ? end - start : start - end) < -kRounding) end += as_listed ? 1 : -1;
    const auto& [perimeter, was_clockwise] = outlines_[piece->second];
    const auto distance = [length = perimeter.length(), flip = was_clockwise](double share) {
      return length * (flip ? 1 - share : share);
    };
    return Side{piece->second, perimeter.parts_of({distance(start), distance(end)}), as_listed != was_clockwise};
  }

  bool is_taken(const Side& side, const Side& other) const {
    return std::ranges::any_of(side.parts, [&](const Stretch& part) {
      const auto meets = [&](const Stretch& each) { return overlap(part, each); };
      return outlines_[side.piece].perimeter.is_sewn(part) ||
             (side.piece == other.piece && std::ranges::any_of(other.parts, meets));
    });
  }

  void read_seam(const JsonNode& group, const JsonNode& pair) {
    if (++seam_count_ > kMostSeams)
      pair.fail(fmt::format("there are more than {} seams", kMostSeams), "export one garment in a file");
    const auto leave_out = [&](const std::string& why) {
      const std::string name = group.has("Name") ? group.at("Name").text() : group.place;
      if (std::vector<std::string>& names = unsewn_[why]; names.empty() || names.back() != name) names.push_back(name);
    };
    const std::optional<Side> a = read_side(pair.at("First")), b = read_side(pair.at("Second"));
    if (!a || !b) return leave_out("run along an internal line");
    if (group.has("bIsTurned") && group.at("bIsTurned").number() != 0) return leave_out("are turned");
    if (a->parts.empty() || b->parts.empty()) return leave_out("have no length");
    if (is_taken(*a, *b) || is_taken(*b, *a)) return leave_out("add a third layer");
    for (const std::array<Stretch, 2>& parts : matched_parts({a->parts, b->parts})) {
      const Join& join = joins_.emplace_back(Join{{a->piece, b->piece}, parts, a->forwards == b->forwards});
      for (const int side : {0, 1}) {
        Perimeter& perimeter = outlines_[join.pieces[side]].perimeter;
        perimeter.sew(parts[side]);
        if (perimeter.edge_count() > kMostEdges)
          pair.fail(fmt::format("the seams cut a piece into more than {} edges", kMostEdges), "simplify its outline");
      }
    }
  }

  Design design_;
  double unit_ = 0.001;
  std::vector<Outline> outlines_;
  std::vector<Join> joins_;
  std::map<std::string, int> piece_of_id_;
  std::set<std::string> names_, internal_ids_;
  std::map<std::string, std::vector<std::string>> unsewn_;  ///< the seams' names, by reason
  std::size_t point_count_ = 0, seam_count_ = 0;
};

}  // namespace

bool is_clo(std::string_view text, const Path& file) {
  return text.find("\"PatternList\"") != std::string_view::npos &&
         parse_pattern_json(text, file).contains("PatternList");
}

Design parse_clo(std::string_view text, const Path& file, const PatternOptions& options) {
  const nlohmann::json json = parse_pattern_json(text, file);
  return CloReader({json, file, "", "CLO's export"}, options).finish();
}

}  // namespace toile
